"""Sources of known redshift, and their division into folds that share no galaxy."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.names import name_key
from ideos.pipeline.core.sky import neighbours
from ideos.pipeline.fit.kinds import GALAXY
from ideos.pipeline.fit.prepare import Prepared, prepare
from ideos.pipeline.fit.result import Z_MAX_RANGE
from ideos.pipeline.library.training.decompose import RestSpectrum, to_rest_frame
from ideos.pipeline.sample.source import Source

SAME_GALAXY = 20.0  # arcsec; generous, since keeping two galaxies together does no harm
FOLDS = 5
LOWEST_Z = -0.005


class Mapper(Protocol):
    """Applies a function to each item, perhaps in other processes, under a progress label."""

    def __call__(
        self, function: Callable[[Any], Any], items: Sequence[Any], description: str
    ) -> list[Any]: ...


def map_here(function: Callable[[Any], Any], items: Sequence[Any], description: str) -> list[Any]:
    """The ``Mapper`` that works in this process, silently."""
    return [function(item) for item in items]


@dataclass(frozen=True, eq=False)
class Example:
    """A source of trusted redshift and kind. Spectra of one object share a ``galaxy`` number."""

    source: Source
    z: float
    galaxy: int
    data: Prepared
    kind: str = GALAXY

    @cached_property
    def rest(self) -> RestSpectrum:
        """The spectrum as templates are made from it, kept for every fold that does so."""
        return to_rest_frame(self.data, self.z)

    @property
    def sample(self) -> str:
        """The source table's ``set``, or ``all``; for a Galactic object, its kind."""
        if self.kind != GALAXY:
            return self.kind
        return self.source.observations[0].sample or "all"

    def random(self, purpose: int) -> np.random.Generator:
        """Random numbers that depend on this source's id alone, not on the table's order."""
        return np.random.default_rng([purpose, *self.source.id.encode()])


Fold = tuple[list[Example], list[Example]]  # to train on, and to test


def make_examples(sources: Sequence[Source], redshifts: Mapping[str, float]) -> list[Example]:
    """The IRS sources that have a redshift in range and enough pixels to fit, in id order."""
    usable = [
        (source, data)
        for source in sorted(sources, key=lambda source: source.id)
        if LOWEST_Z <= redshifts.get(source.id, np.nan) <= Z_MAX_RANGE[1]
        and is_irs(source)
        and (data := prepare(source.spectrum)) is not None
    ]
    galaxies = _galaxies([source for source, _ in usable])
    return [
        Example(source, redshifts[source.id], galaxy, data)
        for (source, data), galaxy in zip(usable, galaxies, strict=True)
    ]


def galactic_examples(sources: Sequence[Source], kinds: Mapping[str, str]) -> list[Example]:
    """The sources that ``kinds`` lists by id, as examples of Galactic objects."""
    examples = make_examples(sources, dict.fromkeys(kinds, 0.0))
    return [replace(example, kind=kinds[example.source.id]) for example in examples]


def is_irs(source: Source) -> bool:
    """Whether the IRS took the spectrum. Templates and calibration are at its resolution."""
    return source.spectrum.instrument.name == IRS.name


def is_simulated(examples: Sequence[Example]) -> bool:
    """Whether any of the spectra is simulated."""
    return any(item.source.simulated for item in examples)


def split(examples: Sequence[Example], seed: int = 0) -> list[Fold]:
    """The training and test examples of each fold, every sample spread evenly over the folds."""
    samples = {example.galaxy: example.sample for example in examples}
    shuffled = np.random.default_rng(seed).permutation(sorted(samples)).tolist()
    fold = {
        galaxy: rank % FOLDS
        for rank, galaxy in enumerate(sorted(shuffled, key=samples.__getitem__))
    }
    return [
        (
            [example for example in examples if fold[example.galaxy] != held_out],
            [example for example in examples if fold[example.galaxy] == held_out],
        )
        for held_out in range(FOLDS)
    ]


def _galaxies(sources: Sequence[Source]) -> list[int]:
    """A number for each source, shared by those of one position, name or spectrum."""
    if not sources:
        return []
    ra, dec = np.array([(source.ra, source.dec) for source in sources], dtype=float).T
    near = neighbours(ra, dec, ra, dec, radius=SAME_GALAXY)
    pairs = [(index, other) for index, others in enumerate(near) for other in others]
    first: dict[object, int] = {}
    for index, source in enumerate(sources):
        for key in (source.fingerprint, name_key(source.name or source.id)):
            pairs.append((index, first.setdefault(key, index)))
    links = coo_array((np.ones(len(pairs)), np.transpose(pairs)), shape=(len(sources),) * 2)
    return [int(label) for label in connected_components(links, directed=False)[1]]
