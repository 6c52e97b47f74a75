"""The cost of one fit, and the template scan against the tests' least-squares reference."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.covariance import build_covariance
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.measure import measure
from ideos.pipeline.fit.prepare import prepare
from ideos.pipeline.fit.scan import scan
from ideos.pipeline.simulate.galaxy import KINDS, draw_galaxy
from ideos.pipeline.simulate.observe import observe

SPECTRA, COMPARED = 300, 3


def _spectra() -> list[Spectrum]:
    """Simulated spectra of 387 pixels, each on a wavelength grid of its own."""
    random, spectra = np.random.default_rng(0), []
    for number in range(SPECTRA):
        galaxy = draw_galaxy(random, KINDS[number % len(KINDS)])
        orders = observe(galaxy, random, z=random.uniform(0, 3), snr=random.uniform(5, 50))
        wavelength = orders.wavelength * random.normal(1, 1e-4, len(orders.flux))
        spectra.append(Spectrum(wavelength, orders.flux, orders.error))
    return spectra


def fit_rows() -> Iterator[tuple[str, str, str]]:
    """The work, its target and what was measured, on one thread."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from support.least_squares import reference_chi2

    library, spectra = load_library(), _spectra()
    with threadpool_limits(1):
        start = time.process_time()
        for spectrum in spectra:
            measure(spectrum, library)
        each = (time.process_time() - start) / SPECTRA
        yield "Both estimators, 387 pixels, z to 4", "15 ms of CPU", f"{each * 1e3:.1f} ms"

        fast = slow = same = 0.0
        for data in filter(None, map(prepare, spectra[:COMPARED])):
            covariance, start = build_covariance(data), time.process_time()
            fits = scan(data, covariance, library.templates.ordinary, 4.0)
            middle = time.process_time()
            plain = reference_chi2(data, covariance, library.templates, fits.grid)
            fast, slow = fast + middle - start, slow + time.process_time() - middle
            same += fits.chi2.min(axis=1).argmin() == plain.min(axis=1).argmin()
    result = f"{slow / fast:,.0f} times, same best peak in {same:.0f} of {COMPARED}"
    yield "The scan, against a least-squares fit per redshift and template", "100 times", result
