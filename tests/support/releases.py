"""Small simulated catalogs, and publishing them without the rest of a build."""

import hashlib
from dataclasses import replace
from functools import cache
from unittest import mock

import numpy as np

from ideos.builder.release.data.info import Provenance, ReleaseInfo
from ideos.builder.release.data.source_files import spectrum_path
from ideos.builder.release.store import journal
from ideos.builder.release.store.publication import publication
from ideos.builder.release.store.staging import hashes_of
from ideos.builder.release.write import write_release
from ideos.builder.runtime.cache import Runner
from ideos.pipeline.catalog.entry import Catalog, Entry
from ideos.pipeline.core.names import file_stem
from ideos.pipeline.core.redshifts import Measurement
from ideos.pipeline.counterparts.records import Candidate, Identification, Literature
from ideos.pipeline.fit.result import Curves, Peak, Redshift
from ideos.pipeline.inputs.records import Exclusion
from ideos.pipeline.verify.records import Verdict
from support.simulated import simulated_header, simulated_source

_source = cache(simulated_source)


def made_up_entry(id="1000_0", *, z=0.1, name="SIM 1", points=50, **fields):
    """A confirmed source whose numbers are made up rather than fitted."""
    header = simulated_header(id, segments=_source().segments)
    source = replace(_source(), id=id, observations=(header,))
    curve = np.exp(-0.5 * (np.arange(points) - 10.0) ** 2)
    measurement = Measurement(z=z, type="SPEC", error=3e-5, reference="simulated")
    counterpart = Candidate(name=name, measurements=(measurement,))
    redshift = Redshift(
        z_max=4.0,
        z_irs=z + 1.23456789e-4,
        z_irs_err=6.54321e-4,
        gamma=0.87654321,
        r_ratio=12.3456789,
        a_param=1.4223,
        p_005=8.7654321e-9,
        p_05=6.5e-13,
        z_post=z - 2e-5,
        z_post_err=4e-4,
        p_post_outlier=0.002,
        snr=20.123,
        peaks=(Peak(z + 1.23456789e-4, 0.87654321), Peak(1.5, 0.071)),
        alternatives=(Peak(z - 2e-5, 0.998),),
        curves=Curves(-0.01, 0.001, curve / curve.sum(), curve**2 / (curve**2).sum()),
    )
    verdict = Verdict(
        rule="default_match", qf=3, z_final=z, z_source="zNED", z_origin="table", status="CONFIRMED"
    )
    entry = Entry(
        source=source,
        redshift=redshift,
        identification=Identification(counterpart=counterpart, candidates=(counterpart,)),
        literature=Literature(default=measurement),
        verdict=verdict,
    )
    return replace(entry, **fields)


def bare_entry(id="2000_0"):
    """A source with no name, position, errors, orders, fit or redshift."""
    source = made_up_entry(id).source
    spectrum = replace(source.spectrum, error=None, segment=None)
    return Entry(
        source=replace(source, ra=None, dec=None, spectrum=spectrum, segments=()),
        redshift=Redshift(z_max=4.0, flags=("not_fitted",)),
        identification=Identification(),
        literature=Literature(),
        verdict=Verdict(rule="no_redshift"),
    )


def small_catalog(count=2):
    entries = [made_up_entry(f"{1000 + n}_0", z=0.1 + n / 8, name=f"SIM {n}") for n in range(count)]
    junk = Exclusion(file="junk.fits", reason="unreadable", detail="is an HTML page")
    return Catalog((*entries, bare_entry()), (junk,))


def provenance_of(catalog, **fields):
    inputs = {h.file: h.sha256 for entry in catalog.entries for h in entry.source.observations}
    defaults = {"settings": {"method": {"z_max": 4.0}}, "library": "test", "inputs": inputs}
    return Provenance(**defaults | {"library_sha256": "ab" * 32} | fields)


def publish(
    site,
    version,
    catalog=None,
    *,
    provenance=None,
    page="",
    before_commit=None,
    on_status=lambda _: None,
    **info,
):
    """Publish the catalog with a token page per release and for the site; returns the outcome."""
    catalog = catalog or small_catalog()
    with publication(site, version, runner=Runner(1), on_status=on_status) as t:
        defaults = {"title": "Test atlas", "simulated": True, "cassis_versions": ("7",)}
        about = ReleaseInfo(version=t.version, date=t.date, **defaults | info)
        write_release(t, catalog, about, provenance or provenance_of(catalog))
        first = spectrum_path(catalog.entries[0].source.id)
        style = '<link rel="stylesheet" href="../../assets/site.css">'
        html = f'{style}<a href="{first}">Simulated</a>{page}'
        pages = {f"sources/{file_stem(e.source.id)}.html": b"Simulated" for e in catalog.entries}
        t.seal_pages(t.version, hashes_of(t.release.write(pages | {"index.html": html.encode()})))
        linked = sorted(
            {*t.summaries, t.version} - ({"draft"} if version and not t.frozen else set())
        )
        links = "".join(f'<a href="releases/{version}/">{version}</a>' for version in linked)
        t.site.write({"index.html": links.encode(), "assets/site.css": b"a {}"})
        if before_commit:
            before_commit(t)
        # Waiting for the disk takes as long as other programs keep it busy.
        with mock.patch.object(journal, "_flush"):
            t.commit(steps := t.plan())
        return t.outcome(steps)


def contents(folder, *, times=False):
    """Every file's hash, and with ``times`` its inode and time too, by relative path."""
    return {
        path.relative_to(folder).as_posix(): (
            hashlib.sha256(path.read_bytes()).hexdigest(),
            *((path.stat().st_ino, path.stat().st_mtime_ns) if times else ()),
        )
        for path in folder.rglob("*")
        if path.is_file()
    }
