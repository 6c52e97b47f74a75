"""The weighing of a source's evidence, on made-up fits."""

from dataclasses import replace

import pytest
from astropy.coordinates import SkyCoord

from ideos.pipeline.catalog.assess import AssessOptions, assess
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.counterparts.records import Candidate
from ideos.pipeline.counterparts.simbad.table import SimbadObject, SimbadTable
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.foreground.places import galactic_latitude
from ideos.pipeline.sample.select import SelectionRules
from ideos.pipeline.verify.records import Decision
from support.simulated import simulated_source

BASE = simulated_source()
HIGH, PLANE, LMC = (150.0, 2.0), (308.17, 41.24), (82.0, -68.0)


def fit(z, p_outlier, p_galactic, kind="galaxy", flags=()):
    return Redshift(
        z_max=4, z_irs=z, z_irs_err=5e-4, p_005=p_outlier, z_post=z, z_post_err=5e-4,
        p_post_outlier=p_outlier, p_galactic=p_galactic, kind=kind, flags=flags,
    )  # fmt: skip


GALAXY, QUASAR, NOISE = fit(0.3, 1e-4, 1e-4), fit(1.0, 0.4, 0.02), fit(1.0, 0.9, 0.4)
STAR, FAINT = fit(0.4, 0.999, 0.999, "star"), fit(0.4, 0.9, 0.7, "star")
CLOUD = fit(0.0, 1e-4, 0.6, "interstellar", ("near_zero",))
NEARBY = fit(0.0016, 1e-4, 0.02, flags=("near_zero",))


def source(number=0, at=HIGH, **header):
    ra, dec = at[0] + number / 100, at[1]
    own = replace(BASE.observations[0], id=f"{number}_0", ra=ra, dec=dec, **header)
    return replace(BASE, id=own.id, ra=ra, dec=dec, observations=(own,))


def judged(pairs, evidence=None, **rules):
    sources, fits = zip(*pairs, strict=True)
    return assess(sources, fits, evidence or Evidence(), AssessOptions(), SelectionRules(**rules))


def outcome(one, redshift, evidence=None, **rules):
    (entry,) = judged([(one, redshift)], evidence, **rules)
    is_doubtful = entry.screening.outcome != "galaxy"
    assert ("maybe_galactic" in entry.flags) == is_doubtful
    assert not (is_doubtful and entry.verdict.qf >= 2)
    return entry.screening.reason or entry.screening.outcome


@pytest.mark.parametrize(
    ("redshift", "header", "expected"),
    [
        (STAR, {}, "galactic"),
        (STAR, {"at": LMC}, "local_group"),
        (STAR, {"z": 0.3}, "doubtful"),
        (STAR, {"z": 0.00005}, "galactic"),
        (STAR, {"distance_mpc": 17.0}, "doubtful"),
        (FAINT, {}, "doubtful"),
        (FAINT, {"z": 0.3}, "galaxy"),
        (FAINT, {"at": PLANE}, "galactic"),
        (NOISE, {}, "galaxy"),
        (NOISE, {"moving": True}, "solar_system"),
        (NOISE, {"simbad_name": "HD 16743"}, "galactic"),
        (NOISE, {"simbad_name": "V* BL Lac"}, "doubtful"),
        (NOISE, {"name": "NGC 7293", "no_ned_redshift": True}, "galactic"),
        (NOISE, {"name": "NGC 7293"}, "galaxy"),
        (NOISE, {"at": LMC}, "doubtful"),
        (NOISE, {"at": LMC, "z": 1.2}, "galaxy"),
        (NOISE, {"at": LMC, "z": 0.0009}, "local_group"),
        (QUASAR, {"at": LMC}, "galaxy"),
        (QUASAR, {"simbad_name": "V* BL Lac"}, "galaxy"),
        (GALAXY, {"at": PLANE, "simbad_name": "* alf Lyr"}, "galaxy"),
        (CLOUD, {}, "doubtful"),
        (CLOUD, {"z": 0.00003}, "doubtful"),
        (CLOUD, {"z": -0.0008}, "galaxy"),
        (CLOUD, {"at": PLANE}, "galactic"),
        (NEARBY, {}, "doubtful"),
        (NEARBY, {"z": 0.0015}, "galaxy"),
    ],
)
def test_spectrum_header_and_position_together(redshift, header, expected):
    assert outcome(source(**header), redshift) == expected


