"""The accuracy of the observables, as the tests assert it and the benchmark prints it."""

import csv
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

import ideos
from ideos.pipeline.core.features import drude
from ideos.pipeline.core.pixels import scatter
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.library.training.degrade import CASSIS_GRID, add_noise, shift
from ideos.pipeline.observables.measure import measure
from ideos.pipeline.observables.pack import FeaturePack
from ideos.pipeline.observables.record import Observables
from ideos.pipeline.observables.tables import BANDS, LINES
from ideos.pipeline.simulate.galaxy import draw_galaxy
from support.blank_lines import shapes_out_of_fold

EMISSIONS = {emission.column: emission for emission in BANDS + LINES if emission.column}
WIDTHS = ("ew_6_2_local", *(f"{name}_ew" for name in EMISSIONS if name.startswith("pah")))
# The largest median distance, by table, column and least significance.
PUBLISHED = {
    **{("pahfit.csv", name, -np.inf): 0.05 for name in ("pah_6_2", "pah_11_3", "ne2", "ne3")},
    ("pahfit.csv", "pah_7_7", -np.inf): 0.10,
    **{("measurements.csv", name, -np.inf): 0.01 for name in ("wise3", "wise4")},
    **{("measurements.csv", name, -np.inf): 0.03 for name in ("irac4", "mips24")},
    ("measurements.csv", "o4", 5): 0.15,
}
_EVERYWHERE = (
    "pah_6_2",
    "pah_7_7",
    "pah_8_6",
    "pah_11_3",
    "ar2",
    "ar3",
    "s4",
    "ne2",
    "ne3",
    "s3_18",
)
_EVERYWHERE += tuple(f"h2_s{number}" for number in range(1, 6))
# The redshift, the features that are plain in a plot, and those that are absent; model-labelled.
JWST = {
    "NGC7469_total": (0.016317, (*_EVERYWHERE, "ne6", "ne5_24", "o4", "o4_alone"), ()),
    "NGC7469_region1": (
        0.016317,
        (*_EVERYWHERE, "cl2", "fe2_26"),
        ("ne6", "ne5_14", "ne5_24", "o4_alone"),
    ),
    "VV114_NE": (0.020067, _EVERYWHERE, ("ne6", "ne5_14", "ne5_24", "o4_alone")),
}
OTHERS = {
    "ideos/00000003_0.ideos.mrt": 0.05835,
    # The files give no redshifts; an error of 0.001 would be a tenth of a line's width.
    "early_type/ngc1291.dat": 0.003,
    "early_type/ngc1316.dat": 0.006,
    "early_type/ngc1404.dat": 0.006,
    "early_type/ngc2841.dat": 0.002,
}


@dataclass(frozen=True)
class Case:
    spectrum: Spectrum
    z: float
    sample: str
    shape: np.ndarray
    found: Observables

    def measured(self, spectrum, z):
        """An altered copy of its spectrum, out of fold too."""
        return measure(spectrum, z, pack=FeaturePack(self.shape))

    @property
    def snr(self):
        return np.median(self.spectrum.flux) / scatter(self.spectrum.flux)

    @property
    def kind(self):
        flux = self.spectrum.flux
        if self.sample == "agn":
            return "quasar"
        if (self.found.s_9_7 or 0) < -1:
            return "buried nucleus"
        return "early type" if np.median(flux[:40]) > np.median(flux[-140:-80]) else "starburst"


def _rows(path):
    with path.open(encoding="utf-8") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def real_cases(data):
    """Every real IRS spectrum of a galaxy, measured out of fold, by id."""
    listed = {
        name: (data / "reference" / row["file"], float(row["z"]), row["set"])
        for name, row in _rows(data / "reference/sources.csv").items()
    } | {name: (data / name, z, "other") for name, z in OTHERS.items()}
    spectra = {name: (ideos.read_spectrum(path), *more) for name, (path, *more) in listed.items()}
    shapes = shapes_out_of_fold(spectra)
    return {
        name: Case(s, z, sample, shapes[name], measure(s, z, pack=FeaturePack(shapes[name])))
        for name, (s, z, sample) in spectra.items()
    }


def distances(cases, table, column, least_sigma):
    """|ours / theirs - 1| wherever both have a value."""
    pairs = [(cases[name].found.values, row[column]) for name, row in _rows(table).items()]
    return np.array(
        [
            abs(ours[column] / float(theirs) - 1)
            for ours, theirs in pairs
            if float(theirs or 0) and ours[column] is not None
            if ours[column] > least_sigma * ours[f"{column}_err"]
        ]
    )


def significances(cases):
    """By column, value over error in every spectrum that covers it."""
    rows = [case.found.values for case in cases.values()]
    return {
        name: np.array([row[name] / row[f"{name}_err"] for row in rows if row[name] is not None])
        for name in EMISSIONS
    }


def neon_five(cases):
    """The galaxies with [Ne V] 14.3 over 3σ and 24.3 under 2σ, and the AGN with 14.3 over 3σ."""

    def over(case, name, sigmas):
        values = case.found.values
        return None if values[name] is None else values[name] > sigmas * values[f"{name}_err"]

    seen = {name: case for name, case in cases.items() if over(case, "ne5_14", 3)}
    false = [n for n, c in seen.items() if c.sample == "galaxy" and over(c, "ne5_24", 2) is False]
    return false, [name for name, case in seen.items() if case.sample == "agn"]


def residuals(cases):
    """By kind, the median |flux - model| / flux of each spectrum with S/N over 20."""
    found = defaultdict(list)
    for case in cases.values():
        if case.snr > 20:
            parts = case.found.decomposition
            flux = np.interp(parts.wavelength, case.spectrum.wavelength, case.spectrum.flux)
            found[case.kind].append(np.median(np.abs(parts.model / flux - 1)))
    return found


