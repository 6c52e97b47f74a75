"""Tables as people save them: any usual format, encoding, separator and spelling."""

from ideos.pipeline.tables.columns import POSITION_COLUMNS, Columns
from ideos.pipeline.tables.read import parse_table, read_table
from ideos.pipeline.tables.table import MissingColumnsError, Table

__all__ = [
    "POSITION_COLUMNS",
    "Columns",
    "MissingColumnsError",
    "Table",
    "parse_table",
    "read_table",
]
