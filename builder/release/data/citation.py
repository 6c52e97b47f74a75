"""How to cite a release: as a sentence, BibTeX, CITATION.cff and DataCite metadata."""

import json
import re
from typing import Any

from ideos.builder.release.data.credits import (
    acknowledgements,
    cassis_sentence,
    from_cassis,
    instruments,
)
from ideos.builder.release.data.fits import to_ascii
from ideos.builder.release.data.info import (
    CASSIS_BIBCODE,
    METHOD_BIBCODE,
    METHOD_REFERENCE,
    SOFTWARE,
    Counts,
    ReleaseInfo,
)
from ideos.builder.runtime.messages import counted
from ideos.pipeline.catalog.columns import one_line

SUBJECTS = ("galaxies: distances and redshifts", "infrared: galaxies", "techniques: spectroscopic")

# The SPDX licences usual for data. Any other is published as free text.
_SPDX = (
    "CC0-1.0",
    "CC-BY-4.0",
    "CC-BY-SA-4.0",
    "CC-BY-NC-4.0",
    "CC-BY-ND-4.0",
    "CC-BY-NC-SA-4.0",
    "CC-BY-NC-ND-4.0",
    "ODbL-1.0",
    "ODC-By-1.0",
    "PDDL-1.0",
    "MIT",
    "BSD-3-Clause",
    "Apache-2.0",
)
_AND = re.compile(r"\band\b", re.IGNORECASE)  # which parts two authors, unless it is in braces
_LATEX = {character: f"\\{character}" for character in "&%$#_"} | {
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}


def labelled_title(info: ReleaseInfo) -> str:
    """The title, saying so if the data are simulated."""
    title = one_line(info.title)
    unsaid = info.simulated and "simulated" not in title.lower()
    return f"{title} (simulated data)" if unsaid else title


def abstract(info: ReleaseInfo, counts: Counts) -> str:
    """A paragraph that says what the release holds."""
    kind = "simulated " if info.simulated else ""
    sentences = [
        *info.notices,
        f"Redshifts of {counted(counts.sources, 'source')} with {kind}mid-infrared spectra from"
        f" {instruments(counts)}:"
        f" {counts.with_redshift} have a redshift, and {counts.reliable} a reliable one (qf > 1).",
        "They were measured on the spectra, and checked against any literature redshift, by"
        f" {SOFTWARE} {info.software_version}, an independent implementation of"
        f" {METHOD_REFERENCE}.",
        cassis_sentence(info, counts),
    ]
    return " ".join(filter(None, sentences))


def citation_text(info: ReleaseInfo) -> str:
    """The release as an entry in a list of references."""
    what, year = f"{labelled_title(info)}, {info.label}", info.date.year
    work = f"{'; '.join(info.authors)} {year}, {what}" if info.authors else f"{what} ({year})"
    where = f"doi:{info.doi}" if info.doi else info.url
    return f"{work}, {where}" if where else work


def bibtex(info: ReleaseInfo) -> str:
    """A BibTeX entry for the release."""
    authors = (
        _AND.sub(r"{\g<0>}", _latex(a)) if _person(a) else f"{{{_latex(a)}}}" for a in info.authors
    )
    fields = {
        "author": " and ".join(authors),
        "title": f"{{{_latex(labelled_title(info))}}}",
        "year": str(info.date.year),
        "version": _latex(info.version),
        "note": _latex(" ".join(info.notices) or f"Data release {info.version}"),
        "doi": _without_braces(info.doi),
        "url": _without_braces(info.url),
    }
    key = re.sub(r"[^a-z0-9]+", "_", to_ascii(f"{info.title[:30]} {info.version}").lower())
    body = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@misc{{{key.strip('_')},\n{body}}}\n"


def citation_cff(info: ReleaseInfo, counts: Counts) -> str:
    """The release in Citation File Format 1.2."""
    authors = [
        {"family-names": person[0], "given-names": person[1]}
        if (person := _person(author))
        else {"name": one_line(author)}
        for author in info.authors or ("anonymous",)
    ]
    fields = {
        "cff-version": "1.2.0",
        "message": f"Please cite this release, and {METHOD_REFERENCE} for the method.",
        "type": "dataset",
        "title": labelled_title(info),
        "abstract": one_line(abstract(info, counts)),
        "authors": authors,
        "version": info.version,
        "date-released": info.date.isoformat(),
        "license": spdx_name(info),
        "doi": info.doi,
        "url": info.url,
    }
    # A JSON value is also a YAML value.
    lines = (f"{k}: {json.dumps(v, ensure_ascii=False)}\n" for k, v in fields.items() if v)
    return "".join(lines)


def datacite(info: ReleaseInfo, counts: Counts) -> dict[str, Any]:
    """The release in DataCite's metadata schema 4.5, for a deposit at Zenodo."""
    related = [(METHOD_BIBCODE, "References")]
    if from_cassis(info, counts):
        related.append((CASSIS_BIBCODE, "IsDerivedFrom"))
    record: dict[str, Any] = {
        "schemaVersion": "http://datacite.org/schema/kernel-4",
        "types": {"resourceTypeGeneral": "Dataset", "resourceType": "Astronomical catalog"},
        "titles": [{"title": labelled_title(info)}],
        # "(:unav)" is DataCite's code for a value that is not available.
        "creators": [_creator(author) for author in info.authors or ("(:unav)",)],
        "publisher": {"name": "Zenodo"},
        "publicationYear": str(info.date.year),
        "dates": [{"date": info.date.isoformat(), "dateType": "Issued"}],
        "version": info.version,
        "language": "en",
        "subjects": [{"subject": subject} for subject in SUBJECTS],
        "descriptions": [
            {"description": abstract(info, counts), "descriptionType": "Abstract"},
            *(
                {"description": text, "descriptionType": "Other"}
                for text in acknowledgements(info, counts)
            ),
        ],
        "sizes": [f"{counts.sources} sources"],
        "formats": ["application/fits", "application/x-votable+xml", "text/csv", "text/plain"],
        "relatedIdentifiers": [
            {"relatedIdentifier": code, "relatedIdentifierType": "bibcode", "relationType": how}
            for code, how in related
        ],
    }
    if info.licence:
        spdx = spdx_name(info)
        scheme = {"rightsIdentifier": spdx, "rightsIdentifierScheme": "SPDX"} if spdx else {}
        record["rightsList"] = [{"rights": info.licence, **scheme}]
    return record | {key: value for key, value in (("doi", info.doi), ("url", info.url)) if value}


def _person(author: str) -> tuple[str, str] | None:
    """The family and given names, if written as ``Family, Given``."""
    parts = [part.strip() for part in one_line(author).split(",")]
    return (parts[0], parts[1]) if len(parts) == 2 and all(parts) else None


def _creator(author: str) -> dict[str, str]:
    if person := _person(author):
        family, given = person
        return {"name": author, "nameType": "Personal", "familyName": family, "givenName": given}
    return {"name": author}


def spdx_name(info: ReleaseInfo) -> str | None:
    """The licence's SPDX identifier, if it is a usual one."""
    written = (info.licence or "").strip().replace(" ", "-").lower()
    return next((name for name in _SPDX if name.lower() == written), None)


def _latex(text: str) -> str:
    return one_line(text).translate(str.maketrans(_LATEX))


def _without_braces(address: str | None) -> str:
    return (address or "").replace("{", "%7B").replace("}", "%7D")
