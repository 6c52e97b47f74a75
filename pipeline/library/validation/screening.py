"""How the selection treats Galactic objects and galaxies."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ideos.pipeline.catalog.assess import AssessOptions, assess
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.kinds import GALAXY
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.inputs.records import Header
from ideos.pipeline.library.validation.cases import OBSERVED
from ideos.pipeline.library.validation.crossval import Outcome
from ideos.pipeline.sample.source import Source

P_BINS = (0, 0.01, 0.1, 0.5, 0.9, 0.99, 1)
_NOTHING = Spectrum(np.empty(0), np.empty(0))


def assess_alone(redshift: Redshift, z: float | None = None) -> Entry:
    """The entry of a spectrum of which nothing else is known, but perhaps a spectroscopic z."""
    header = Header(id="", file="", sha256="", format="", z=z, z_type="SPEC", from_table=("z",))
    source = Source(
        id="", name=None, ra=None, dec=None, observations=(header,),
        orders=_NOTHING, spectrum=_NOTHING, segments=(), fingerprint="",
    )  # fmt: skip
    return assess([source], [redshift], Evidence(), AssessOptions())[0]


def screening_table(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """A row for each kind and test, of what a build would do on the spectrum alone.

    ``informed`` counts those set aside once more is known: a galaxy's redshift, or the header and
    position of a Galactic object. ``reliable`` counts those that stay with Qf of 2 or more.
    """
    rows = []
    for outcome in (one for one in outcomes if one.kind):
        alone, redshift = assess_alone(outcome.redshift), outcome.redshift
        if outcome.source:
            informed = assess([outcome.source], [redshift], Evidence(), AssessOptions())[0]
        else:
            informed = assess_alone(redshift, outcome.z_true)
        rows.append(
            {"kind": outcome.kind, "test": outcome.test, "count": 1}
            | {"named": redshift.kind == outcome.kind, "set_aside": alone.is_set_aside}
            | {"doubtful": alone.screening.outcome == "doubtful", "informed": informed.is_set_aside}
            | {"reliable": alone.verdict.qf >= 2 and not alone.is_set_aside}
        )
    table = pd.DataFrame(rows).groupby(["kind", "test"], as_index=False).sum()
    return table.sort_values("test", key=lambda tests: tests != OBSERVED, kind="stable")


def calibration_table(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """By bin of ``p_galactic``, how many spectra as observed are Galactic, and should be."""
    table = pd.DataFrame(
        {"expected": one.redshift.p_galactic, "galactic": one.kind != GALAXY, "count": 1}
        for one in outcomes
        if one.test == OBSERVED
    )
    bins = pd.cut(table["expected"], P_BINS).rename("bin")
    summed = table.groupby(bins, observed=True).sum().reset_index()
    edges = pd.IntervalIndex(summed.pop("bin"))
    return summed.assign(low=edges.left, high=edges.right)