def profile(name, spectrum, z):
    """Jy in each pixel from 1 W/m² in a band or line, normalised by numerical integration."""
    emission, total = EMISSIONS[name], 0
    for part, power in zip(emission.parts, emission.powers, strict=True):
        centre = part.wavelength * (1 + z)
        sigma = spectrum.instrument.line_width(np.array([centre]))[0] / 2.3548
        fine = centre * np.exp(np.sinh(np.linspace(-10, 10, 801)) * 2e-4)
        both = np.r_[fine, spectrum.wavelength]
        line = np.exp(-0.5 * ((both / centre - 1) / sigma) ** 2)
        shape = drude(both / (1 + z), part) if part.width else line
        area = -np.trapezoid(shape[: len(fine)] * 1e-26, 2.99792458e14 / fine)
        total = total + shape[len(fine) :] / area * power / sum(emission.powers)
    return total


def pooled(by_column):
    return np.concatenate(list(by_column.values()))


def injection_pulls(cases, snr, count, seed=0):
    """By column, (measured - true) / error, with features and noise added to real spectra.

    The truth is what was put in, up to ten times the error, plus what the spectrum had before.
    The error of that cancels, so it is taken out of the new one.
    """
    random, pulls = np.random.default_rng([seed, snr]), defaultdict(list)
    clear = [case for case in cases.values() if case.snr > (50 if case.kind == "quasar" else 20)]
    for index in np.resize(random.permutation(len(clear)), count):
        case = clear[index]
        spectrum, z, before = case.spectrum, case.z, case.found.values
        bare = Spectrum(spectrum.wavelength, spectrum.flux)
        noisy = add_noise(bare, snr, random)
        names = [name for name in EMISSIONS if before[name] is not None]
        added, flux = {}, noisy.flux
        for name in names:
            shape = profile(name, spectrum, z)
            added[name] = random.uniform(0, 10) / np.linalg.norm(shape / noisy.error)
            flux = flux + added[name] * shape
        after = case.measured(replace(noisy, flux=flux), z).values
        for name in names:
            if after[name] is not None:
                error, shared = after[f"{name}_err"], before[f"{name}_err"]
                own = max(error**2 - shared**2, error**2 / 4) ** 0.5
                pulls[name].append((after[name] - before[name] - added[name]) / own)
    return {name: np.array(values) for name, values in pulls.items()}


def _bump(rest, centre, width):
    return np.exp(-0.5 * (np.log(rest / centre) / width) ** 2)


def bare_continuum(random, kind, rest):
    """A simulated quasar or buried nucleus with no band or line, not made of the model's shapes."""
    if random.random() < 0.5:
        galaxy = draw_galaxy(random, "quasar" if kind == "quasar" else "obscured")
        flux = replace(galaxy, bands=0 * galaxy.bands).resolved_flux(rest)
    else:
        centre = random.uniform(9.8, 10.8) if kind == "quasar" else random.uniform(9.6, 9.9)
        silicate = _bump(rest, centre, random.uniform(0.09, 0.13))
        silicate += random.uniform(0.3, 0.6) * _bump(rest, 18, random.uniform(0.12, 0.2))
        if kind == "quasar":
            flux = rest ** random.uniform(0.3, 1.5) * (1 + random.uniform(0.1, 1) * silicate)
        else:
            flux = rest ** random.uniform(1, 2.5) * np.exp(-random.uniform(1.5, 4) * silicate)
    if kind == "quasar":
        return flux
    ices = _bump(rest, 6.0, 0.035) + 0.5 * _bump(rest, 6.85, 0.013) + 1.5 * _bump(rest, 3.05, 0.05)
    return flux * np.exp(-random.uniform(0, 0.6) * ices)


def false_detections(kind, count, seed=0):
    """By column, value / error in bare continua at z from 0 to 2 and S/N from 5 to 100."""
    random, found = np.random.default_rng(seed), defaultdict(list)
    for _ in range(count):
        z, snr = 2 * random.random() ** 2, 5 * 20 ** random.random()
        flux = bare_continuum(random, kind, CASSIS_GRID / (1 + z))
        values = measure(add_noise(Spectrum(CASSIS_GRID, flux), snr, random), z).values
        for name in EMISSIONS:
            if values[name] is not None:
                found[name].append(values[name] / values[f"{name}_err"])
    return {name: np.array(values) for name, values in found.items()}


def shifted(cases, redshifts=(0.5, 1.0, 1.5, 2.0), every=1):
    """The nearby galaxies moved out: by column, the change over its error; and the classes.

    A class is the same, masked, changed where it is flagged as uncertain, or changed.
    """
    pulls, classes = defaultdict(list), defaultdict(int)
    for case in [case for case in cases.values() if case.sample == "galaxy"][::every]:
        near = case.found
        for z in redshifts:
            far = case.measured(shift(case.spectrum, case.z, z), z)
            for name in (*WIDTHS, "s_9_7"):
                if None not in (near.values[name], far.values[name]):
                    error = np.hypot(near.values[f"{name}_err"], far.values[f"{name}_err"])
                    pulls[name].append((far.values[name] - near.values[name]) / error)
            if None in (near.mir_class, far.mir_class):
                classes["masked"] += 1
            elif near.mir_class == far.mir_class:
                classes["same"] += 1
            else:
                classes[
                    "changed but flagged"
                    if "class_uncertain" in near.flags + far.flags
                    else "changed"
                ] += 1
    return {name: np.array(values) for name, values in pulls.items()}, classes
