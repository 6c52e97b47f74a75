"""The groups of the real reference sample, under small changes of it."""

from dataclasses import replace

import numpy as np
import pytest

from ideos.builder.process.known_redshifts import load_known_sample
from ideos.builder.project.project import load_project
from ideos.pipeline.library.training.cluster import cluster
from ideos.pipeline.library.training.examples import split
from ideos.pipeline.library.training.train import make_templates

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def examples(shared_data):
    project = load_project(shared_data / "reference" / "sources.csv")
    return load_known_sample(project, control=False, jobs=1).examples


def groups(examples):
    amplitudes = cluster([example.rest for example in examples], 28, 6)
    return [{examples[i].source.id for i in np.flatnonzero(group)} for group in amplitudes.T]


def with_two_wrong_redshifts(examples):
    wrong = {"PG1226+023": 0.063, "PG0923+129": 0.192}
    return [replace(e, z=wrong[e.source.id]) if e.source.id in wrong else e for e in examples]


def without_every_fiftieth(examples):
    return [example for index, example in enumerate(examples) if index % 50]


def test_order_of_the_rows_changes_no_group(examples):
    assert groups(examples[::-1]) == groups(examples)


@pytest.mark.parametrize("change", [with_two_wrong_redshifts, without_every_fiftieth])
def test_small_changes_keep_most_groups_and_the_dwarfs(examples, change):
    changed = change(examples)
    after = groups(changed)
    overlap = [max(len(old & new) / len(old | new) for new in after) for old in groups(examples)]
    assert np.median(overlap) > 0.7
    assert "dwarf starburst 1" in make_templates(changed).names


def test_every_fold_has_a_dwarf_starburst(examples):
    for training, _ in split(examples):
        assert "dwarf starburst 1" in make_templates(training).names
