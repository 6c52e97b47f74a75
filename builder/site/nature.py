"""What kind of galaxy a source is, in words, and which of its features are worth a label."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from ideos.builder.release.schema import StoredObservables
from ideos.builder.site.observables import SIGMAS
from ideos.pipeline.core.features import Feature
from ideos.pipeline.observables.tables import BANDS, LINES


class Nature(NamedTuple):
    """A few words, and a sentence or two on what in the spectrum they stand for."""

    name: str
    meaning: str


CLASSES = {
    "1A": Nature(
        "Continuum-dominated",
        "Weak PAH bands and little absorption, as in most AGN and some dwarf galaxies.",
    ),
    "1B": Nature(
        "Mixed", "Moderate PAH bands, on a continuum from old stars, warm dust or an AGN."
    ),
    "1C": Nature("Star-forming", "Strong PAH bands and little absorption."),
    "2A": Nature(
        "Obscured continuum source", "Weak PAH bands and silicate absorption, as in obscured AGN."
    ),
    "2B": Nature(
        "Obscured and mixed", "Moderate PAH bands on a continuum, with silicate absorption."
    ),
    "2C": Nature("Obscured star-forming", "Strong PAH bands, with silicate absorption."),
    "3A": Nature(
        "Buried nucleus", "Deep silicate absorption and weak PAH bands: dust hides what powers it."
    ),
    "3B": Nature("Buried nucleus with star formation", "Deep silicate absorption, and PAH bands."),
    "3C": Nature("Deeply obscured star-forming", "Strong PAH bands and deep silicate absorption."),
}

_STARLIGHT = Nature(
    "Dominated by starlight", "A falling spectrum with weak PAH bands, as of old stars."
)
_STELLAR_SLOPE = 0.6  # of rest 15 to 5.5 µm: ellipticals have about 0.3, and quasars over 1
_SURE = 5  # σ, of a line that is put into words


def nature(observables: StoredObservables | None, flags: Collection[str]) -> Nature | None:
    """What the source's class says of it, with the doubts; None if it has no class."""
    if observables is None or (kind := str(observables.values.get("mir_class"))) not in CLASSES:
        return None
    values: Mapping[str, Any] = observables.values
    blue, red = values.get("cont_5_5"), values.get("cont_15")
    falls = "blue_continuum" in flags or (blue and red is not None and red < _STELLAR_SLOPE * blue)
    is_stellar = kind == "1A" and falls
    name, meaning = _STARLIGHT if is_stellar else CLASSES[kind]
    doubt = next(
        (text for flag, text in _DOUBTS.items() if flag in {*observables.flags, *flags}), ""
    )
    if not doubt and kind[1] != "A" and not _is_over(values, "ew_6_2_local", SIGMAS):
        doubt = "But the class rests on a 6.2 µm band that is under 3σ."
    remarks = [f"Class {kind}.", meaning, doubt]
    if not doubt and "class_uncertain" in observables.flags:
        remarks.append("It lies near the edge of its class.")
    if not doubt and _is_over(values, "ne5_14", _SURE) and _is_over(values, "ne5_24", SIGMAS):
        remarks.append("Both [Ne V] lines are detected, a sign of an AGN.")
    return Nature(f"Perhaps {name.lower()}" if doubt else name, " ".join(filter(None, remarks)))


_DOUBTS = {
    "maybe_galactic": "But it may not be a galaxy at all.",
    "uncertain_redshift": "But the class rests on an uncertain redshift.",
    "rest_frame": "But the spectrum seems to be in the rest frame already.",
    "poor_fit": "But the class rests on a poor fit.",
}


def detected_features(observables: StoredObservables | None) -> list[dict[str, Any]]:
    """The bands and lines over 3σ, as a plot marks them. A blend is named as one."""
    values = observables.values if observables else {}
    return [
        marker(one.parts[0]) | {"name": one.label, "wavelength": one.wavelength}
        for one in (*BANDS, *LINES)
        if one.column and _is_over(values, one.column, SIGMAS)
    ]


def hydrogen_features(observables: StoredObservables | None) -> list[dict[str, Any]]:
    """Every H₂ line if one is the strongest of all lines; otherwise those that are detected."""
    values: Mapping[str, Any] = observables.values if observables else {}
    found = [line for line in LINES if line.column and _is_over(values, line.column, SIGMAS)]
    strongest = max(found, key=lambda line: values[line.column or ""], default=None)
    lines = LINES if strongest and strongest.parts[0].kind == "h2" else found
    return [marker(line.parts[0]) for line in lines if line.parts[0].kind == "h2"]


def marker(feature: Feature) -> dict[str, Any]:
    """A feature as the scripts take it. A line that is measured in a blend bears its name."""
    name = next((line.label for line in LINES if line.parts[0] == feature), feature.name)
    return {"name": name, "wavelength": feature.wavelength, "kind": feature.kind}


def _is_over(values: Mapping[str, Any], name: str, sigmas: float) -> bool:
    value, error = values.get(name), values.get(f"{name}_err")
    return bool(value and error and value >= sigmas * error)
