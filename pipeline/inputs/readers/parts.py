"""Files that hold an order or a band each, and tell only by their names that they go together."""

import re
from pathlib import PurePosixPath

from ideos.pipeline.core.instrument import IRS, MIRI_MRS
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.inputs.records import Header

_SL_END, _LL_START = 15.6, 13.6  # µm, before trimming.
_GRATING = r"(?:short|medium|med|long)"
_PART_NAMES = {
    IRS.name: r"[sl]l[123]?",
    MIRI_MRS.name: (
        rf"(?:ch(?:an(?:nel)?)?|band)[ _-]?[1-4](?:[ _-]?[abc]|{_GRATING})?"
        rf"|[1-4](?:[abc]|[ _-]?{_GRATING})|{_GRATING}+"
    ),
}


def shared_name(header: Header, wavelength: Floats) -> str | None:
    """The file's folder and stem without the name of its order or band; None if it has none.

    ``a/vv114_ch1_short.fits`` and ``a/vv114_ch2_long.fits`` share ``a/vv114``.
    """
    if header.instrument not in _PART_NAMES:
        return None
    part = re.compile(rf"(?<![a-z0-9])(?:{_PART_NAMES[header.instrument]})(?![a-z0-9])", re.I)
    found = list(part.finditer(header.id))
    if not found or not _holds(header, wavelength, found[-1][0].upper()):
        return None
    # A bare "1a" counts only if it is the last: an earlier one may be in the galaxy's name.
    last = found[-1]
    rest = header.id[: last.start()] + header.id[last.end() :]
    rest = part.sub(lambda name: name[0] if name[0][0].isdigit() else "", rest)
    stem = re.sub(r"([ _.-])[ _.-]+", r"\1", rest).strip(" _.-")
    shared = PurePosixPath(header.file).parent / stem
    return shared.as_posix() if shared.name else header.instrument


def _holds(header: Header, wavelength: Floats, name: str) -> bool:
    """Whether the file has just the order or band that its name seems to speak of."""
    if header.instrument == IRS.name:
        is_sl = name.startswith("SL")
        return bool(wavelength.max() < _SL_END if is_sl else wavelength.min() > _LL_START)
    if name[0].isdigit():
        grating = {"S": "A", "M": "B", "L": "C"}.get(letter := name[1:].strip(" _-")[0], letter)
        return header.segments == (name[0] + grating,)
    return len(header.segments) <= len(MIRI_MRS.bands) / 3
