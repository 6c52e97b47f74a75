"""Writes a simulated observation in the native FITS layout of CASSIS."""

import numpy as np

from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.records import Header

_BLOCK = 2880
_COLUMNS = (
    "wavelength", "flux", "error (RMS+SYS)", "error (RMS)", "error (SYS)",
    "offset uncertainty (CAL)", "sky", "sky error", "module", "order", "nod", "status",
    "flag1", "flag2", "flag3",
)  # fmt: skip


def cassis_fits(header: Header, orders: Spectrum) -> bytes:
    """The file's bytes, marked as simulated. ``header.id`` is ``<AORKEY>_<POINTING>``."""
    from astropy.io.fits import Card

    if orders.error is None or orders.segment is None:
        raise ValueError("expected a spectrum with errors and orders")
    image = np.zeros((len(orders.flux), 16), dtype=">f4")
    image[:, 0], image[:, 1] = orders.wavelength, orders.flux
    image[:, 2:5] = orders.error[:, None] * [1.1, 1.0, 0.1]
    image[:, 5] = 0.02 * np.abs(orders.flux)
    image[:, 8:10] = np.array([(s.module_code, s.order) for s in SEGMENTS])[orders.segment]

    aorkey, pointing = header.id.split("_")
    keywords = {
        "SIMPLE": True,
        "BITPIX": -32,
        "NAXIS": 2,
        "NAXIS1": image.shape[1],
        "NAXIS2": image.shape[0],
        **{f"COL{number:02}DEF": name for number, name in enumerate(_COLUMNS, 1)},
        "SIMULATE": True,
        "TELESCOP": "Spitzer",
        "INSTRUME": "IRSX",
        "AORLABEL": header.aor_label,
        "PROGID": header.programme,
        "MJD_OBS": header.mjd,
        "RADESYS": "ICRS",
        "RA_RQST": header.ra_requested,
        "DEC_RQST": header.dec_requested,
        "PKUPMODE": "IRS" if header.peakup else "none",
        "AORKEY": aorkey,
        "OBJECT": header.target,
        "OBJTYPE": "TargetMovingSingle" if header.moving else "TargetFixedSingle",
        "BUNIT": "Jy",
        "CASVE": header.cassis_version,
        "POINTING": int(pointing),
        "REDSHIFT": -1.0 if header.z is None else header.z,
        "RA_AVG": header.ra,
        "DEC_AVG": header.dec,
        "RNAME1": header.name,
        "DETLVL": header.detection,
        "EXTENT": header.extent,
        "COMMENT": "SIMULATED spectrum: no such object or observation exists",
    }
    cards = "".join(Card(key, value).image for key, value in keywords.items() if value is not None)
    return _padded(f"{cards}END".encode("ascii"), b" ") + _padded(image.tobytes(), b"\0")


def _padded(content: bytes, fill: bytes) -> bytes:
    return content + fill * (-len(content) % _BLOCK)
