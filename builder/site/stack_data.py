"""``scripts/stack.js``: every spectrum of a release in the rest frame, for Explore to stack."""

import base64
from pathlib import Path

import numpy as np

from ideos.builder.release.data.documents import script_file
from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.packing import to_json
from ideos.builder.release.read import ReleaseData
from ideos.pipeline.catalog.stack import BINS, FIRST, SPREAD, STEP, rest_frame


def stack_script(folder: Path, info: ReleaseInfo) -> dict[str, bytes]:
    """The script of the release in a folder, by its path.

    It has each row's first bin and its 16-bit floats from there on.
    """
    data, starts, parts = ReleaseData(folder), [], []
    for (wavelength, flux), z in zip(data.spectra(), data.catalog.values["z_final"], strict=True):
        binned = np.empty(0, np.float16) if z is None else rest_frame(wavelength, flux, z)
        covered = np.flatnonzero(np.isfinite(binned)).tolist() or [0, -1]
        starts.append(covered[0])
        parts.append(binned[covered[0] : covered[-1] + 1])
    content = {
        "first": FIRST,
        "step": STEP,
        "bins": BINS,
        "spread": SPREAD,
        "starts": starts,
        "lengths": [len(part) for part in parts],
        "flux": base64.b64encode(b"".join(part.astype("<f2").tobytes() for part in parts)).decode(),
    }
    return {"scripts/stack.js": script_file(info, f"window.ideosStack={to_json(content)}")}
