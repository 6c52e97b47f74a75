"""The settings of a project, as ``ideos.toml`` lays them out."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from ideos.pipeline.catalog.assess import AssessOptions
from ideos.pipeline.core.instrument import instrument_named
from ideos.pipeline.counterparts.ned.options import NedOptions
from ideos.pipeline.counterparts.simbad.options import SimbadOptions
from ideos.pipeline.fit.result import FitOptions
from ideos.pipeline.sample.select import SelectionRules
from ideos.pipeline.stitch.levelling import StitchOverride

FORMAT = 1
SETTINGS_FILE = "ideos.toml"
GENERAL_TITLE = "Mid-infrared redshift catalog"  # for the default, unless every spectrum is IRS


@dataclass(frozen=True, kw_only=True)
class InputSettings:
    """``[inputs]``: paths, relative to the settings file; and what took spectra that do not say."""

    spectra: str = "spectra"
    counterparts: tuple[str, ...] = ()
    photometric: tuple[str, ...] = ()
    literature: tuple[str, ...] = ()
    ned: str = "ned-snapshots"
    decisions: str = "decisions"
    simbad: str = "simbad"
    instrument: str | None = None

    def __post_init__(self) -> None:
        try:
            if self.instrument is not None:
                instrument_named(self.instrument)
        except ValueError as error:
            raise ValueError(f"instrument: {error}") from None
        for key, value in self.paths().items():
            if "" in (value if isinstance(value, tuple) else [value]):
                raise ValueError(f"{key}: expected a path, got an empty text")

    def paths(self) -> dict[str, str | tuple[str, ...]]:
        """The settings that are paths, by key."""
        return {key: value for key, value in vars(self).items() if key != "instrument"}


@dataclass(frozen=True, kw_only=True)
class MethodSettings:
    """``[method]``: the fit's options, and the path of a library to use for the built-in one."""

    z_max: float = FitOptions.z_max
    calibration: Literal["library", "paper"] = FitOptions.calibration
    library: str | None = None

    def __post_init__(self) -> None:
        self.fit_options()

    def fit_options(self) -> FitOptions:
        """What the fit takes."""
        return FitOptions(z_max=self.z_max, calibration=self.calibration)


@dataclass(frozen=True, kw_only=True)
class ObservableSettings:
    """``[observables]``: whether fluxes, silicate strengths and classes are measured."""

    enabled: bool = True


@dataclass(frozen=True, kw_only=True)
class SiteSettings:
    """``[site]``: its public address, and the paths of what replaces its logo and templates."""

    url: str | None = None
    logo: str | None = None
    templates: str | None = None

    def __post_init__(self) -> None:
        if self.url and not re.fullmatch(r"https?://[^\s/?#<>\"]+(/[^\s?#<>\"]*)?", self.url):
            raise ValueError(
                f"url: expected an address such as 'https://example.org/atlas/', got {self.url!r}"
            )


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The whole file. Each section belongs to the stage that it steers."""

    format: int = FORMAT
    title: str = "Spitzer/IRS redshift catalog"
    authors: tuple[str, ...] = ()
    licence: str | None = None
    doi: str | None = None
    inputs: InputSettings = field(default_factory=InputSettings)
    selection: SelectionRules = field(default_factory=SelectionRules)
    stitching: Mapping[str, StitchOverride] = field(default_factory=dict)
    method: MethodSettings = field(default_factory=MethodSettings)
    verification: AssessOptions = field(default_factory=AssessOptions)
    observables: ObservableSettings = field(default_factory=ObservableSettings)
    ned: NedOptions = field(default_factory=NedOptions)
    simbad: SimbadOptions = field(default_factory=SimbadOptions)
    site: SiteSettings = field(default_factory=SiteSettings)

    def __post_init__(self) -> None:
        if not self.title.strip():
            raise ValueError("title: expected some text, got none")
        if not all(author.strip() for author in self.authors):
            raise ValueError("authors: expected names, got an empty one")
        if self.doi and not re.fullmatch(r"10\.\d{4,9}/\S+", self.doi):
            raise ValueError(f"doi: expected one such as '10.1234/abcd', got {self.doi!r}")

    def title_for(self, *, only_irs: bool) -> str:
        """The title; but the default one is true only of a catalog of IRS spectra."""
        return GENERAL_TITLE if self.title == Settings.title and not only_irs else self.title

    def scientific(self) -> dict[str, Any]:
        """The settings that can change a result, as a release records them: with no paths."""
        instrument = self.inputs.instrument
        return {
            **({"inputs": {"instrument": instrument_named(instrument).name}} if instrument else {}),
            "selection": asdict(self.selection),
            "stitching": {key: asdict(self.stitching[key]) for key in sorted(self.stitching)},
            "method": asdict(self.method.fit_options()),
            "verification": asdict(self.verification),
            "observables": asdict(self.observables),
        }
