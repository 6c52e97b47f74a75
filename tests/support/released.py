"""What the released commits wrote for a simulated project.

Each ``simulated-COMMIT.tar.xz`` holds ``project/`` (settings with every key, two NED snapshots of a
stand-in server, decisions from the review page, a trained library) and ``site/``:

- 5f760b1: releases 1.0 and 2.0 and a draft, all of format 1, as is the library.
- 875f106: releases of format 2, as is the library. 2.0 has an erratum, and 1.0 is archived in
  ``release-1.0.tar.gz``.

Bokeh, the fonts, and the manual's pictures and search index are emptied to keep them small. If a
test of one fails, change the code and not the archive.
"""

import shutil
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "released"
# The version of the software in each.
COMMITS = {"5f760b1": "0.1.0", "875f106": "0.2.1"}


def unpack_released(folder, commit="5f760b1"):
    """The project and the site, unpacked in the folder."""
    shutil.unpack_archive(FOLDER / f"simulated-{commit}.tar.xz", folder, filter="data")
    return folder / "project", folder / "site"
