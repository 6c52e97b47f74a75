"""One reader for each format of spectrum, chosen by the file's content."""

from ideos.pipeline.inputs.readers.cassis_vo import is_vo_observation
from ideos.pipeline.inputs.readers.observation import UnusableError
from ideos.pipeline.inputs.readers.recognise import is_cassis_product, read_observation
from ideos.pipeline.inputs.readers.spectrum_columns import FILE_SPELLINGS, SPECTRUM_COLUMNS

__all__ = [
    "FILE_SPELLINGS",
    "SPECTRUM_COLUMNS",
    "UnusableError",
    "is_cassis_product",
    "is_vo_observation",
    "read_observation",
]
