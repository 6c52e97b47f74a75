"""Several observations of one source made into one set of orders."""

from collections import defaultdict
from collections.abc import Sequence

from ideos.pipeline.core.average import average
from ideos.pipeline.core.bands import merge_bands, split_bands
from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.irs import SEGMENT_INDEX
from ideos.pipeline.core.orders import with_orders
from ideos.pipeline.core.pixels import concatenate, join_orders, split_orders
from ideos.pipeline.core.spectrum import Spectrum


def combine(spectra: Sequence[Spectrum]) -> Spectrum:
    """Complementary orders joined and repeated ones averaged.

    The spectra are clean, sorted within each order or band, and of one instrument.
    """
    if len(spectra) == 1:
        return spectra[0]
    if spectra[0].instrument != IRS:
        return concatenate(merge_bands([band for one in spectra for band in split_bands(one)]))
    repeats = defaultdict(list)
    for spectrum in spectra:
        for name, order in split_orders(with_orders(spectrum)).items():
            repeats[name].append(order)
    return join_orders({name: average(repeats[name]) for name in SEGMENT_INDEX if name in repeats})
