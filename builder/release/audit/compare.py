"""Finds the changes between two releases, and the cause of each."""

from collections.abc import Iterator, Mapping
from typing import Any

from ideos.builder.release.audit.causes import Causes
from ideos.builder.release.data.changes import KINDS, Change, Changes
from ideos.builder.release.data.fingerprints import Fingerprint
from ideos.builder.release.store.state import ReleaseState
from ideos.pipeline.core.redshifts import TOLERANCE


def compare(old: ReleaseState, new: ReleaseState) -> Changes:
    """The changes from one release to another."""
    judge = Causes(old, new)
    items = [*_arrivals(old, new, judge), *_departures(old, new, judge)]
    minor = unchanged = 0
    for after in new.sources:
        if before := old.by_id.get(after.id):
            found = list(_differences(before, after, judge))
            items += found
            minor += not found and before.row != after.row
            unchanged += not found and before.row == after.row
    order = list(KINDS)
    items.sort(key=lambda item: (order.index(item.kind), -_size(item), item.id))
    return Changes(
        old=old.info.version,
        new=new.info.version,
        items=tuple(items),
        context=tuple(context(old, new)),
        minor=minor,
        unchanged=unchanged,
    )


def context(old: ReleaseState, new: ReleaseState) -> Iterator[str]:
    """Sentences on what differs for the release as a whole."""
    a, b = old.provenance, new.provenance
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
        yield Change(
            kind="merged" if heir else "removed",
            id=source.id,
            name=source.name,
            before=None if heir else source.z_final,
            after=heir,
            causes=judge.of_membership(source, *([new.by_id[heir]] if heir else [])),
            text=f"merged into {heir}" if heir else f"removed: {_redshift(source)}",
        )


def _differences(before: Fingerprint, after: Fingerprint, judge: Causes) -> Iterator[Change]:
    def change(kind: str, was: Any, now: Any, text: str | None = None) -> Change:
        special = {"measurement": judge.of_fit, "redshift": judge.of_redshift}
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


def _z(z: float | None) -> str:
    return "none" if z is None else str(z)


def _redshift(source: Fingerprint) -> str:
    return "no redshift" if source.z_final is None else f"z = {source.z_final} ({source.z_source})"


def _shift(was: Any, now: Any) -> float:
    """|Δz|/(1+z); infinite if a redshift appeared or vanished."""
    return float("inf") if was is None or now is None else abs(now - was) / (1 + abs(was))


def _size(item: Change) -> float:
    return _shift(item.before, item.after) if item.kind in ("redshift", "measurement") else 0.0
