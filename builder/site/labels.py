"""Columns in words, as axes and menus name them."""

from ideos.pipeline.catalog.observable_columns import LABELS
from ideos.pipeline.observables.tables import BANDS, CONTINUUM_POINTS, FILTERS

_WORDS = {
    **LABELS,
    **{f"{b.column}_ew": f"{b.label} equivalent width" for b in BANDS if b.column},
    **{name: f"Continuum at rest {at:g} µm" for name, at in CONTINUUM_POINTS.items()},
    **{name: f"Synthetic {label}" for name, (label, _) in FILTERS.items()},
    "ew_6_2_local": "Equivalent width at 6.2 µm",
    "tau_9_7": "Optical depth at 9.7 µm",
    "mir_class": "Class",
    "z_used": "Redshift of the measurements",
    "chi2_reduced": "Reduced χ² of the decomposition",
    "distance_mpc": "Luminosity distance",
    "observable_flags": "Flags of the observables",
    "z_final": "Redshift",
    "z_source": "Paper’s code for the origin",
    "z_origin": "Origin of the redshift",
    "qf": "Quality flag",
    "z_ned": "Literature redshift",
    "z_type": "Type of the literature redshift",
    "z_irs": "MCPL redshift",
    "z_irs_alt": "Secondary MCPL redshift",
    "alt_rank": "Rank of the secondary peak",
    "gamma": "MCPL’s γ",
    "r_ratio": "MCPL’s R",
    "a_param": "MCPL’s A",
    "p_005": "Chance of an MCPL outlier",
    "p_05": "Chance of a gross MCPL outlier",
    "z_post": "Posterior redshift",
    "p_post_outlier": "Chance of a posterior outlier",
    "p_random": "Chance of a random match",
    "ra": "Right ascension",
    "dec": "Declination",
    "snr": "Signal-to-noise ratio",
    "n_rogue": "Rogue pixels",
    "kind": "Kind of spectrum",
    "p_galactic": "Chance of a Galactic object",
}


def column_label(name: str) -> str:
    """``[Ne II] 12.81`` for ``ne2``."""
    if name.endswith("_err"):
        return f"Error of {column_label(name.removesuffix('_err'))}"
    return _WORDS.get(name, name.capitalize())
