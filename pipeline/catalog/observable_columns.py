"""The columns of the ``observables`` table, derived from the tables of what is measured."""

from collections.abc import Iterator
from dataclasses import replace

from ideos.pipeline.catalog.columns import COLUMN, LITERATURE_Z, Column, Schema
from ideos.pipeline.observables.record import OBSERVABLE_FLAGS
from ideos.pipeline.observables.tables import BANDS, BLEND_PARTS, CONTINUUM_POINTS, FILTERS, LINES

__all__ = ["LABELS", "MEASURED", "OBSERVABLES", "OBSERVABLE_FLAGS"]

# A short name for each value that has an error, as a page would print it.
LABELS = {
    **{band.column: band.label for band in BANDS if band.column},
    **{f"{band.column}_ew": f"{band.label} EW" for band in BANDS if band.column},
    **{
        line.column: f"{line.label} {line.wavelength:.{3 - len(line.parts)}f}"
        for line in LINES
        if line.column
    },
    **{name: f"{part.name} {part.wavelength:.2f}" for name, part in BLEND_PARTS.items()},
    **{name: f"Rest {wavelength:g} µm" for name, wavelength in CONTINUUM_POINTS.items()},
    **{name: label for name, (label, _) in FILTERS.items()},
    "ew_6_2_local": "Local 6.2 µm EW",
    "s_9_7": "Silicate strength",
    "tau_9_7": "τ(9.7 µm)",
}

_FLUX, _WIDTH = "phot.flux;spect.line", "spect.line.eqWidth"
_BAND_UCDS = {8: "em.IR.4-8um", 15: "em.IR.8-15um", 30: "em.IR.15-30um"}


def _measured(
    name: str, ucd: str, description: str, unit: str | None, format: str = ".5g"
) -> tuple[Column, Column]:
    return (
        Column(name, "float", ucd, description, format, unit),
        Column(
            f"{name}_err", "float", f"stat.error;{ucd}", f"1-sigma error of {name}", ".3g", unit
        ),
    )


def _columns() -> Iterator[Column]:
    yield COLUMN["id"]
    yield Column("z_used", "float", "src.redshift", "Redshift of the measurements", LITERATURE_Z)
    text = "Class: 1 to 3 by silicate strength, A to C by ew_6_2_local"
    yield Column("mir_class", "str", "src.class", text)
    text = "Rest equivalent width of the 6.2 um band over a local continuum, without its wings"
    yield from _measured("ew_6_2_local", _WIDTH, text, "um", ".4g")
    text = "Silicate strength, ln(flux / continuum) near 9.7 um; negative in absorption"
    yield from _measured("s_9_7", "spect.index", text, None, ".4g")
    for band in BANDS:
        if band.column:
            text = f"Flux of the {band.label} um band, as observed"
            yield from _measured(band.column, _FLUX, text, "W / m2")
            text = f"Rest equivalent width of the whole {band.label} um band"
            yield from _measured(f"{band.column}_ew", _WIDTH, text, "um", ".4g")
    for line in LINES:
        if line.column:
            text = f"Flux of {LABELS[line.column].replace('₂', '2')} um, as observed"
            text += f"; {line.note}" if line.note else ""
            yield from _measured(line.column, _FLUX, text, "W / m2")
    for name, wavelength in CONTINUUM_POINTS.items():
        text = f"Observed flux density at rest {wavelength:g} um, without lines"
        yield from _measured(name, "phot.flux.density;spect.continuum", text, "Jy")
    for name, (label, wavelength) in FILTERS.items():
        ucd = next(ucd for end, ucd in _BAND_UCDS.items() if wavelength < end)
        text = f"Synthetic flux density in {label}, observed frame, AB convention"
        yield from _measured(name, f"phot.flux.density;{ucd}", text, "Jy")
    text = "Optical depth of the fitted continuum's silicates at 9.7 um; negative in emission"
    yield from _measured("tau_9_7", "phys.absorption.opticalDepth", text, None, ".4g")
    yield Column("chi2_reduced", "float", "stat.fit.chi2", "Reduced chi-squared of the fit", ".3g")
    yield COLUMN["flags"]
    for name in BLEND_PARTS:
        text = f"Flux of {LABELS[name].replace('α', '-alpha')} um alone, at high resolution only"
        yield from _measured(name, _FLUX, text, "W / m2")
    yield from (COLUMN[name] for name in ("name", "ra", "dec"))
    text = "Luminosity distance: the source table's, or else that of z_used in Planck18"
    yield Column("distance_mpc", "float", "pos.distance", text, ".5g", "Mpc")


OBSERVABLES = Schema(
    "observables",
    "Band and line fluxes, photometry, silicate strength and class, one row per source",
    tuple(_columns()),
)


_Z_FROM = Column("z_from", "str", "meta.code;src.redshift", "Origin of z_used: given or measured")
# The table of `ideos measure`, which has no catalog beside it to say where a redshift came from.
MEASURED = replace(
    OBSERVABLES, columns=(*OBSERVABLES.columns[:2], _Z_FROM, *OBSERVABLES.columns[2:])
)
