"""A source's arrays, which a build leaves in the cache so that its memory does not fill up."""

from dataclasses import dataclass, replace

from ideos.builder.project.observing import final_redshift, observe
from ideos.builder.project.plan import Recipe
from ideos.builder.project.stages import Fitter
from ideos.builder.runtime.cache import Cache, cache_key
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.result import Model, Redshift
from ideos.pipeline.fit.templates import PHASES, SCAN_STEP
from ideos.pipeline.observables.tables import curves_digest
from ideos.pipeline.sample.source import Source


@dataclass(frozen=True)
class Workup:
    """The costly stages of one source. Whatever the cache lacks is computed, and stored there."""

    recipe: Recipe
    fitter: Fitter
    with_observables: bool
    cache: Cache

    @property
    def method(self) -> object:
        """All that its results depend on, besides the code and the recipe."""
        return self.fitter.digest, self.fitter.options, self.with_observables and curves_digest()

    def fitted(self) -> tuple[Source, Redshift, bool]:
        """The stitched source, its redshift, and whether that had to be measured."""
        source = self.cache.memo(self.recipe.key, lambda: self.recipe.stitch(self.cache))
        key = self.fitter.key(source.spectrum)
        if (stored := self.cache.get(key)) is not None:
            return source, stored, False
        self.cache.put(key, redshift := self.fitter.fit(source))
        return source, redshift, True

    def measured(self, entry: Entry) -> Entry:
        """The entry with its spectra, its whole fit and its observables."""
        source, redshift, _ = self.fitted()
        # The entry's source may have lost a name that proved to be a neighbour's.
        entry = replace(entry, source=replace(source, name=entry.source.name), redshift=redshift)
        if not self.with_observables:
            return entry
        return replace(entry, observables=observe(source, final_redshift(entry), self.cache))

    def whole(self, entry: Entry) -> Entry:
        """As ``measured``, with the template fitted at the adopted redshift too."""
        entry = self.measured(entry)
        if (z := entry.verdict.z_final) is None:
            return entry
        # The search's own fit will do, if it is as close as the templates are sampled.
        near = (m for m in entry.redshift.models if abs(m.z - z) < SCAN_STEP / PHASES * (1 + z))
        model = next((replace(model, z=z) for model in near), None)
        return replace(entry, adopted_model=model or self._model_at(entry.source.spectrum, z))

    def _model_at(self, spectrum: Spectrum, z: float) -> Model | None:
        def fit() -> tuple[Model | None]:  # in a tuple, since the cache takes None for a miss
            from ideos.pipeline.fit.measure import model_at

            return (model_at(spectrum, self.fitter.library, z),)

        return self.cache.memo(cache_key("adopted", spectrum, z, self.fitter.digest), fit)[0]
