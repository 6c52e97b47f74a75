"""The spectra that a held-out fold is tested on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ideos.pipeline.core.instrument import IRS, MIRI_LRS, MIRI_MRS
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.library.training import degrade
from ideos.pipeline.library.training.examples import Example

PURPOSE, LRS_PURPOSE = 2, 3
BRIGHT = 20  # S/N above which section 7.2 degrades a spectrum
DRAWS = 3  # shifted copies of each galaxy, for each test
OBSERVED, DEGRADED = "as observed", "degraded to S/N 2"
SHIFTS = {
    "shifted to z 0.2-2.5, S/N 5": (0.2, 2.5, 5),
    "shifted to z 0.2-2.5, S/N 2": (0.2, 2.5, 2),
    "shifted to z 2.5-3.5, S/N 5": (2.5, 3.5, 5),
}
AS_LRS, LRS_SHIFTED = "as MIRI LRS", "as MIRI LRS, shifted to z 0.1-1, S/N 10"


@dataclass(frozen=True, eq=False)
class ValidationCase:
    """A spectrum to measure. Only a galaxy has a ``z``; a featureless one has no ``example``."""

    test: str
    spectrum: Spectrum
    example: Example | None = None
    z: float | None = None


def galaxy_cases(example: Example, *, shift: bool) -> Iterator[ValidationCase]:
    """A real spectrum, then its altered copies; shifted ones only if ``shift``."""
    spectrum, z, random = example.source.spectrum, example.z, example.random(PURPOSE)
    yield ValidationCase(OBSERVED, spectrum, example, z)
    yield ValidationCase("with added defects", degrade.add_defects(spectrum, random), example, z)
    for module in ("SL", "LL"):
        yield ValidationCase(f"{module} only", degrade.one_module(spectrum, module), example, z)
    if is_bright(example):
        yield ValidationCase(DEGRADED, degrade.add_noise(spectrum, 2, random), example, z)
    for test, (low, high, snr) in SHIFTS.items() if shift else ():
        for new_z in random.uniform(low, high, DRAWS).tolist():
            if len((moved := degrade.shift(spectrum, z, new_z)).flux):
                yield ValidationCase(test, degrade.add_noise(moved, snr, random), example, new_z)
    yield from _lrs_cases(example, shift=shift)


def galactic_cases(example: Example) -> Iterator[ValidationCase]:
    """The spectrum of a Galactic object, and a noisy copy."""
    spectrum = example.source.spectrum
    yield ValidationCase(OBSERVED, spectrum, example)
    yield ValidationCase(
        "degraded to S/N 5", degrade.add_noise(spectrum, 5, example.random(PURPOSE)), example
    )


def _lrs_cases(example: Example, *, shift: bool) -> Iterator[ValidationCase]:
    spectrum, z, random = example.source.spectrum, example.z, example.random(LRS_PURPOSE)
    yield ValidationCase(AS_LRS, degrade.as_seen_by(spectrum, MIRI_LRS), example, z)
    for new_z in random.uniform(0.1, 1, DRAWS if shift else 0).tolist():
        moved = degrade.as_seen_by(degrade.shift(spectrum, z, new_z), MIRI_LRS)
        if len(moved.flux):
            yield ValidationCase(LRS_SHIFTED, degrade.add_noise(moved, 10, random), example, new_z)


def is_bright(example: Example) -> bool:
    """Whether the spectrum's S/N is high enough for added noise to dominate."""
    return example.data.snr > BRIGHT


def to_shift(examples: Sequence[Example]) -> set[str]:
    """Ids of the sample named ``galaxy``; without one, of the bright sources below z = 0.2."""
    named = {example.source.id for example in examples if example.sample == "galaxy"}
    return named or {e.source.id for e in examples if e.z < 0.2 and is_bright(e)}


def featureless_cases(count: int, random: np.random.Generator) -> Iterator[ValidationCase]:
    """``count`` each of simulated noise and power laws, with and without order steps."""
    wavelength = degrade.CASSIS_GRID
    for _ in range(count):
        power_law, snr = _draw_continuum(wavelength, random)
        level = np.ones(len(wavelength))
        noise = Spectrum(wavelength, random.normal(0, level), level)
        smooth = degrade.add_noise(Spectrum(wavelength, power_law), snr, random)
        for name, spectrum in (("pure noise", noise), ("power law", smooth)):
            yield ValidationCase(name, spectrum)
        offsets = random.normal(0, 1, 4)[IRS.pieces(wavelength)]
        yield ValidationCase(
            "pure noise, order steps", Spectrum(wavelength, noise.flux + offsets, level)
        )
        yield ValidationCase("power law, order steps", degrade.add_steps(smooth, random))


def featureless_miri_cases(count: int, random: np.random.Generator) -> Iterator[ValidationCase]:
    """``count`` simulated spectra for each MIRI mode: power laws, and one in four pure noise."""
    for instrument, sampling in ((MIRI_LRS, 3.5), (MIRI_MRS, 2.0)):
        wavelength = degrade.pixel_grid(instrument, sampling)
        for number in range(count):
            power_law, snr = _draw_continuum(wavelength, random)
            smooth = Spectrum(wavelength, power_law, instrument=instrument)
            spectrum = degrade.add_noise(smooth, snr, random)
            if number % 4 == 3:
                spectrum = replace(spectrum, flux=spectrum.flux - power_law)
            name = f"{instrument.name} power law or noise"
            yield ValidationCase(name, degrade.add_steps(spectrum, random, size=0.05))


def _draw_continuum(wavelength: Floats, random: np.random.Generator) -> tuple[Floats, float]:
    """A power law, and the S/N to give it."""
    power_law = (wavelength / 14) ** random.uniform(-2, 3)
    return power_law, float(np.exp(random.uniform(np.log(2), np.log(200))))
