import pytest

from ideos.pipeline.core.redshifts import agree
from ideos.pipeline.counterparts.literature import summarise
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.measure import measure
from ideos.pipeline.inputs.records import Observation
from ideos.pipeline.sample.merge import Group, make_source
from ideos.pipeline.simulate.history import epochs
from ideos.pipeline.verify import STATUSES, verify
from support.assessed import eye

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def verdicts():
    """Each target of the demo's second release, with its verdict."""
    library, survey = load_library(), epochs(200)[1]
    reviews = {decision.id: eye(decision.z) for decision in survey.decisions}
    found = []
    for target in survey.targets:
        observations = tuple(Observation(*parts) for parts in target.observations())
        source = make_source(Group(target.observation_id(), observations))
        redshift, known = measure(source.spectrum, library), summarise(target.measurements())
        found.append((target, verify(redshift, known, review=reviews.get(source.id))))
    return found


def test_the_demo_shows_every_status(verdicts):
    assert {verdict.status for _, verdict in verdicts} == set(STATUSES)


def test_the_demo_calls_no_wrong_redshift_reliable(verdicts):
    reliable = [(target, verdict) for target, verdict in verdicts if verdict.qf >= 2]
    assert len(reliable) > 150
    assert [t.name for t, verdict in reliable if not agree(verdict.z_final, t.z)] == []
