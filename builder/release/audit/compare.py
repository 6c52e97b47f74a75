"""Finds the changes between two releases, and the cause of each."""

from collections.abc import Iterator, Mapping
from typing import Any

from ideos.builder.release.audit.causes import Causes
from ideos.builder.release.audit.details import (
    ChangedCells,
    changed_cells,
    detail_text,
    table_context,
)
from ideos.builder.release.data.changes import KINDS, Change, Changes, Detail
from ideos.builder.release.data.fingerprints import Fingerprint
from ideos.builder.release.store.state import ReleaseState
from ideos.pipeline.core.redshifts import TOLERANCE
from ideos.pipeline.core.sky import separation

_SMALLEST_MOVE = 0.5  # arcsec; less is a detail
_CITED = {
    "title": "Title",
    "authors": "Authors",
    "licence": "Licence",
    "doi": "DOI",
    "site_url": "Address",
}


def compare(old: ReleaseState, new: ReleaseState, *, brief: bool = False) -> Changes:
    """The changes from one release to another. ``brief`` leaves most values out of the details."""
    judge = Causes(old, new)
    items = [*_arrivals(old, new, judge), *_departures(old, new, judge)]
    details = []
    minor = unchanged = 0
    compared = bool(old.tables.get("catalog") and new.tables.get("catalog"))
    for after in new.sources:
        if before := old.by_id.get(after.id):
            cells = changed_cells(old, new, after.id)
            found = list(_differences(before, after, cells, judge))
            text = detail_text(before, after, cells, brief=brief)
            items += found
            details += [Detail(after.id, text)] if text else []
            differs = bool(text) or (not compared and before.row != after.row)
            minor += not found and differs
            unchanged += not found and not differs
    order = list(KINDS)
    items.sort(key=lambda item: (order.index(item.kind), -_size(item), item.id))
    return Changes(
        old=old.info.version,
        new=new.info.version,
        items=tuple(items),
        context=tuple(context(old, new)),
        minor=minor,
        unchanged=unchanged,
        details=tuple(details),
    )


def context(old: ReleaseState, new: ReleaseState) -> Iterator[str]:
    """Sentences on what differs for the release as a whole."""
    a, b = old.provenance, new.provenance
    for key, label in _CITED.items():
        values = [getattr(state.info, key) for state in (old, new)]
        was, now = ("; ".join(v) if isinstance(v, tuple) else v for v in values)
        if was != now and not (key == "doi" and (old.info.draft or new.info.draft)):
            yield f"{label}: {was or 'none'} → {now or 'none'}."
    yield from table_context(old, new)
    if old.info.cassis_versions != new.info.cassis_versions:
        was, now = (", ".join(s.info.cassis_versions) or "none" for s in (old, new))
        yield f"CASSIS version: {was} → {now}."
    hashes_a, hashes_b = set(a.inputs.values()), set(b.inputs.values())
    if hashes_a != hashes_b:
        come, gone = len(hashes_b - hashes_a), len(hashes_a - hashes_b)
        yield f"Input files: {come} new or changed, {gone} gone or replaced."
    for role in _differing(a.evidence, b.evidence):
        verb = "added" if role not in a.evidence else "changed" if role in b.evidence else "removed"
        yield f"Evidence {verb}: {role}."
    settings_a, settings_b = old.settings, new.settings
    for key in _differing(settings_a, settings_b):
        yield f"Setting {key}: {settings_a.get(key, 'unset')} → {settings_b.get(key, 'unset')}."
    if a.library_sha256 != b.library_sha256:
        was, now = (f"{p.library} ({p.library_sha256[:8]})" for p in (a, b))
        yield f"Template library: {was} → {now}."
    if old.info.software_version != new.info.software_version:
        yield f"Software: {old.info.software_version} → {new.info.software_version}."


def _differing(a: Mapping[str, str], b: Mapping[str, str]) -> list[str]:
    return sorted(key for key in {*a, *b} if a.get(key) != b.get(key))


