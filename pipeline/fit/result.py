"""The settings of a redshift measurement and what it returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.pixels import uncertainty
from ideos.pipeline.core.plot import draw, spectrum_axes
from ideos.pipeline.core.spectrum import Floats, Spectrum

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Z_MAX_RANGE = (0.1, 7.0)

FIT_FLAGS = {
    "little_coverage": "The spectrum covers less than a factor of two in wavelength.",
    "grid_edge": "The redshift lies at an end of the range searched.",
    "close_second": "A second redshift fits nearly as well.",
    "no_features": "No template fits clearly better than a featureless continuum.",
    "estimators_disagree": "z_irs and z_post differ by more than 0.005 (1 + z).",
    "blue_continuum": "The continuum is stellar, so early-type templates were used.",
    "rogue_pixels": "Deviant pixels were ignored, enough of them to matter to the redshift.",
    "errors_estimated": "Errors were absent or unlike the scatter, and were estimated from it.",
    "uncalibrated": "The probabilities and errors are not proven for this instrument.",
    "near_zero": "The redshift cannot be told from that of the Galaxy and the Local Group.",
    "not_fitted": "Too few usable pixels to measure a redshift.",
}


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    """How redshifts are measured.

    Attributes:
        z_max: Upper end of the search.
        calibration: Whose relation turns A into ``p_005``, ``p_05`` and ``z_irs_err``.
    """

    z_max: float = 4.0
    calibration: Literal["library", "paper"] = "library"

    def __post_init__(self) -> None:
        low, high = Z_MAX_RANGE
        if not low <= self.z_max <= high:
            raise IdeosError(f"z_max: expected a value from {low} to {high}, got {self.z_max}")
        if self.calibration not in ("library", "paper"):
            raise IdeosError(
                f"calibration: expected 'library' or 'paper', got {self.calibration!r}"
            )


@dataclass(frozen=True)
class Peak:
    """A candidate redshift and its share, 0 to 1, of Q(z) or of the posterior."""

    z: float
    share: float


@dataclass(frozen=True, eq=False)
class Model:
    """The best template at one redshift, times the fitted continuum.

    Attributes:
        flux: (N,) Jy, on the pixels of ``spectrum``.
        spectrum: What was fitted: sorted, stitched, and without unusable pixels. A build keeps it
            with the source instead.
    """

    z: float
    template: str
    flux: Floats = field(repr=False)
    spectrum: Spectrum | None = field(default=None, repr=False)

    @property
    def wavelength(self) -> Floats:
        """(N,) µm."""
        return self._fitted().wavelength

    @property
    def residuals(self) -> Floats:
        """(N,) the spectrum less the model, Jy."""
        return self._fitted().flux - self.flux

    @property
    def normalised_residuals(self) -> Floats:
        """(N,) the residuals over the errors or, if there are none, over the spectrum's scatter."""
        return self.residuals / uncertainty(self._fitted())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the model on the spectrum with matplotlib."""
        ax = self._fitted().plot(ax)
        label = f"{self.template} at z = {self.z:.4f}"
        draw(ax, self.wavelength, self.flux, color="C3", alpha=0.8, label=label)
        ax.legend(frameon=False)
        return ax

    def _fitted(self) -> Spectrum:
        if self.spectrum is None:
            raise IdeosError("this model does not carry its spectrum")
        return self.spectrum

    def __repr__(self) -> str:
        return f"<Model: {self.template} at z = {self.z:.4f}, {len(self.flux)} pixels>"


@dataclass(frozen=True, eq=False)
class Curves:
    """Q(z) and the posterior, (M,) each and summing to 1, on a grid uniform in ln(1+z)."""

    start: float
    step: float
    q: Floats = field(repr=False)
    posterior: Floats = field(repr=False)

    @property
    def z(self) -> Floats:
        """(M,) the grid's redshifts."""
        return np.expm1(self.start + self.step * np.arange(len(self.q)))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw both curves, each over its maximum, with matplotlib."""
        ax = spectrum_axes(ax)
        for label, curve in (("Q(z)", self.q), ("Posterior", self.posterior)):
            ax.plot(self.z, curve / (curve.max() or 1), label=label, linewidth=1)
        ax.set(xlabel="Redshift", ylabel="Relative height")
        ax.legend(frameon=False)
        return ax


@dataclass(frozen=True, kw_only=True, eq=False)
class Redshift:
    """Both estimators' results for one spectrum; None where there is no value.

    The numbers are the catalog columns of the same names.

    Attributes:
        z_max: Upper end of the range that was searched.
        rogue_count: How many isolated deviant pixels the fit ignored.
        flags: Keys of ``FIT_FLAGS``.
        peaks: The highest peaks of Q(z), highest first; the first is ``z_irs``.
        alternatives: The posterior's solutions, likeliest first; the first is ``z_post``.
        models: Best fits at the leading peaks and alternatives; the first is at ``z_post``.
        kind: What the spectrum alone says the object is: ``galaxy``, or else a Galactic kind.
    """

    z_max: float
    z_irs: float | None = None
    z_irs_err: float | None = None
    gamma: float | None = None
    r_ratio: float | None = None
    a_param: float | None = None
    p_005: float | None = None
    p_05: float | None = None
    z_post: float | None = None
    z_post_err: float | None = None
    p_post_outlier: float | None = None
    snr: float | None = None
    rogue_count: int | None = None
    flags: tuple[str, ...] = ()
    peaks: tuple[Peak, ...] = field(default=(), repr=False)
    alternatives: tuple[Peak, ...] = field(default=(), repr=False)
    models: tuple[Model, ...] = field(default=(), repr=False)
    curves: Curves | None = field(default=None, repr=False)
    kind: str | None = None
    p_galactic: float | None = None

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the spectrum and the best fit at ``z_post``. ``curves`` has a ``plot`` too."""
        if not self.models:
            raise IdeosError("there is no fit to plot: the spectrum has too few usable pixels")
        return self.models[0].plot(ax)

    def __repr__(self) -> str:
        parts = [f"flags={self.flags}"] if self.flags else []
        if None not in (self.z_post, self.z_post_err, self.p_post_outlier):
            value = f"z_post={self.z_post:.4f} ± {self.z_post_err:.4f}"
            parts[:0] = value, f"p_post_outlier={self.p_post_outlier:.2g}"
        if self.kind not in (None, "galaxy"):
            parts.insert(0, f"kind={self.kind}, p_galactic={self.p_galactic:.4g}")
        return f"<Redshift: {', '.join(parts)}>"
