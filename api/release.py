"""A published release, read from a folder or from the web."""

import hashlib
import json
import os
import re
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

from ideos.arguments import PathLike, as_path, warn
from ideos.builder.release.data.info import LATEST, RELEASE_FORMAT
from ideos.builder.release.data.source_files import parse_spectrum, spectrum_path
from ideos.builder.release.store.checksums import SUMS, parse_sums
from ideos.builder.release.store.records import INDEX, MANIFEST, RELEASES
from ideos.pipeline.core.errors import IdeosError, InputError
from ideos.pipeline.core.names import name_key
from ideos.pipeline.core.spectrum import Spectrum

if TYPE_CHECKING:
    from astropy.table import Table

_TIMEOUT = 60  # seconds
_IN_A_SITE = re.compile(rf"(.*)/{RELEASES}/([^/]+)")


class Release:
    """What ``open_release`` gives. Files are read when first asked for, and must match their sums.

    Attributes:
        version: Such as ``"1.0"``.
        location: Its folder or address.
    """

    def __init__(self, location: str, listed: dict[str, Any]) -> None:
        self.location, self._listed = location, listed
        sums = _read(f"{location}/{SUMS}")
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
        return self._table("observables.ecsv") if "observables.ecsv" in self._hashes else None

    def spectrum(self, source: str) -> Spectrum:
        """The stitched spectrum of the source with this id or, if none has it, this name."""
        ids, names = (self.catalog[column].tolist() for column in ("id", "name"))
        rows = [row for row, known in enumerate(ids) if known == source] or [
            row for row, name in enumerate(names) if name and name_key(name) == name_key(source)
        ]
        if len(rows) != 1:
            cause = f"the ids {', '.join(ids[row] for row in rows)} share" if rows else "none has"
            raise IdeosError(f"expected a source of release {self.version}, but {cause} {source!r}")
        row = self.catalog[rows[0]]
        content, instrument = self._file(spectrum_path(row["id"])), row.get("instrument", "IRS")
        return parse_spectrum(content, str(instrument), str(row["flags"]).split())

    def _table(self, name: str) -> "Table":
        from astropy.table import Table

        table = Table.read(self._file(name).decode().split("\n"), format="ascii.ecsv")
        return Table(table, masked=True, copy=False)  # so that every column has a mask

    def _file(self, name: str) -> bytes:
        place = f"{self.location}/{quote(name) if _is_web(self.location) else name}"
        content = _read(place) if name in self._hashes else None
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

    A withdrawal or an erratum gives a ``UserWarning``.

    Raises:
        IdeosError: If there is no release there, or a file does not match its checksum.
    """
    place = _place(path_or_url)
    found = _IN_A_SITE.fullmatch(place)
    site, version = found.groups() if found else (place, LATEST)
    if (index := _read(f"{site}/{INDEX}")) is None:
        unpacked = [] if _is_web(place) else list(Path(place).glob(f"{RELEASES}/*/{MANIFEST}"))
        return Release(unpacked[0].parent.as_posix() if len(unpacked) == 1 else place, {})
    try:
        fields = json.loads(index)
        listed = {entry["version"]: entry for entry in fields["releases"]}
        if version == LATEST:
            version = fields["latest"] or ("draft" if "draft" in listed else LATEST)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{site}/{INDEX}", "is not a site's list of releases") from error
    if version not in listed:
        raise InputError(site, f"has no release {version!r}; it has {', '.join(listed)}")
    entry = listed[version]
    if gone := entry.get("withdrawn"):
        warn([f"Release {version} was withdrawn on {gone['date']}: {gone['text']}"])
    warn([f"Erratum of {note['date']}: {note['text']}" for note in entry.get("notes", ())])
    return Release(f"{site}/{RELEASES}/{version}", entry)


def _is_web(place: str) -> bool:
    return place.lower().startswith(("http://", "https://"))


def _place(given: PathLike) -> str:
    """The folder, with forward slashes, of a path or an address that may be that of a page."""
    text = os.fspath(given)
    if _is_web(text):
        text = urlsplit(text)._replace(query="", fragment="").geturl()
    else:
        local = url2pathname(urlsplit(text).path) if text.startswith("file:") else text
        text = as_path(local).resolve().as_posix()
    return re.sub(r"/[^/]+\.html$", "", text).rstrip("/")


def _read(place: str) -> bytes | None:
    """A file's bytes; None if there is no such file."""
    if not _is_web(place):
        return Path(place).read_bytes() if Path(place).is_file() else None
    import requests

    try:
        reply = requests.get(place, timeout=_TIMEOUT)
        if reply.status_code in (403, 404):  # some hosts say the first of what they lack
            return None
        reply.raise_for_status()
    except requests.RequestException as error:
        raise InputError(place, f"cannot be fetched ({error})") from error
    return reply.content
