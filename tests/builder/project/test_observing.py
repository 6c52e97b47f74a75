from dataclasses import replace

from ideos.builder.project.observing import observe_entries
from ideos.builder.runtime.cache import Cache, Runner
from ideos.pipeline.catalog.assess import AssessOptions, assess
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.verify.records import Verdict
from support.simulated import simulated_source


def entry(number, z, qf, flags=()):
    source = replace(simulated_source(f"{number}_0", seed=number), flags=flags)
    (found,) = assess([source], [Redshift(z_max=4)], Evidence(), AssessOptions())
    return replace(found, verdict=Verdict(rule="irs_only", z_final=z, qf=qf))


def test_each_source_gets_what_its_redshift_and_its_unit_allow(tmp_path):
    entries = [entry(1, 0.1, 3), entry(2, 0.1, 1), entry(3, None, 0)]
    entries.append(entry(4, 0.1, 2, ("flux_unit_unknown",)))
    records, _ = observe_entries(entries, Runner(1, Cache(tmp_path)))
    assert [(r.z_used, bool(r.pah_6_2), bool(r.pah_6_2_ew), bool(r.wise3)) for r in records] == [
        (0.1, True, True, True),
        (0.1, True, True, True),
        (None, False, False, True),
        (0.1, False, True, False),
    ]
    assert ["uncertain_redshift" in r.flags for r in records] == [False, True, False, False]


def test_only_a_source_whose_redshift_changed_is_measured_again(tmp_path):
    runner = Runner(1, Cache(tmp_path))
    assert observe_entries([entry(1, 0.1, 1), entry(2, 0.3, 1)], runner)[1] == 2
    records, measured = observe_entries([entry(1, 0.1, 3), entry(2, 0.1, 3)], runner)
    assert (measured, [record.z_used for record in records]) == (1, [0.1, 0.1])
    assert not any("uncertain_redshift" in record.flags for record in records)
