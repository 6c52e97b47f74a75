"""What commit 5f760b1, the first released interface, wrote for a simulated project.

``simulated-5f760b1.tar.xz`` holds ``project/`` (settings with every key, two NED snapshots of a
stand-in server, decisions from the review page, a trained library) and ``site/`` (releases 1.0 and
2.0, and a draft). Bokeh, the fonts, and the manual's pictures and search index are emptied to keep
it small. If a test of it fails, change the code and not the archive.
"""

import shutil
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "released"


def unpack_released(folder):
    """The project and the site, unpacked in the folder."""
    shutil.unpack_archive(FOLDER / "simulated-5f760b1.tar.xz", folder, filter="data")
    return folder / "project", folder / "site"
