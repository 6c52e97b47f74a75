from dataclasses import replace

import numpy as np
import pytest

from ideos.builder.release.schema import StoredEntry
from ideos.builder.site import census as module
from ideos.builder.site.census import Agreement
from ideos.pipeline.core.redshifts import Measurement
from ideos.pipeline.counterparts.records import Literature
from support.releases import bare_entry, made_up_entry


def take_census(entries):
    return module.take_census([StoredEntry.model_validate(entry) for entry in entries])


def agreements(entries):
    return module.agreements([StoredEntry.model_validate(entry) for entry in entries])


def judged(literature, **verdict):
    entry = made_up_entry(z=0.5)
    known = Literature(default=literature and Measurement(z=literature[0], type=literature[1]))
    return replace(entry, literature=known, verdict=replace(entry.verdict, **verdict))


def test_the_counts_of_the_abstract():
    census = take_census(
        [
            judged((0.5, "SPEC")),
            judged((0.5, "SPEC"), qf=2),
            judged((0.9, "SPEC"), z_source="zIRS"),
            judged((0.9, "PHOT"), z_source="zIRSpost", qf=2),
            judged((0.9, "PHOT"), z_source="zIRS", qf=1),
            judged(None, z_source="zIRS", qf=1, z_final=3.5),
            bare_entry(),
        ]
    )
    assert (census.sources, census.with_redshift, census.reliable) == (7, 6, 4)
    assert (census.z_min, census.z_max, census.z_mean, census.z_median) == (0.5, 3.5, 1.0, 0.5)
    assert (census.confirmed, census.corrected, census.from_irs, census.first) == (1, 2, 3, 1)


def test_agreement_leaves_out_outliers_and_photometric_redshifts():
    offsets = [-0.002, -0.001, 0, 0.001, 0.002, 0.1]
    entry = made_up_entry(z=1.0)
    entries = [
        replace(entry, redshift=replace(entry.redshift, z_irs=1 + 2 * d), in_training=d < 0.1)
        for d in offsets
    ]
    found = agreements([*entries, judged((0.9, "PHOT")), bare_entry()])
    assert found["all"]["z_irs"] == Agreement(6, 1, pytest.approx(np.std(offsets[:5])))
    assert found["all"]["z_post"].outliers == 0
    assert found["unseen"]["z_irs"] == Agreement(1, 1, None)
    assert "control" not in found
