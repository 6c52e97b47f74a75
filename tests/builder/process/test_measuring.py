from dataclasses import replace
from unittest import mock

from ideos.builder.process import measuring
from ideos.builder.runtime.cache import Cache, Runner
from ideos.pipeline.catalog.adopted import final_redshift
from ideos.pipeline.catalog.assess import AssessOptions, assess
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.observables import measure
from ideos.pipeline.verify.records import Verdict
from support.simulated import simulated_source


def entry(number, z, qf, flags=()):
    source = simulated_source(f"{number}_0", seed=number)
    source = replace(source, spectrum=replace(source.spectrum, flags=flags), flags=flags)
    (found,) = assess([source], [Redshift(z_max=4)], Evidence(), AssessOptions())
    return replace(found, verdict=Verdict(rule="irs_only", z_final=z, qf=qf))


def observed(entry, folder):
    return measuring.observe_sources(
        [entry.source], [final_redshift(entry)], Runner(1, Cache(folder))
    )[0]


def test_each_source_gets_what_its_redshift_and_its_unit_allow(tmp_path):
    entries = [entry(1, 0.1, 3), entry(2, 0.1, 1), entry(3, None, 0)]
    entries.append(entry(4, 0.1, 2, ("flux_unit_unknown",)))
    records = [observed(one, tmp_path) for one in entries]
    assert [(r.z_used, bool(r.pah_6_2), bool(r.pah_6_2_ew), bool(r.wise3)) for r in records] == [
        (0.1, True, True, True),
        (0.1, True, True, True),
        (None, False, False, True),
        (0.1, False, True, False),
    ]
    assert ["uncertain_redshift" in r.flags for r in records] == [False, True, False, False]


def test_only_a_source_whose_redshift_changed_is_measured_again(tmp_path):
    for uncertain in (entry(1, 0.1, 1), entry(2, 0.3, 1)):
        observed(uncertain, tmp_path)
    with mock.patch.object(measuring, "measure_observables", wraps=measure.measure) as spy:
        records = [observed(entry(number, 0.1, 3), tmp_path) for number in (1, 2)]
    assert (spy.call_count, [record.z_used for record in records]) == (1, [0.1, 0.1])
    assert not any("uncertain_redshift" in record.flags for record in records)
