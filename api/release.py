"""A published release, read from a folder or from the web."""

import hashlib
import json
import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ideos.arguments import PathLike, warn
from ideos.builder.release.data.info import DRAFT, LATEST, RELEASE_FORMAT
from ideos.builder.release.data.source_files import (
    BULK_SPECTRA,
    parse_bulk_spectra,
    parse_spectrum,
    spectrum_path,
)
from ideos.builder.release.read import parse_observables
from ideos.builder.release.store.checksums import SUMS, parse_sums
from ideos.builder.release.store.listing import outlasts_archiving
from ideos.builder.release.store.records import INDEX, MANIFEST, RELEASES
from ideos.pipeline.catalog.stack import rest_frame, stack
from ideos.pipeline.core.errors import IdeosError, InputError
from ideos.pipeline.core.names import name_key
from ideos.pipeline.core.spectrum import Spectrum
from ideos.reading import Reader, RefusedError, folder_of, is_web

if TYPE_CHECKING:
    from astropy.table import Table

_IN_A_SITE = re.compile(rf"(.*)/{RELEASES}/([^/]+)")
# The folders of pages. Some hosts show a page's address without its ".html".
_OF_PAGES = re.compile(rf"/(?:sources|list|set-aside|manual)(?:/[^/]+)?$|/{RELEASES}$")
_MOST_READ_SINGLY = 50  # spectra; more are read from the file that has them all


class Release:
    """What ``open_release`` gives. Files are read when first asked for, and must match their sums.

    Attributes:
        version: Such as ``"1.0"``.
        location: Its folder or address.
    """

    def __init__(self, location: str, listed: dict[str, Any], reader: Reader | None = None) -> None:
        self.location, self._listed, self._reader = location, listed, reader or Reader()
        sums = self._reader.read(location, SUMS)
        if sums is None:
            raise InputError(location, f"expected a site or a release, but it has no {SUMS}")
        if listed.get("sha256sums") not in (None, hashlib.sha256(sums).hexdigest()):
            raise InputError(
                f"{location}/{SUMS}", f"is not the one published, according to {INDEX}"
            )
        self._hashes = parse_sums(sums, f"{location}/{SUMS}")
        self._manifest = json.loads(self._file(MANIFEST))
        self.version: str = self._manifest["version"]
        if self._manifest["format_version"] > RELEASE_FORMAT:
            raise InputError(location, "is of a newer format; upgrade ideos-catalog to read it")

    @cached_property
    def catalog(self) -> "Table":
        """The catalog, a row for each source."""
        return self._table("catalog.ecsv")

    @cached_property
    def observables(self) -> "Table | None":
        """The observables, in the same order; None if the release has none."""
        from astropy.table import Table

        if "observables.ecsv" not in self._hashes:
            return None
        if self._listed.get("archive"):  # which leaves only the CSV in the site
            return Table(parse_observables(self._file("observables.csv")).to_astropy(), masked=True)
        return self._table("observables.ecsv")

    def spectrum(self, source: str) -> Spectrum:
        """The stitched spectrum of the source with this id or, if none has it, this name."""
        row = self.catalog[self._row(source)]
        content, instrument = self._file(spectrum_path(row["id"])), row.get("instrument", "IRS")
        return parse_spectrum(content, str(instrument), str(row["flags"]).split())

    def stack(self, ids: Iterable[str]) -> "Table":
        """The rest-frame median of these sources' spectra, as the Explore page gives it.

        The columns are ``wavelength`` in µm; ``flux``, the median of the normalised flux densities;
        ``low`` and ``high``, their 16th and 84th percentiles; and ``count``, how many there are.
        A source without a redshift is left out, with a ``UserWarning``.

        Raises:
            IdeosError: If an id or name is unknown, or no source has a redshift.
        """
        from astropy.table import Table

        asked = sorted({self._row(str(one)) for one in ([ids] if isinstance(ids, str) else ids)})
        redshifts = self.catalog["z_final"].tolist()
        rows = [row for row in asked if redshifts[row] is not None]
        if not rows:
            raise IdeosError(f"expected sources with a redshift to stack, got 0 of {len(asked)}")
        if len(rows) < len(asked):
            warn([f"{len(asked) - len(rows)} of the sources have no redshift, and are left out."])
        if len(rows) > _MOST_READ_SINGLY:
            every = parse_bulk_spectra(self._file(BULK_SPECTRA))
            pixels = [every[row] for row in rows]
        else:
            spectra = map(self.spectrum, self.catalog["id"][rows].tolist())
            pixels = [(spectrum.wavelength, spectrum.flux) for spectrum in spectra]
        binned = [rest_frame(*one, redshifts[row]) for one, row in zip(pixels, rows, strict=True)]
        return Table(
            list(stack(np.array(binned))),
            names=("wavelength", "flux", "low", "high", "count"),
            units={"wavelength": "um"},
            meta={"release": self.version, "simulated": self._manifest["simulated"]},
        )

    def _row(self, source: str) -> int:
        if source in self._rows:
            return self._rows[source]
        ids, names = (self.catalog[column].tolist() for column in ("id", "name"))
        rows = [i for i, name in enumerate(names) if name and name_key(name) == name_key(source)]
        if len(rows) != 1:
            cause = f"the ids {', '.join(ids[row] for row in rows)} share" if rows else "none has"
            raise IdeosError(f"expected a source of release {self.version}, but {cause} {source!r}")
        return rows[0]

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {known: row for row, known in enumerate(self.catalog["id"].tolist())}

    def _table(self, name: str) -> "Table":
        from astropy.table import Table

        table = Table.read(self._file(name).decode().split("\n"), format="ascii.ecsv")
        return Table(table, masked=True, copy=False)  # so that every column has a mask

    def _file(self, name: str) -> bytes:
        place = self._reader.place(self.location, name)
        is_there = name in self._hashes and (
            outlasts_archiving(name) or not self._listed.get("archive")
        )
        content = self._reader.read(self.location, name) if is_there else None
        if content is None:
            if deposit := self._listed.get("archive"):
                doi = f", doi:{self._listed['doi']}" if self._listed.get("doi") else ""
                raise InputError(
                    place, f"is archived, in {deposit['file']}{doi}; unpack and open that"
                )
            raise InputError(place, "is missing")
        if hashlib.sha256(content).hexdigest() != self._hashes[name]:
            raise InputError(place, "does not match its checksum")
        return content

    def __repr__(self) -> str:
        label = " simulated" * self._manifest["simulated"]
        return f"<Release {self.version}: {self._manifest['counts']['sources']}{label} sources>"