def _arrivals(old: ReleaseState, new: ReleaseState, judge: Causes) -> Iterator[Change]:
    for source in new.sources:
        if source.id not in old.by_id:
            parent = next((old.owners[o] for o in source.observations if o in old.owners), None)
            text = f"added, with observations that were {parent}'s" if parent else "added"
            text = "added, no longer set aside" if old.why_set_aside(source) else text
            yield Change(
                kind="added",
                id=source.id,
                name=source.name,
                after=source.z_final,
                causes=judge.of_membership(source),
                text=f"{text}: {_redshift(source)}",
            )


def _departures(old: ReleaseState, new: ReleaseState, judge: Causes) -> Iterator[Change]:
    for source in old.sources:
        if source.id in new.by_id:
            continue
        heir = next((new.owners[o] for o in source.observations if o in new.owners), None)
        evidence = new.why_set_aside(source)
        removal = f"set aside: {evidence}" if evidence else f"removed: {_redshift(source)}"
        yield Change(
            kind="merged" if heir else "removed",
            id=source.id,
            name=source.name,
            before=None if heir else source.z_final,
            after=heir,
            causes=judge.of_membership(source, *([new.by_id[heir]] if heir else [])),
            text=f"merged into {heir}" if heir else removal,
        )


def _differences(
    before: Fingerprint, after: Fingerprint, cells: ChangedCells, judge: Causes
) -> Iterator[Change]:
    """The source's items. The ``cells`` that they tell of are taken out."""
    row, observed = cells.get("catalog", {}), cells.get("observables", {})

    def change(kind: str, was: Any, now: Any, text: str | None = None) -> Change:
        special = {
            "measurement": judge.of_fit,
            "redshift": judge.of_redshift,
            "name": judge.of_label,
            "position": judge.of_label,
            "class": judge.of_class,
        }
        explain = special.get(kind, judge.of_verdict)
        return Change(
            kind=kind,
            id=after.id,
            name=after.name,
            before=was,
            after=now,
            causes=explain(before, after),
            text=text or f"{was or 'none'} → {now or 'none'}",
        )

    if before.z_final != after.z_final:
        text = f"{_redshift(before)} → {_redshift(after)}"
        yield change("redshift", before.z_final, after.z_final, text)
    else:
        for name in ("z_post", "z_irs"):
            was, now = getattr(before, name), getattr(after, name)
            if was != now and _shift(was, now) > TOLERANCE:
                yield change("measurement", was, now, f"{name} {_z(was)} → {_z(now)}")
                break
    if before.status != after.status:
        yield change("status", before.status, after.status)
    if before.counterpart != after.counterpart:
        yield change("counterpart", before.counterpart, after.counterpart)
    elif before.name != after.name:
        yield change("name", before.name, after.name)
    if moved := _move(row):
        yield change("position", *moved)
    if "mir_class" in observed:
        yield change("class", *(value or None for value in observed.pop("mir_class")))
    for column in ("z_final", "status", "name"):
        row.pop(column, None)
    for column in ("name", "ra", "dec"):  # copies of the catalog's
        observed.pop(column, None)


def _move(row: dict[str, tuple[str, str]]) -> tuple[str | None, str | None, str] | None:
    """The old and the new position and the words for a move, unless it is slight."""
    if "ra" not in row:
        return None
    was, now = (
        f"{ra} {dec}".strip() or None for ra, dec in zip(row["ra"], row["dec"], strict=True)
    )
    text = f"{was or 'none'} → {now or 'none'}"
    if was and now:
        arcsec = float(separation(*map(float, f"{was} {now}".split())))
        if arcsec < _SMALLEST_MOVE:
            return None
        text = f"moved by {arcsec:.1f}″: {text}"
    del row["ra"], row["dec"]
    return was, now, text


def _z(z: float | None) -> str:
    return "none" if z is None else str(z)


def _redshift(source: Fingerprint) -> str:
    return (
        "no redshift"
        if source.z_final is None
        else f"z = {source.z_final} ({source.z_origin or source.z_source})"
    )


def _shift(was: Any, now: Any) -> float:
    """|Δz|/(1+z); infinite if a redshift appeared or vanished."""
    return float("inf") if was is None or now is None else abs(now - was) / (1 + abs(was))


def _size(item: Change) -> float:
    return _shift(item.before, item.after) if item.kind in ("redshift", "measurement") else 0.0
