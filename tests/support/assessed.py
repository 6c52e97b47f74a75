"""Made-up fits, literature and candidates, for testing identification and verification."""

import math
from dataclasses import replace

import numpy as np

from ideos.pipeline.core.redshifts import Measurement, parse_type
from ideos.pipeline.counterparts.literature import summarise
from ideos.pipeline.counterparts.records import Candidate
from ideos.pipeline.fit.result import Curves, Peak, Redshift
from ideos.pipeline.verify.records import Decision, Review


def fit(z_irs, p_005=0.5, *, peaks=(), post=None, z_max=4.0):
    """``peaks`` are the secondary ones; ``post`` is (z_post, its outlier probability)."""
    z_post, p_post = post or (None, None)
    return Redshift(
        z_max=z_max,
        z_irs=z_irs,
        z_irs_err=0.001,
        p_005=p_005,
        z_post=z_post,
        z_post_err=post and 0.0005,
        p_post_outlier=p_post,
        peaks=tuple(Peak(z, 0.2 / rank) for rank, z in enumerate((z_irs, *peaks), start=1)),
    )


def with_posterior(redshift, floor):
    """With a posterior 0.01 wide at z_post, and ``floor`` of its weight spread evenly."""
    grid = 0.001 * np.arange(1610)
    bump = np.exp(-0.5 * np.minimum(((grid - math.log1p(redshift.z_post)) / 0.01) ** 2, 200))
    density = (1 - floor) * bump / bump.sum() + floor / len(grid)
    return replace(redshift, curves=Curves(0.0, 0.001, density, density))


def measurement(z, label="SPEC", **fields):
    kind, doubtful = parse_type(label)
    return Measurement(z=z, type=kind, doubtful=doubtful, **fields)


def literature(*rows):
    """Each row is a redshift or (z, label); the first is the default."""
    rows = [row if isinstance(row, tuple) else (row,) for row in rows]
    return summarise(measurement(*row, preferred=i == 0) for i, row in enumerate(rows))


def eye(z=None):
    """Reviewer A's visual redshift, or without one, "inconclusive"."""
    decision = Decision(id="1000_0", reviewer="Reviewer A", z=z, inconclusive=z is None)
    return Review(decisions=(decision,), z=z, inconclusive=z is None)


def candidate(name, arcsec, z=None, **fields):
    """An object due north of the simulated sources' default position."""
    measurements = () if z is None else (measurement(z),)
    return Candidate(
        name=name,
        ra=150.0,
        dec=2.0 + arcsec / 3600,
        separation=arcsec,
        measurements=measurements,
        **fields,
    )


def shifted(z, distance):
    """The redshift that lies ``distance`` from ``z`` in ln(1+z)."""
    return math.expm1(math.log1p(z) + distance)
