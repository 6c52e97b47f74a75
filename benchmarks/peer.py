"""One redshift through ``ideos.measure_redshift`` and through redrock, in one process.

Usage: python benchmarks/peer.py [SPECTRUM ...]

Without files it uses 20 simulated spectra of 387 pixels. It needs the ``benchmark`` extra.
"""

import contextlib
import io
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import scipy.sparse
from redrock import targets
from redrock.templates import DistTemplate, Template
from redrock.zfind import zfind
from spectra import simulated
from threadpoolctl import threadpool_limits

import ideos
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.templates import REFERENCE_WIDTH, REST_GRID

ANGSTROM = 1e4  # to a µm
VECTORS, STEP, Z_MAX, ROUNDS = 10, 0.001, 4.0, 3


def simulated_spectra(count: int) -> list[ideos.Spectrum]:
    """At any redshift up to 3."""
    return [spectrum for spectrum, _ in simulated(count, lambda drawn: 3 * drawn)]


def bases() -> list[Template]:
    """Two bases of principal components: our templates on steep and on shallow power laws."""
    shapes = 1 + load_library().templates.render(REST_GRID, REFERENCE_WIDTH)
    redshifts, found = np.expm1(np.arange(0, np.log1p(Z_MAX), STEP)), []
    for kind, slopes in (("GALAXY", (1.5, 2.5)), ("QSO", (0.5, 1.0))):
        flux = np.vstack([shapes * np.exp(slope * REST_GRID) for slope in slopes])
        vectors = np.linalg.svd(flux, full_matrices=False)[2][:VECTORS]
        wave = np.exp(REST_GRID) * ANGSTROM
        found.append(Template(None, kind, redshifts, wave, vectors, igm_model="None"))
    return found


def redrock_call(spectrum: ideos.Spectrum, templates: Sequence[Template]) -> Callable[[], object]:
    """``zfind`` for the spectrum, with the templates already shifted onto its pixels."""
    wavelength, kept = np.unique(spectrum.wavelength, return_index=True)
    flux = spectrum.flux[kept]
    error = np.full(len(kept), np.median(flux) / 10)
    if spectrum.error is not None:
        error = np.where(spectrum.error[kept] > 0, spectrum.error[kept], error)
    identity = scipy.sparse.dia_matrix(scipy.sparse.identity(len(kept)))
    data = targets.Spectrum(wavelength * ANGSTROM, flux, error**-2, identity, identity.tocsr())
    target = targets.DistTargetsCopy([targets.Target(1, [data])])
    return partial(zfind, target, [DistTemplate(t, target.wavegrids()) for t in templates])


def _seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def peer_rows(spectra: Sequence[ideos.Spectrum]) -> list[tuple[str, str, str]]:
    """The two take turns on each spectrum, on one thread; a first round, to warm up, is dropped."""
    ours, theirs = [], []
    with threadpool_limits(1), contextlib.redirect_stdout(io.StringIO()):
        templates = bases()
        for spectrum in spectra:
            calls = partial(ideos.measure_redshift, spectrum), redrock_call(spectrum, templates)
            _, *rounds = ([_seconds(call) for call in calls] for _ in range(ROUNDS + 1))
            ours.append(statistics.median(pair[0] for pair in rounds))
            theirs.append(statistics.median(pair[1] for pair in rounds))
    mine, peer = statistics.mean(ours), statistics.mean(theirs)
    return [
        ("`ideos.measure_redshift`", f"{mine * 1e3:.1f} ms", ""),
        ("… redrock's `zfind` over that", f"{peer / mine:.1f}", "20 or more"),
    ]


if __name__ == "__main__":
    chosen = list(map(ideos.read_spectrum, sys.argv[1:])) or simulated_spectra(20)
    for row in peer_rows(chosen):
        print(f"| {' | '.join(row)} |")
