"""The spectra that a held-out fold is tested on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.irs import ORDER_EDGES
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.library.training import degrade
from ideos.pipeline.library.training.examples import Example

PURPOSE = 2
BRIGHT = 20  # S/N above which section 7.2 degrades a spectrum
DRAWS = 3  # shifted copies of each galaxy, for each test
OBSERVED, DEGRADED = "as observed", "degraded to S/N 2"
SHIFTS = {
    "shifted to z 0.2-2.5, S/N 5": (0.2, 2.5, 5),
    "shifted to z 0.2-2.5, S/N 2": (0.2, 2.5, 2),
    "shifted to z 2.5-3.5, S/N 5": (2.5, 3.5, 5),
}


@dataclass(frozen=True, eq=False)
class Case:
    """A spectrum to measure. ``example`` and ``z`` are None for a simulated, featureless one."""

    test: str
    spectrum: Spectrum
    example: Example | None = None
    z: float | None = None


def galaxy_cases(example: Example, *, shift: bool) -> Iterator[Case]:
    """A real spectrum, then its altered copies; shifted ones only if ``shift``."""
    spectrum, z, random = example.source.spectrum, example.z, example.random(PURPOSE)
    yield Case(OBSERVED, spectrum, example, z)
    yield Case("with added defects", degrade.add_defects(spectrum, random), example, z)
    for module in ("SL", "LL"):
        yield Case(f"{module} only", degrade.one_module(spectrum, module), example, z)
    if is_bright(example):
        yield Case(DEGRADED, degrade.add_noise(spectrum, 2, random), example, z)
    for test, (low, high, snr) in SHIFTS.items() if shift else ():
        for new_z in random.uniform(low, high, DRAWS).tolist():
            if len((moved := degrade.shift(spectrum, z, new_z)).flux):
                yield Case(test, degrade.add_noise(moved, snr, random), example, new_z)


def is_bright(example: Example) -> bool:
    """Whether the spectrum's S/N is high enough for added noise to dominate."""
    return example.data.snr > BRIGHT


def to_shift(examples: Sequence[Example]) -> set[str]:
    """Ids of the sample named ``galaxy``; without one, of the bright sources below z = 0.2."""
    named = {example.source.id for example in examples if example.sample == "galaxy"}
    return named or {e.source.id for e in examples if e.z < 0.2 and is_bright(e)}


def featureless_cases(count: int, random: np.random.Generator) -> Iterator[Case]:
    """``count`` each of simulated noise and power laws, with and without order steps."""
    wavelength = degrade.CASSIS_GRID
    for _ in range(count):
        power_law = (wavelength / 14) ** random.uniform(-2, 3)
        snr = float(np.exp(random.uniform(np.log(2), np.log(200))))
        level = np.ones(len(wavelength))
        noise = Spectrum(wavelength, random.normal(0, level), level)
        smooth = degrade.add_noise(Spectrum(wavelength, power_law), snr, random)
        for name, spectrum in (("pure noise", noise), ("power law", smooth)):
            yield Case(name, spectrum)
        offsets = random.normal(0, 1, 4)[np.searchsorted(ORDER_EDGES, wavelength)]
        yield Case("pure noise, order steps", Spectrum(wavelength, noise.flux + offsets, level))
        yield Case("power law, order steps", degrade.add_steps(smooth, random))
