from dataclasses import replace
from types import SimpleNamespace

import pytest

from ideos.builder.site.nature import detected_features, hydrogen_features, nature
from ideos.builder.site.verdict import plain_verdict
from support.website import entry


def observed(mir_class=None, flags=(), **sigmas):
    errors = {f"{name}_err": 1.0 for name in sigmas}
    return SimpleNamespace(values={"mir_class": mir_class, **sigmas, **errors}, flags=flags)


@pytest.mark.parametrize(
    ("observables", "flags", "name"),
    [
        (observed("3B", ew_6_2_local=9), (), "Buried nucleus with star formation"),
        (observed("1C", ew_6_2_local=2), (), "Perhaps star-forming"),
        (observed("1A", ["uncertain_redshift"]), (), "Perhaps continuum-dominated"),
        (observed("1A", cont_5_5=9, cont_15=3), (), "Dominated by starlight"),
        (observed("1A"), ["blue_continuum"], "Dominated by starlight"),
        (observed(), (), None),
    ],
)
def test_a_kind_claims_no_more_than_was_measured(observables, flags, name):
    found = nature(observables, flags)
    assert (found and found.name) == name


def test_an_agn_is_named_only_on_both_neon_lines():
    assert "sign of an AGN" in nature(observed("1A", ne5_14=9, ne5_24=4), ()).meaning
    assert "sign of an AGN" not in nature(observed("1A", ne5_14=9, ne5_24=2), ()).meaning


def test_labels_go_to_what_is_detected_and_to_all_of_a_dominant_h2():
    def names(features):
        return [feature["name"] for feature in features]

    usual = observed(ne2=20, o4=4, ne5_14=2.9, h2_s2=5)
    assert names(detected_features(usual)) == ["[Ne II]", "[O IV] + [Fe II]", "H₂ S(2)"]
    assert names(hydrogen_features(usual)) == ["H₂ S(2)"]
    assert len(hydrogen_features(observed(ne2=4, h2_s1=20))) == 8


def test_a_weak_match_that_the_spectrum_points_to_is_not_denied():
    weak = entry("1_0", "A", 0.1, known=0.1, p_outlier=0.6)
    assert "weak_match" in weak.verdict.flags
    said = plain_verdict(weak, ["weak_match"]) + " ".join(weak.verdict.reasoning)
    assert "would not have given" not in said
    elsewhere = replace(weak, redshift=replace(weak.redshift, z_irs=0.7, z_post=0.7))
    assert "would not have given" in plain_verdict(elsewhere, ["weak_match"])
