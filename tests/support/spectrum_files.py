"""A smooth simulated spectrum, and the ways it can be saved."""

import io
import tarfile
import warnings
import zipfile

import numpy as np
import openpyxl
from astropy.io import fits, votable
from astropy.table import Table

from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.readers import read_observation
from ideos.pipeline.inputs.records import Observation
from support.simulated import simulated_header

NAMES = tuple(segment.name for segment in SEGMENTS)
FORMATS = ("csv", "ipac", "ecsv", "fits", "votable", "xlsx")
UNTRIMMED = {"SL2": (5.2, 7.75), "SL1": (7.4, 14.6), "LL2": (13.95, 21.3), "LL1": (19.6, 38.0)}

_MRS_RANGES = {
    "1": (0.0008, (4.90, 5.74), (5.66, 6.63), (6.53, 7.65)),
    "2": (0.0013, (7.51, 8.77), (8.67, 10.13), (10.01, 11.70)),
    "3": (0.0025, (11.55, 13.47), (13.34, 15.57), (15.41, 17.98)),
    "4": (0.006, (17.70, 20.95), (20.69, 24.48), (24.40, 28.70)),
}
MRS_GRIDS = {
    channel + grating: np.arange(*ends, step)
    for channel, (step, *ranges) in _MRS_RANGES.items()
    for grating, ends in zip("ABC", ranges, strict=True)
}
LRS_GRID = np.sqrt(np.linspace(4.6**2, 13.9**2, 380))  # Like the prism's: finer to the red.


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


def mrs_band(name, *, scale=1, seed=0):
    """The power law in one band of MIRI MRS, at S/N 100."""
    wavelength = MRS_GRIDS[name]
    level = scale * continuum(wavelength)
    return Spectrum(wavelength, np.random.default_rng(seed).normal(level, level / 100), level / 100)


def observation(id="1000_0", names=NAMES, *, seed=0, spectrum=None, **fields):
    header = simulated_header(id, segments=tuple(names), **fields)
    return Observation(header, spectrum or smooth_orders(names, seed=seed))


def table_text(columns, *, separator=",", heading=True):
    """Delimited text from a dict of heading to values."""
    rows = [map(str, row) for row in zip(*columns.values(), strict=True)]
    return "".join(separator.join(row) + "\n" for row in ([columns] if heading else []) + rows)


def read_text(text, name="galaxy.csv"):
    return read_observation(text.encode(), name)


def zip_bytes(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def workbook_bytes(**sheets):
    """An Excel workbook from each sheet's rows."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(stream)
    return stream.getvalue()


def saved_as(kind, columns, *, units=None, keywords=None):
    """A dict of heading to values in one of ``FORMATS``, with units and keywords in its way."""
    units, keywords = units or {}, keywords or {}
    if kind in ("csv", "xlsx"):
        headings = [f"{name} ({units[name]})" if name in units else name for name in columns]
        comments = [f"# {key} = {value!r} / a comment" for key, value in keywords.items()]
        values = [np.asarray(column).tolist() for column in columns.values()]
        if kind == "xlsx":
            rows = [*([line] for line in comments), headings, *zip(*values, strict=True)]
            return workbook_bytes(Sheet1=rows)
        return "\n".join([*comments, table_text(dict(zip(headings, values, strict=True)))]).encode()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        table = Table(columns, units=units, meta=keywords)
        stream = io.BytesIO() if kind in ("fits", "votable") else io.StringIO()
        if kind == "votable":
            document = votable.from_table(table)
            for key, value in keywords.items():
                document.resources[0].infos.append(votable.tree.Info(name=key, value=str(value)))
            document.to_xml(stream)
        elif kind == "ipac":
            table.meta = {}
            stream.writelines(f"\\char {k} = {v!r} / a comment\n" for k, v in keywords.items())
            table.write(stream, format="ascii.ipac")
        else:
            table.write(stream, format={"ecsv": "ascii.ecsv"}.get(kind, kind))
    content = stream.getvalue()
    return content.encode() if isinstance(content, str) else content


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


def unit_flags(observation):
    """Its flags, but for those of a grid that is not the instrument's."""
    return tuple(
        f for f in observation.header.flags if f not in ("resampled", "instrument_guessed")
    )
