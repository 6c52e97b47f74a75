"""A small simulated site with two releases, built without fitting anything."""

import functools
from dataclasses import replace

import numpy as np

from ideos.builder.built_manual import built_manual
from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.store.publication import publication
from ideos.builder.release.write import write_release
from ideos.builder.runtime.cache import Cache, Runner
from ideos.builder.site.branding import Branding, branding_files
from ideos.builder.site.drawing import draw_release
from ideos.builder.site.site_pages import draw_site
from ideos.builder.site.theme import load_theme
from ideos.builder.site.view import view_of
from ideos.pipeline.catalog.entry import Catalog, Entry
from ideos.pipeline.core.redshifts import Measurement
from ideos.pipeline.counterparts.literature import summarise
from ideos.pipeline.counterparts.records import Candidate, Identification
from ideos.pipeline.fit.result import Curves, Model, Peak, Redshift
from ideos.pipeline.observables.measure import measure
from ideos.pipeline.stitch.records import Correction, Joint
from ideos.pipeline.verify import verify
from ideos.pipeline.verify.records import Decision
from support.releases import bare_entry, provenance_of
from support.simulated import simulated_source, simulated_spectrum

HOSTILE = "</script><img src=x onerror=alert(1)>"
SECOND_PEAK = 0.7


def made_up_model(z, spectrum):
    flux = simulated_spectrum(z=z, snr=999).flux
    return Model(z, "made-up", flux * np.median(spectrum.flux / flux))


def made_up_fit(spectrum, z, snr, p_outlier):
    """Peaks at z, SECOND_PEAK and 1.9, with a model at the first two."""
    peaks = (Peak(z, 0.7), Peak(SECOND_PEAK, 0.2), Peak(1.9, 0.1))
    grid = -0.01 + 0.0005 * np.arange(3240)
    bumps = [p.share * np.exp(-0.5 * ((grid - np.log1p(p.z)) / 0.001) ** 2) for p in peaks]
    return Redshift(
        z_max=4.0,
        **dict.fromkeys(("z_irs", "z_post"), z),
        **dict.fromkeys(("z_irs_err", "z_post_err"), 0.00064),
        **dict.fromkeys(("p_005", "p_05", "p_post_outlier"), p_outlier),
        gamma=0.7 - p_outlier,
        r_ratio=3.5,
        a_param=0.97 - p_outlier,
        snr=snr,
        peaks=peaks,
        alternatives=peaks[:1],
        models=tuple(made_up_model(peak.z, spectrum) for peak in peaks[:2]),
        curves=Curves(grid[0], 0.0005, sum(bumps) / sum(bumps).sum(), bumps[0] / bumps[0].sum()),
    )


def entry(id, name, z, *, known=None, snr=20, p_outlier=0.001, ra=150.0, dec=2.0, text=None):
    """A source at z whose literature says ``known``, twice if ``snr`` is over 10.

    ``text`` goes wherever users' text can.
    """
    source = simulated_source(id, name=name, ra=ra, dec=dec, z=z, snr=snr)
    step = Correction(
        segment="SL", reference="LL2", kind="scale", value=1.08, error=0.01, applied=True
    )
    source = replace(
        source,
        observations=(replace(source.observations[0], target=text or f"Target {id[:4]}x"),),
        corrections=(step,),
        joints=(Joint("SL1", "LL2", 14.03),),
    )
    reference = text or "simulated"
    known = (
        ()
        if known is None
        else (Measurement(z=known, type="SPEC", error=3e-5, reference=reference),)
    )
    counterpart = Candidate(name=name, separation=0.4, kind=text or "G", measurements=known)
    found = Identification(counterpart=counterpart, candidates=(counterpart,), method="position")
    again = [replace(m, z=m.z + 1e-4, error=1e-3, reference="other") for m in known if snr > 10]
    redshift, literature = (
        made_up_fit(source.spectrum, z, snr, p_outlier),
        summarise((*known, *again)),
    )
    verdict = verify(redshift, literature)
    return Entry(
        source=source,
        redshift=redshift,
        identification=found,
        literature=literature,
        verdict=replace(verdict, reasoning=(*verdict.reasoning, text)) if text else verdict,
        decisions=(Decision(id=id, reviewer=text, z=z, comment=text),) if text else (),
    )


def observed(entry):
    return replace(entry, observables=measure(entry.source.spectrum, entry.verdict.z_final))


@functools.cache
def catalogs():
    """Releases 1.0 and 2.0. In 2.0 one source moves, one goes and one arrives."""
    first = entry("1000100_0", "NGC 0720", 0.0058, known=0.00582, ra=28.2521, dec=-13.7387)
    kept = (
        replace(first, in_training=True),
        entry("1000200_0", "NGC 7200", 0.1, known=0.3, snr=8, ra=359.999, dec=-0.5),
        entry("1000300_0", "PG 0026+129", 1.2, snr=3, p_outlier=0.4, ra=7.307, dec=13.268),
        entry(HOSTILE, HOSTILE, 0.4, known=0.4, ra=200.0, dec=60.0, text=HOSTILE),
        bare_entry("2000000_0"),
    )
    old = (entry("3000100_0", "=Mover", 0.2, known=0.2), entry("3000200_0", "Leaver", 0.2))
    new = (
        entry("3000100_0", "=Mover", 2.2, known=2.2),
        entry("3000300_0", "MESSIER 082", 0.3, ra=90),
    )
    return tuple(Catalog(tuple(map(observed, kept + more))) for more in (old, new))


def publish_site(site, version, catalog, *, theme=None, cache=None, **about):
    """Publish one release, or the draft, with all its pages."""
    theme, cache = theme or load_theme(), cache or Cache(site.parent / "cache")
    with publication(site, version, runner=Runner(1, cache)) as t:
        about = {"title": "Test atlas", "simulated": True} | about
        info = ReleaseInfo(version=t.version, date=t.date, **about)
        branding = Branding(url=info.site_url, files=branding_files(theme))
        view = view_of(info, t.frozen, branding, theme)
        write_release(t, catalog, info, provenance_of(catalog))
        draw_release(t, view)
        draw_site(t, branding, theme, built_manual(cache))
        t.commit(t.plan(), durable=False)
    return site
