"""A simulated survey: galaxies on the sky, how each was observed and what is published of it."""

from dataclasses import dataclass, replace

import numpy as np

from ideos.pipeline.core.redshifts import Measurement
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.records import Header
from ideos.pipeline.simulate.foreground import FOREGROUND_KINDS, draw_foreground
from ideos.pipeline.simulate.galaxy import draw_galaxy
from ideos.pipeline.simulate.observe import observe

SEED = 2016
FIRST_AORKEY = 90_000_000  # far above any that Spitzer used
BOTH, SL, LL = ("SL", "LL"), ("SL",), ("LL",)

_KINDS = {
    "starburst": 0.45, "obscured": 0.13, "seyfert": 0.15, "quasar": 0.17, "dwarf": 0.05,
    "early_type": 0.05,
}  # fmt: skip
_LITERATURE = {"repeated": 0.38, "right": 0.24, "wrong": 0.07, "photometric": 0.13, "absent": 0.18}
_MODULES = {(BOTH,): 0.72, (SL, LL): 0.1, (SL,): 0.07, (LL,): 0.11}


@dataclass(frozen=True, kw_only=True)
class Target:
    """The truth about one simulated source. Its number seeds all that is random about it.

    Attributes:
        kind: One of ``galaxy.KINDS`` or of ``FOREGROUND_KINDS``.
        visits: The modules of each of its observations.
        literature: ``repeated``, ``right``, ``wrong``, ``photometric`` or ``absent``.
        prefix: The catalog that its name comes from.
        misplacement: Arcsec by which each later observation is put north of the first.
    """

    number: int
    kind: str
    z: float
    snr: float
    ra: float
    dec: float
    visits: tuple[tuple[str, ...], ...]
    literature: str
    prefix: str = "SIM"
    misplacement: float = 0.0
    programme: int = 99999

    @property
    def is_galaxy(self) -> bool:
        """Whether it is one, and not a star or a cloud."""
        return self.kind not in FOREGROUND_KINDS

    @property
    def name(self) -> str:
        """A name that no real object has."""
        return f"{self.prefix} {self.number + 1:04}"

    def observation_id(self, visit: int = 0) -> str:
        """``<AORKEY>_<POINTING>``."""
        return f"{FIRST_AORKEY + 256 * (2 * self.number + visit)}_0"

    def measurements(self) -> tuple[Measurement, ...]:
        """The source's published redshifts, the preferred one first."""
        random = _random(self.number, "literature")
        if self.literature == "absent":
            return ()
        photometric = self.literature == "photometric"
        scatter = 0.06 if photometric else 0.0001
        shifts = random.normal(0, scatter, 2 if self.literature == "repeated" else 1)
        if self.literature == "wrong":
            shifts += random.uniform(0.03, 0.4)
        return tuple(
            Measurement(
                z=round(abs(float((1 + self.z) * np.exp(shift) - 1)), 2 if photometric else 5),
                type="PHOT" if photometric else "SPEC",
                error=round(scatter * (1 + self.z), 5),
                reference=f"Simulated {'photometry' if photometric else 'spectroscopy'} {place}",
                preferred=place == 1,
            )
            for place, shift in enumerate(shifts, 1)
        )

    def observations(self) -> list[tuple[Header, Spectrum]]:
        """The header and the unstitched orders of each observation."""
        random = _random(self.number, "observations")
        galaxy = (draw_galaxy if self.is_galaxy else draw_foreground)(random, self.kind)
        spectroscopic = [m.z for m in self.measurements() if m.type == "SPEC"]
        observations = []
        for visit, modules in enumerate(self.visits):
            dec = round(self.dec + visit * self.misplacement / 3600, 6)
            pointing_error = random.normal(0, 0.2 / 3600, 2)
            observation_id = self.observation_id(visit)
            header = Header(
                id=observation_id,
                file=f"cassis_yaaar_spcfw_{observation_id.partition('_')[0]}t.fits",
                sha256="",
                format="cassis_fits",
                name=self.name,
                target=self.name.replace(" ", "-").lower(),
                aor_label="simulated",
                ra=self.ra,
                dec=dec,
                ra_requested=round(float(self.ra + pointing_error[0]) % 360, 6),
                dec_requested=round(float(dec + pointing_error[1]), 6),
                z=spectroscopic[0] if spectroscopic else None,
                extent=round(random.uniform(0, 1), 2),
                detection=round(3 + self.snr),
                programme=self.programme,
                moving=self.kind == "asteroid",
                mjd=round(random.uniform(53000, 53500) + 600 * visit, 2),
                peakup=bool(random.random() < 0.7),
                cassis_version="7",
            )
            orders = observe(
                galaxy,
                random,
                z=self.z,
                snr=self.snr,
                modules=modules,
                sl_throughput=random.uniform(0.7, 1.05),
                ll1_offset=random.normal(0, 0.05),
                defects=bool(random.random() < 0.25),
            )
            observations.append((header, orders))
        return observations


def draw_target(number: int) -> Target:
    """The survey's source of that number, which does not depend on the survey's size."""
    random = _random(number, "target")
    kind = list(_KINDS)[random.choice(len(_KINDS), p=list(_KINDS.values()))]
    z = 0.002 + (0.05 if kind in ("dwarf", "early_type") else 2.998) * random.random() ** 3
    visits = list(_MODULES)[random.choice(len(_MODULES), p=list(_MODULES.values()))]
    return Target(
        number=number,
        kind=kind,
        z=round(z, 5),
        snr=round(2 * 25 ** (random.random() ** (0.4 + 0.5 * z)), 1),  # the far ones are faint
        ra=round(random.uniform(0, 360), 6),
        dec=round(float(np.degrees(np.arcsin(random.uniform(-0.999, 0.999)))), 6),
        visits=visits,
        literature=str(random.choice(list(_LITERATURE), p=list(_LITERATURE.values()))),
    )


def draw_foreground_target(number: int, kind: str | None = None) -> Target:
    """A target of that number that is not a galaxy. Each programme is of one kind."""
    random, kinds = _random(number, "foreground"), list(FOREGROUND_KINDS)
    kind = kind or kinds[random.choice(len(kinds), p=list(FOREGROUND_KINDS.values()))]
    programme = 99000 + 20 * kinds.index(kind) + int(random.integers(20))
    return replace(draw_target(number), kind=kind, z=0.0, literature="absent", programme=programme)


def _random(number: int, purpose: str) -> np.random.Generator:
    return np.random.default_rng([SEED, number, *purpose.encode()])
