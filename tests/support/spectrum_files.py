"""A smooth simulated spectrum, and the ways it can be saved."""

import io
import tarfile

import numpy as np
from astropy.io import fits

from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.readers import read_observation
from ideos.pipeline.inputs.records import Observation
from support.simulated import simulated_header

NAMES = tuple(segment.name for segment in SEGMENTS)
UNTRIMMED = {"SL2": (5.2, 7.75), "SL1": (7.4, 14.6), "LL2": (13.95, 21.3), "LL1": (19.6, 38.0)}


def continuum(wavelength):
    return 0.02 * (wavelength / 10) ** 1.2


def smooth_orders(names=NAMES, *, snr=100, seed=0, scales=None, offsets=None, trimmed=True):
    """A power law in these orders; ``scales`` and ``offsets`` spoil orders or whole modules."""
    grids = {segment.name: segment.wavelength for segment in SEGMENTS if segment.name in names}
    if not trimmed:
        for name in grids.keys() & UNTRIMMED.keys():
            grids[name] = np.arange(*UNTRIMMED[name], grids[name][1] - grids[name][0])
    wavelength = np.concatenate(list(grids.values()))
    labels = np.repeat(list(grids), [len(grid) for grid in grids.values()])
    error = continuum(wavelength) / snr
    flux = continuum(wavelength) + error * np.random.default_rng(seed).normal(size=len(error))
    for part, factor in (scales or {}).items():
        flux[np.char.startswith(labels, part)] *= factor
        error[np.char.startswith(labels, part)] *= factor
    for part, offset in (offsets or {}).items():
        flux[np.char.startswith(labels, part)] += offset
    return Spectrum(wavelength, flux, error, [NAMES.index(label) for label in labels])


def observation(id="1000_0", names=NAMES, *, seed=0, spectrum=None, **fields):
    header = simulated_header(id, segments=tuple(names), **fields)
    return Observation(header, spectrum or smooth_orders(names, seed=seed))


def table_text(columns, *, separator=",", heading=True):
    """Delimited text from a dict of heading to values."""
    rows = [map(str, row) for row in zip(*columns.values(), strict=True)]
    return "".join(separator.join(row) + "\n" for row in ([columns] if heading else []) + rows)


def read_text(text, name="galaxy.csv"):
    return read_observation(text.encode(), name)


def tar_bytes(members):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return stream.getvalue()


def vo_members(spectrum, aor="1000"):
    """A FITS table for each order, by file name, as in a CASSIS VO archive."""
    members = {}
    for index in np.unique(spectrum.segment):
        order = spectrum.take(spectrum.segment == index)
        columns = [
            fits.Column("WAVE", "D", "um", array=order.wavelength),
            fits.Column("FLUX", "D", "Jy", array=order.flux),
            fits.Column("ERR", "D", "Jy", array=order.error),
        ]
        primary = fits.PrimaryHDU(header=fits.Header({"AORKEY": aor, "CASVE": "7"}))
        stream = io.BytesIO()
        fits.HDUList([primary, fits.BinTableHDU.from_columns(columns)]).writeto(stream)
        members[f"cassis_vo_spcfw_{aor}_{NAMES[index]}.fits"] = stream.getvalue()
    return members