@pytest.mark.parametrize(
    ("redshift", "path", "values", "expected"),
    [
        (NOISE, "* > Y*O > TT*", {}, "galactic"),
        (NOISE, "* > Y*O?", {}, "doubtful"),
        (NOISE, "* > SN*", {}, "galaxy"),
        (NOISE, "IR", {}, "galaxy"),
        (CLOUD, "ISM > HII", {}, "galactic"),
        (CLOUD, "ISM > HII", {"z": 0.003}, "galaxy"),
        (CLOUD, "G", {}, "galaxy"),
        (STAR, "G", {}, "doubtful"),
        (QUASAR, "*", {}, "doubtful"),
        (QUASAR, "*", {"parallax": 0.3, "parallax_err": 0.2}, "doubtful"),
        (QUASAR, "*", {"parallax": 30, "parallax_err": 0.2}, "galactic"),
        (GALAXY, "*", {"parallax": 30, "parallax_err": 0.2}, "galaxy"),
    ],
)
def test_simbad(redshift, path, values, expected):
    one = SimbadObject("SIM 1", *HIGH, path.split()[-1], path, **values)
    assert outcome(source(), redshift, Evidence(simbad=SimbadTable({HIGH: (one,)}))) == expected


@pytest.mark.parametrize(("kind", "expected"), [("G", "galaxy"), ("!PN", "galactic")])
def test_a_catalogued_type(kind, expected):
    listed = Candidate(name="SIM 1", ra=HIGH[0], dec=HIGH[1], kind=kind, origin="table")
    assert outcome(source(), CLOUD, Evidence(counterparts=[listed])) == expected


@pytest.mark.parametrize(
    ("others", "expected"),
    [([STAR] * 20, "set_aside"), ([STAR] * 2, "doubtful"), ([STAR, GALAXY] * 10, "doubtful")],
)
def test_clear_sources_speak_for_a_programme_that_is_not_mixed(others, expected):
    fits = [FAINT, QUASAR, *others]
    faint, quasar, *_ = judged((source(i, programme=7), one) for i, one in enumerate(fits))
    assert faint.screening.outcome == expected
    assert ("of programme 7" in faint.screening.evidence) == (expected == "set_aside")
    assert not quasar.is_set_aside


def decided(*words):
    return Evidence(
        decisions={
            key: [
                Decision(id=key, reviewer=f"Reviewer {i}", galactic=g) for i, g in enumerate(said)
            ]
            for key, *said in words
        }
    )


def test_the_curator_overrules_either_way():
    one = source(programme=7, name="SIM 1")
    assert outcome(one, STAR, extragalactic=("sim1",)) == "galaxy"
    assert outcome(one, STAR, extragalactic_programmes=(7,)) == "galaxy"
    assert outcome(one, GALAXY, galactic=("0_0",), extragalactic_programmes=(7,)) == "galactic"
    assert outcome(one, STAR, set_aside=False) == "doubtful"
    assert outcome(one, CLOUD, decided(("0_0", False))) == "galaxy"
    assert outcome(one, GALAXY, decided(("programme 7", True))) == "galactic"
    assert outcome(one, STAR, decided(("programme 7", True), ("0_0", False))) == "galaxy"
    assert outcome(one, STAR, decided(("0_0", False, True))) == "doubtful"
    with pytest.raises(ValueError, match="is in galactic too"):
        SelectionRules(galactic=("a",), extragalactic=("a",))


@pytest.mark.parametrize("position", [HIGH, PLANE, LMC])
def test_galactic_latitude(position):
    expected = SkyCoord(*position, unit="deg").galactic.b.deg
    assert galactic_latitude(*position) == pytest.approx(expected, abs=1e-3)
