"""How a release's files are offered: in groups, with lines that load them."""

import json
import shlex
from collections.abc import Sequence

from ideos.builder.release.data.info import ReleaseFile, ReleaseInfo
from ideos.pipeline.catalog.columns import ARRAY_TABLES, CATALOG, SIDE_TABLES
from ideos.pipeline.catalog.observable_columns import OBSERVABLES

_GROUP_OF_TABLE = {
    CATALOG.name: "catalog",
    OBSERVABLES.name: "observables",
    **{schema.name: "arrays" for schema in ARRAY_TABLES},
    **{schema.name: "side" for schema in SIDE_TABLES},
}


def file_groups(files: Sequence[ReleaseFile]) -> dict[str, list[ReleaseFile]]:
    """The files of the ``catalog``, ``observables``, ``arrays``, ``side`` tables and ``other``."""
    groups: dict[str, list[ReleaseFile]] = {
        name: [] for name in (*_GROUP_OF_TABLE.values(), "other")
    }
    for file in files:
        table, _, suffix = file.path.partition(".")
        # The fixed-width table belongs with the CDS ReadMe.
        groups["other" if suffix == "dat" else _GROUP_OF_TABLE.get(table, "other")].append(file)
    return groups


def recipes(info: ReleaseInfo) -> dict[str, str]:
    """Code by tool. It reads from the site if its address is known, else a downloaded file."""
    stem = f"{info.url or ''}catalog"
    ecsv, csv = (json.dumps(stem + suffix, ensure_ascii=False) for suffix in (".ecsv", ".csv"))
    return {
        "astropy": "from astropy.table import Table\n"
        f'catalog = Table.read({ecsv}, format="ascii.ecsv")',
        "pandas": "import pandas as pd\n"
        f'catalog = pd.read_csv({csv}, dtype={{"id": str, "name": str}})',
        "TOPCAT": f"topcat -f votable {shlex.quote(stem + '.vot')}",
    }
