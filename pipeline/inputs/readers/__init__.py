"""One reader for each format of spectrum, chosen by the file's content."""

from ideos.pipeline.inputs.readers.observation import UnusableError
from ideos.pipeline.inputs.readers.recognise import is_cassis_product, read_observation
from ideos.pipeline.inputs.readers.tabular import SPECTRUM_COLUMNS

__all__ = ["SPECTRUM_COLUMNS", "UnusableError", "is_cassis_product", "read_observation"]