def open_release(path_or_url: PathLike) -> Release:
    """Open a release, or the latest release of a site, in a folder or at an http(s) address.

    The address of any of its pages will do.
    A withdrawal or an erratum gives a ``UserWarning``.

    Raises:
        IdeosError: If there is no release there, or a file does not match its checksum.
    """
    reader, place = Reader(), folder_of(path_or_url)
    folders = list(dict.fromkeys([place, _OF_PAGES.sub("", place)]))
    refused = None
    for folder in folders:
        inner = _IN_A_SITE.fullmatch(folder)
        for site, version in ((folder, LATEST), *([inner.groups()] if inner else [])):
            try:
                if (index := reader.read(site, INDEX)) is not None:
                    return _listed_release(site, version, index, reader)
            except RefusedError as error:
                if error.file != reader.place(site, INDEX):
                    raise
                refused = error
    if is_web(place):
        release = Release(folders[-1], {}, reader)
        warn([f"{refused}, so a withdrawal or an erratum cannot be told."] if refused else [])
        return release
    found = (
        f
        for at in folders
        for p in (MANIFEST, f"{RELEASES}/*/{MANIFEST}")
        for f in Path(at).glob(p)
    )
    manifests = list(found)
    return Release(manifests[0].parent.as_posix() if len(manifests) == 1 else place, {}, reader)


def _listed_release(site: str, version: str, index: bytes, reader: Reader) -> Release:
    try:
        fields = json.loads(index)
        listed = {entry["version"]: entry for entry in fields["releases"]}
        if version == LATEST:
            version = fields["latest"] or (DRAFT if listed.keys() == {DRAFT} else LATEST)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{site}/{INDEX}", "is not a site's list of releases") from error
    if version not in listed:
        why = ", since every one is withdrawn" if version == LATEST and listed else ""
        raise InputError(site, f"has no release {version!r}{why}; it has {', '.join(listed)}")
    entry = listed[version]
    if gone := entry.get("withdrawn"):
        warn([f"Release {version} was withdrawn on {gone['date']}: {gone['text']}"], depth=1)
    notes = entry.get("notes", ())
    warn([f"Erratum of {note['date']}: {note['text']}" for note in notes], depth=1)
    return Release(f"{site}/{RELEASES}/{version}", entry, reader)
