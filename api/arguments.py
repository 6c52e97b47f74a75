"""What the public functions take: paths, and spectra in any form."""

import io
import os
import sys
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.exchange import from_specutils
from ideos.pipeline.core.made_up import without_made_up
from ideos.pipeline.core.pixels import clean
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.readers import read_observation
from ideos.pipeline.inputs.readers.observation import FEWEST_PIXELS
from ideos.pipeline.sample.merge import Group, field_note, make_source, read_source
from ideos.pipeline.sample.source import Source
from ideos.pipeline.stitch.levelling import stitch

PathLike = str | os.PathLike[str]
# Or an astropy Table, or a specutils Spectrum.
SpectrumLike = Spectrum | PathLike | Any


def as_path(path: PathLike) -> Path:
    """The path, with a leading ``~`` expanded."""
    return Path(path).expanduser()


def warn(sentences: Iterable[str], *, depth: int = 0) -> None:
    """Give each as a ``UserWarning`` at the line that called the public function."""
    for sentence in sentences:
        warnings.warn(sentence, stacklevel=3 + depth)


def stitched(value: SpectrumLike) -> Spectrum:
    """The clean, stitched spectrum, with its flags. What had to be assumed gives a warning."""
    tables = sys.modules.get("astropy.table")
    if isinstance(value, str | os.PathLike):
        source = read_source(as_path(value))
    elif tables and isinstance(value, tables.Table):
        source = _from_table(value)
    elif isinstance(value, Spectrum):
        return _from_arrays(value)
    elif hasattr(value, "spectral_axis") and hasattr(value, "flux"):
        return _from_arrays(from_specutils(value, Spectrum))
    else:
        raise IdeosError(
            f"expected a Spectrum or a path, got {type(value).__name__}; an astropy Table or a"
            " specutils Spectrum will do too"
        )
    warn((f"{file.file}: {note}." for file in source.observations for note in file.notes), depth=1)
    warn([f"{source.id}: {note}."] if (note := field_note(source)) else [], depth=1)
    return source.spectrum


def _from_arrays(spectrum: Spectrum) -> Spectrum:
    finite, flags, notes = clean(spectrum), spectrum.flags, []
    if "instrument_guessed" in flags and len(finite.flux) >= FEWEST_PIXELS:
        notes.append(
            f"its instrument is taken for {spectrum.instrument.label}; if it is another, give"
            " Spectrum the keyword instrument"
        )
    measured, made_up = without_made_up(replace(finite, stitched=spectrum.stitched))
    said = "resampled" in flags and len(measured.flux) == len(finite.flux)
    warn((f"The spectrum: {note}." for note in notes + made_up * (not said)), depth=2)
    joined = stitch(measured)
    return replace(joined.spectrum, flags=(*flags, *measured.flags, *joined.flags))


def _from_table(table: Any) -> Source:
    """Read as the same table would be from a file, whose headings and units may be any."""
    plain = table.copy(copy_data=False)
    plain.meta = {k: v for k, v in table.meta.items() if isinstance(v, str | int | float)}
    text = io.StringIO()
    plain.write(text, format="ascii.ecsv")
    observation = read_observation(text.getvalue().encode(), "the table")
    return make_source(Group(observation.header.id, (observation,)))
