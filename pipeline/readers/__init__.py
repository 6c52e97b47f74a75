"""One reader for each format of spectrum, chosen by the file's content."""

from ideos.pipeline.readers.observation import UnusableError
from ideos.pipeline.readers.recognise import is_cassis_product, read_observation

__all__ = ["UnusableError", "is_cassis_product", "read_observation"]
