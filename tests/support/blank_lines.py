"""Tests of the observables' errors where the answer is known on real spectra."""

from collections import namedtuple

import numpy as np

from ideos.pipeline.core.features import FEATURES, MINOR_FEATURES, Feature
from ideos.pipeline.observables.measure import measure
from ideos.pipeline.observables.pack import FeaturePack
from ideos.pipeline.observables.tables import LINES, Emission
from ideos.pipeline.observables.training import learned_shape, lesson_of

FOLDS = 5
ORDERS = ("SL2", "SL1", "LL2", "LL1")
SNR_BINS = {"S/N under 10": (0, 10), "S/N 10 to 30": (10, 30), "S/N over 30": (30, np.inf)}
# Real lines that the model lacks are no blanks either: [Mg VII], [Mg V], [Ni II], [Na III], [Ar V],
# [Mg V], [P III], [Ar III], [Fe II] and [Fe II].
UNFITTED = (5.503, 5.610, 6.636, 7.318, 13.102, 13.521, 17.885, 21.83, 24.519, 35.349)
TAKEN = np.array([f.wavelength for f in FEATURES + MINOR_FEATURES if not f.width] + [*UNFITTED])

Blank = namedtuple("Blank", "ratio rest order snr sample")


def shapes_out_of_fold(listed):
    """By id, the bands' shape as learned without that object. ``listed``: (spectrum, z, sample)."""
    galaxies = sorted(name for name, (*_, sample) in listed.items() if sample == "galaxy")
    lessons = {name: lesson_of(*listed[name][:2]) for name in galaxies}
    shapes = dict.fromkeys(listed, learned_shape(lessons.values()))
    for fold in range(FOLDS):
        held = galaxies[fold::FOLDS]
        shapes |= dict.fromkeys(held, learned_shape(lessons[n] for n in galaxies if n not in held))
    return shapes


def blank_wavelengths(spectrum, z, random, spacing):
    """Rest wavelengths about ``spacing`` apart in ln λ, and over a line's width from any line."""
    low, high = np.log(spectrum.wavelength[[0, -1]])
    starts = np.arange(low, high, spacing)
    observed = np.exp(starts + random.uniform(0, spacing))
    distance = np.abs(np.log(observed[:, None] / (1 + z) / TAKEN)).min(axis=1)
    return observed[distance > np.maximum(spectrum.instrument.line_width(observed), 0.004)] / (
        1 + z
    )


def blank_lines(cases, rounds, seed=0, spacing=0.16):
    """Value over error of lines that are fitted, along with the real ones, where none is."""
    random, found = np.random.default_rng(seed), []
    for case in cases:
        for _ in range(rounds):
            places = blank_wavelengths(case.spectrum, case.z, random, spacing)
            blanks = [Feature(f"blank {i}", at, "ionic") for i, at in enumerate(places)]
            lines = tuple(Emission(one.name, "", (one,), (1.0,)) for one in blanks)
            values = measure(
                case.spectrum, case.z, pack=FeaturePack(case.shape, LINES + lines)
            ).values
            orders = case.spectrum.instrument.pieces(places * (1 + case.z))
            found += [
                Blank(
                    values[b.name] / values[f"{b.name}_err"],
                    b.wavelength,
                    order,
                    case.snr,
                    case.sample,
                )
                for b, order in zip(blanks, orders, strict=True)
                if b.name in values
            ]
    return Blank(*map(np.array, zip(*found, strict=True)))


def by_order_and_snr(blanks):
    """The ratios by the IRS's order and the spectrum's S/N."""
    return {
        (order, label): blanks.ratio[
            (blanks.order == i) & (blanks.snr >= low) & (blanks.snr < high)
        ]
        for i, order in enumerate(ORDERS)
        for label, (low, high) in SNR_BINS.items()
    }


def beside(blanks, wavelength, reach=0.04):
    """The ratios of the blanks near a rest wavelength."""
    return blanks.ratio[np.abs(np.log(blanks.rest / wavelength)) < reach]


def rms(ratios):
    """The scatter about zero, so that a bias counts too."""
    return float(np.sqrt(np.mean(ratios**2)))
