"""Choosing the reader by what the file holds, never by its name."""

import hashlib

from ideos.pipeline.core import limits
from ideos.pipeline.core.instrument import Instrument
from ideos.pipeline.inputs.readers.cassis_fits import is_cassis_image, read_cassis_fits
from ideos.pipeline.inputs.readers.cassis_vo import is_tar, read_cassis_vo
from ideos.pipeline.inputs.readers.fits_header import read_primary_header
from ideos.pipeline.inputs.readers.observation import Reading, make_observation
from ideos.pipeline.inputs.readers.tabular import read_tabular
from ideos.pipeline.inputs.records import Observation
from ideos.pipeline.tables.typed import is_fits


def read_observation(
    data: bytes,
    file: str,
    *,
    instrument: Instrument | None = None,
    default: Instrument | None = None,
) -> Observation:
    """The observation in a file's bytes; ``file`` names it in the header and in errors.

    Args:
        instrument: What took it, whatever the file says.
        default: What took it, unless the file says otherwise.

    Raises:
        InputError: If the file is damaged or ambiguous.
        UnusableError: If it is not a spectrum that can be measured.
    """
    content = limits.unpack(data, file, limit=limits.SPECTRUM_BYTES)
    sha256 = hashlib.sha256(data).hexdigest()
    return make_observation(_read(content, file), file, sha256, instrument, default)


def is_cassis_product(data: bytes) -> bool:
    """Whether uncompressed bytes are a CASSIS image or an archive, and so surely not a table."""
    return is_tar(data) or (is_fits(data) and b"COL01DEF=" in data[:28_800])


def _read(data: bytes, file: str) -> Reading:
    if is_fits(data):
        keywords, start = read_primary_header(data, file)
        if is_cassis_image(keywords):
            return read_cassis_fits(data, keywords, start, file)
    elif is_tar(data):
        return read_cassis_vo(data, file)
    return read_tabular(data, file)
