"""Reviewers' decisions: the table that holds them, and which of them are in force."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import combinations
from pathlib import Path

from ideos.pipeline.core.names import name_key
from ideos.pipeline.core.redshifts import agree
from ideos.pipeline.counterparts.user_catalogs import ID_SPELLINGS
from ideos.pipeline.tables import Columns, Table, read_table
from ideos.pipeline.tables.redshifts import redshift_column
from ideos.pipeline.verify.records import Decision, Review

FORMAT = 2  # 1 has no column `galactic`

# What the counterpart column says when none of the candidates is the source.
NO_COUNTERPART = "none"

COLUMNS: Columns = {
    "id": ID_SPELLINGS,
    "reviewer": ("inspector", "reviewed by", "by"),
    "z": ("z eye", "z irs eye", "visual redshift", "redshift"),
    "inconclusive": (),
    "counterpart": (),
    "galactic": (),
    "comment": ("comments", "note", "notes"),
    "date": (),
    "fingerprint": (),
    "format": (),
}

# The review page keeps spreadsheets from running text, or from rounding a fingerprint that looks
# like a number, by these prefixes.
_FORMULA_GUARD = re.compile(r"^'(?=['=+@-])")
FINGERPRINT_PREFIX = "sha:"

_PROGRAMME = re.compile(r"program(?:me)?[\s:]+(\d{1,9})", re.IGNORECASE)
_UNDATED = datetime.min.replace(tzinfo=UTC)


def programme_id(programme: int) -> str:
    """The id under which a decision on every source of a Spitzer programme is filed."""
    return f"programme {programme}"


def read_decisions(path: Path) -> tuple[Table, list[Decision]]:
    """The decisions of one table, in its order."""
    table = read_table(path, COLUMNS, required=("id", "reviewer"))
    for row, version in enumerate(table.optional_numbers("format")):
        if version is not None and version > FORMAT:
            cause = f"expected format {FORMAT}, got {version:g}; upgrade ideos-catalog to read it"
            raise table.error(row, cause)
    keys = ("id", "reviewer", "counterpart", "comment", "date", "fingerprint")
    text = {key: [_unguard(cell) for cell in table.text(key, verbatim=True)] for key in keys}
    present = table.text("counterpart")
    redshifts, inconclusive = _judgements(table)
    galactic = table.booleans("galactic")
    decisions = []
    for row, z in enumerate(redshifts):
        source_id, reviewer, counterpart, comment, date, fingerprint = (text[k][row] for k in keys)
        if counterpart and present[row] is None:
            counterpart = NO_COUNTERPART if counterpart.casefold() == NO_COUNTERPART else None
        if z is None and not inconclusive[row] and counterpart is None and galactic[row] is None:
            cause = "expected a z, 'inconclusive', a counterpart or 'galactic', got none"
            raise table.error(row, cause)
        if z is not None and inconclusive[row]:
            raise table.error(row, "expected a z or 'inconclusive', got both")
        if source_id is None or reviewer is None:
            raise table.error(row, f"the {'reviewer' if source_id else 'id'} is missing")
        if programme := _PROGRAMME.fullmatch(source_id):
            source_id = programme_id(int(programme[1]))
        decisions.append(
            Decision(
                id=source_id,
                reviewer=reviewer,
                z=z,
                inconclusive=inconclusive[row],
                counterpart=counterpart,
                comment=comment or "",
                date=date,
                fingerprint=fingerprint and fingerprint.removeprefix(FINGERPRINT_PREFIX),
                galactic=galactic[row],
            )
        )
    return table, decisions


def resolve(decisions: Sequence[Decision], fingerprint: str) -> Review:
    """What the decisions on one source amount to, given its present spectrum.

    The redshift, the counterpart and whether it is Galactic are settled separately. Each
    reviewer's latest word counts, and a word on an earlier spectrum until someone has judged the
    present one. Where reviewers disagree, neither is followed.
    """
    if not decisions:
        return Review()
    judged = _in_force([d for d in decisions if d.z is not None or d.inconclusive], fingerprint)
    chose = _in_force([d for d in decisions if d.counterpart], fingerprint)
    placed = _in_force([d for d in decisions if d.galactic is not None], fingerprint)
    in_force = tuple(dict.fromkeys([*judged, *chose, *placed]))
    stale = any(_is_stale(d, fingerprint) for d in judged or chose)
    conflicts = []
    if any(not _same_redshift(a, b) for a, b in combinations(judged, 2)):
        conflicts += [_redshift_in_words(d) for d in judged]
        judged = []
    if len({name_key(d.counterpart or "") for d in chose}) > 1:
        conflicts += [f"{d.reviewer} chose the counterpart {d.counterpart}" for d in chose]
        chose = []
    if len({d.galactic for d in placed}) > 1:
        words = {True: "Galactic", False: "a galaxy"}
        conflicts += [f"{d.reviewer} called it {words[bool(d.galactic)]}" for d in placed]
        placed = []
    visual = [d.z for d in judged if d.z is not None]
    return Review(
        decisions=in_force,
        z=sum(visual) / len(visual) if visual else None,
        inconclusive=bool(judged) and not visual,
        counterpart=chose[0].counterpart if chose else None,
        conflict=", ".join(conflicts) or None,
        stale=stale,
        galactic=placed[0].galactic if placed else None,
    )


def _judgements(table: Table) -> tuple[list[float | None], list[bool]]:
    """The redshifts and who found none. People also type "inconclusive" in place of a redshift."""
    typed = [(cell or "").casefold() == "inconclusive" for cell in table.text("z")]
    if any(typed):
        column = table.matches["z"].index
        rows = [
            [*cells[:column], "", *cells[column + 1 :]] if blank else cells
            for cells, blank in zip(table.grid.rows, typed, strict=True)
        ]
        table = replace(table, grid=replace(table.grid, rows=rows))
    ticked = table.booleans("inconclusive")
    return redshift_column(table), [a or bool(b) for a, b in zip(typed, ticked, strict=True)]


def _unguard(cell: str | None) -> str | None:
    return cell and _FORMULA_GUARD.sub("", cell)


def _person(decision: Decision) -> str:
    return " ".join(decision.reviewer.casefold().split())


def _moment(decision: Decision) -> datetime:
    try:
        moment = datetime.fromisoformat(decision.date or "")
    except ValueError:
        return _UNDATED
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _in_force(decisions: Sequence[Decision], fingerprint: str) -> list[Decision]:
    current = [d for d in decisions if not _is_stale(d, fingerprint)] or decisions
    # No date, or one such as 03/04/26, cannot be put before or after another, so both rows stand.
    latest = {
        (_person(d), f"date {d.date}" if _moment(d) == _UNDATED else ""): d
        for d in sorted(current, key=_moment)
    }
    return [latest[person] for person in sorted(latest)]


def _is_stale(decision: Decision, fingerprint: str) -> bool:
    return decision.fingerprint not in (None, fingerprint)


def _same_redshift(first: Decision, second: Decision) -> bool:
    return first.z is None if second.z is None else agree(first.z, second.z)


def _redshift_in_words(decision: Decision) -> str:
    found = "it inconclusive" if decision.z is None else f"z = {decision.z:.4f}"
    unordered = decision.date and _moment(decision) == _UNDATED
    when = f" on {decision.date} (only dates like 2026-03-04 can be ordered)" if unordered else ""
    return f"{decision.reviewer} found {found}{when}"
