"""Simulated spectra, sources and CASSIS files, in one call each."""

import hashlib

import numpy as np

from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.records import Header
from ideos.pipeline.sample.source import Source
from ideos.pipeline.simulate.cassis_file import cassis_fits
from ideos.pipeline.simulate.galaxy import draw_galaxy
from ideos.pipeline.simulate.observe import observe


def simulated_orders(*, z=0.1, snr=20, kind="starburst", seed=0, **options):
    """Unstitched orders; ``options`` are those of ``observe``."""
    random = np.random.default_rng(seed)
    return observe(draw_galaxy(random, kind), random, z=z, snr=snr, **options)


def simulated_spectrum(**options):
    """The main orders, with rising wavelengths, as if stitched."""
    orders = simulated_orders(**options)
    main = np.array([segment.order != 3 for segment in SEGMENTS])[orders.segment]
    return Spectrum(
        orders.wavelength[main], orders.flux[main], orders.error[main], orders.segment[main]
    )


def simulated_header(id="1000_0", **fields):
    defaults = {"ra": 150.0, "dec": 2.0, "cassis_version": "7", "detection": 30, "simulated": True}
    digest = hashlib.sha256(id.encode()).hexdigest()
    return Header(
        **{"id": id, "file": f"{id}.fits", "sha256": digest, "format": "cassis_fits"}
        | defaults
        | fields
    )


def simulated_source(id="1000_0", *, name=None, ra=150.0, dec=2.0, z_header=None, **options):
    orders, spectrum = simulated_orders(**options), simulated_spectrum(**options)
    segments = tuple(SEGMENTS[index].name for index in np.unique(spectrum.segment))
    header = simulated_header(id, name=name, ra=ra, dec=dec, z=z_header, segments=segments)
    return Source(
        id=id,
        name=name,
        ra=ra,
        dec=dec,
        observations=(header,),
        orders=orders,
        spectrum=spectrum,
        segments=segments,
        fingerprint=hashlib.sha256(spectrum.flux.tobytes()).hexdigest()[:12],
    )


def write_cassis_file(folder, header=None, **options):
    """Write a native CASSIS FITS file into the folder and return its path."""
    header = header or simulated_header()
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / header.file
    path.write_bytes(cassis_fits(header, simulated_orders(**options)))
    return path
