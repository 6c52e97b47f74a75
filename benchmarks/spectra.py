"""Simulated spectra for timing one measurement."""

from collections.abc import Callable, Iterator

import numpy as np

from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.simulate.galaxy import KINDS, draw_galaxy
from ideos.pipeline.simulate.observe import observe


def simulated(count: int, redshift: Callable[[float], float]) -> Iterator[tuple[Spectrum, float]]:
    """Spectra of 387 pixels, each on a wavelength grid of its own, with their redshifts.

    ``redshift`` makes one of a number drawn evenly from 0 to 1.
    """
    random = np.random.default_rng(0)
    for number in range(count):
        galaxy, z = draw_galaxy(random, KINDS[number % len(KINDS)]), redshift(random.random())
        orders = observe(galaxy, random, z=z, snr=random.uniform(5, 50))
        wavelength = orders.wavelength * random.normal(1, 1e-4, len(orders.flux))
        yield Spectrum(wavelength, orders.flux, orders.error).take(wavelength.argsort()), z
