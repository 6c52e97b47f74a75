"""Addresses of pages, here and at other services. The site only links to those services."""

import re
from urllib.parse import quote

from ideos.builder.release.schema import StoredEntry
from ideos.pipeline.core.names import file_stem

_NED = "https://ned.ipac.caltech.edu"
_SIMBAD = "https://simbad.cds.unistra.fr/simbad"
_CASSIS = "https://cassis.sirtf.com/atlas/"
_BIBCODE = re.compile(r"\d{4}[A-Za-z][\w&.]{13}[A-Z.:]")
_OBSERVATION = re.compile(r"(\d{6,})_(\d+)")


def source_page(source_id: str) -> str:
    """The address of a source's page, relative to its release."""
    return f"sources/{quote(file_stem(source_id))}.html"


def ads(reference: str | None) -> str | None:
    """The ADS page of a reference, if it is a bibcode."""
    if reference and _BIBCODE.fullmatch(reference):
        return f"https://ui.adsabs.harvard.edu/abs/{quote(reference)}"
    return None


def external_links(entry: StoredEntry, *, is_irs: bool = True) -> list[tuple[str, str]]:
    """Labels and addresses that look the source up in NED, SIMBAD and CASSIS, and on the sky."""
    source, counterpart = entry.source, entry.identification.counterpart
    placed = source.ra is not None and source.dec is not None
    name = entry.name or source.id
    ned = _query(f"{_NED}/byname", objname=name)
    simbad = _query(f"{_SIMBAD}/sim-id", Ident=name)
    cassis = _CASSIS
    viewers = {}
    if placed:
        ra, dec = f"{source.ra:.6f}", f"{source.dec:+.6f}"
        cone = {"Coord": f"{ra} {dec}", "Radius": "20", "Radius.unit": "arcsec"}
        simbad = _query(f"{_SIMBAD}/sim-coo", **cone)
        cassis = _query(f"{_CASSIS}cgi/radec.py", ra=ra, dec=dec.lstrip("+"), radius="20")
        viewers = {
            "Aladin": _query(
                "https://aladin.cds.unistra.fr/AladinLite/", target=f"{ra} {dec}", fov="0.05"
            ),
            "ESASky": _query("https://sky.esa.int/esasky/", target=f"{ra} {dec}", fov="0.05"),
            "Legacy Surveys": _query(
                "https://www.legacysurvey.org/viewer", ra=ra, dec=dec.lstrip("+"), zoom="14"
            ),
        }
        if counterpart is None or counterpart.origin != "NED":
            ned = _query(
                f"{_NED}/conesearch",
                search_type="Near Position Search",
                in_csys="Equatorial",
                in_equinox="J2000",
                ra=ra,
                dec=dec,
                radius="0.33",
            )
    spectra = {
        f"CASSIS {match[0]}": _query(f"{_CASSIS}cgi/onespectrum.py", aorkey=match[1], ptg=match[2])
        for header in source.observations
        for key in (header.id, *header.aliases)
        if (match := _OBSERVATION.fullmatch(key))
    }
    archive = spectra or ({"CASSIS": cassis} if is_irs else {})
    return [("NED", ned), ("SIMBAD", simbad), *archive.items(), *viewers.items()]


def _query(address: str, **parameters: str) -> str:
    pairs = [f"{key}={quote(text, '', errors='replace')}" for key, text in parameters.items()]
    return f"{address}?{'&'.join(pairs)}"
