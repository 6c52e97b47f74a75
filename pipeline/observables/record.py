"""What a measurement of the observables returns."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.plot import draw, spectrum_axes
from ideos.pipeline.core.spectrum import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

OBSERVABLE_FLAGS = {
    "no_redshift": "There is no redshift, so only the photometry is given.",
    "uncertain_redshift": "The redshift is uncertain, and so is every value but the photometry.",
    "flux_unit_unknown": "The flux unit is unknown or absurd, so only widths and ratios are given.",
    "not_decomposed": "The model could not be fitted, as a rule for lack of usable pixels.",
    "poor_fit": "The model misses over a fifth of the pixels by more than 5% and 2 sigma.",
    "noise_from_scatter": "The spectrum has no errors, so they were estimated from its scatter.",
    "pixels_ignored": "Isolated deviant pixels were ignored.",
    "ice_absorption": "Ice absorbs at 6 um, and ew_6_2_local is over the unabsorbed continuum.",
    "no_red_anchor": "The spectrum ends before rest 26 um, so s_9_7 has a larger error.",
    "class_uncertain": "A boundary of mir_class lies within 1 sigma.",
    "lines_masked": "A line is masked as coreless, undersampled, too wide or out of place.",
    "rest_frame": "The spectrum seems to be in the rest frame, so no value can be trusted.",
    "distance_uncertain": "distance_mpc is from a redshift under 0.01, and may be off by over 10%.",
}


class Estimate(NamedTuple):
    """A value and its 1σ error."""

    value: float
    error: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Decomposition:
    """The fitted model at up to 400 wavelengths: ``continuum + bands + lines``, all as observed.

    The arrays are (M,) float32, in the spectrum's flux unit. A finer spectrum is averaged down,
    which keeps the flux of its lines but not their height.

    Attributes:
        wavelength: Observed, µm.
        attenuation: The fraction of the continuum that silicates and ices let through, 0 to 1.
            It is applied already: ``continuum / attenuation`` is the continuum without them.
    """

    wavelength: Floats
    continuum: Floats
    bands: Floats
    lines: Floats
    attenuation: Floats

    @property
    def model(self) -> Floats:
        """(M,) the sum of the parts."""
        return self.continuum + self.bands + self.lines

    def __repr__(self) -> str:
        return f"<Decomposition at {len(self.wavelength)} wavelengths>"


@dataclass(frozen=True, kw_only=True, eq=False)
class Observables:
    """One spectrum's row of the ``observables`` table. Each column is also an attribute.

    Attributes:
        values: By column name, for every column but ``id`` and ``flags``; None is masked.
        flags: Keys of ``OBSERVABLE_FLAGS``.
        decomposition: None if no model was fitted.
    """

    values: dict[str, float | str | None] = field(default_factory=dict)
    flags: tuple[str, ...] = ()
    decomposition: Decomposition | None = None

    def flagged(self, *flags: str) -> Self:
        """The observables with these flags added."""
        return replace(self, flags=tuple(f for f in OBSERVABLE_FLAGS if f in self.flags + flags))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the decomposition with matplotlib; ``spectrum.plot()`` will do for ``ax``."""
        if (parts := self.decomposition) is None:
            raise IdeosError("there is no decomposition to plot: see the flags")
        ax = spectrum_axes(ax)
        for label, flux, colour in (
            ("Continuum", parts.continuum, "C1"),
            ("With bands", parts.continuum + parts.bands, "C0"),
            ("With lines", parts.model, "C3"),
        ):
            draw(ax, parts.wavelength, flux, label=label, color=colour, linewidth=1)
        ax.legend(frameon=False)
        return ax

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["values"][name]
        except KeyError:
            raise AttributeError(f"Observables has no column {name!r}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.values]

    def __repr__(self) -> str:
        shown = [
            f"{name}={value!r}" if isinstance(value, str) else f"{name}={value:.4g}"
            for name in ("z_used", "mir_class", "ew_6_2_local", "s_9_7")
            if (value := self.values.get(name)) is not None
        ]
        errors = [value for name, value in self.values.items() if name.endswith("_err")]
        measured = f"{sum(error is not None for error in errors)} of {len(errors)} measured"
        return f"<Observables: {', '.join([*shown, measured, f'flags={self.flags}'])}>"
