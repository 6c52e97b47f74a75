"""Everything from outside the spectra that a build weighs: NED, SIMBAD, tables and reviews."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ideos.pipeline.core.names import NameKey, name_key
from ideos.pipeline.core.redshifts import Measurement
from ideos.pipeline.counterparts.ned.snapshot import Snapshot, newest_snapshot, read_snapshot
from ideos.pipeline.counterparts.records import Candidate
from ideos.pipeline.counterparts.simbad.table import SimbadTable, newest_table, read_simbad
from ideos.pipeline.counterparts.user_catalogs import read_counterparts, read_literature
from ideos.pipeline.tables import Table
from ideos.pipeline.verify.decisions import read_decisions
from ideos.pipeline.verify.records import Decision

Paths = Path | Sequence[Path] | None


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """The files' contents, indexed.

    Attributes:
        assigned: The counterpart that the user's table gives to a source id.
        by_id, by_name: The user's literature redshifts.
        decisions: By source id, in the order read.
        digests: SHA-256 of each file, under a key such as ``literature/extra.csv``.
        warnings: What had to be assumed in reading the files.
    """

    snapshot: Snapshot | None = None
    simbad: SimbadTable | None = None
    counterparts: Sequence[Candidate] = ()
    photometric: Sequence[Candidate] = ()
    assigned: Mapping[str, Candidate] = field(default_factory=dict)
    by_id: Mapping[str, Sequence[Measurement]] = field(default_factory=dict)
    by_name: Mapping[NameKey, Sequence[Measurement]] = field(default_factory=dict)
    decisions: Mapping[str, Sequence[Decision]] = field(default_factory=dict)
    digests: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def chosen(self) -> set[NameKey]:
        """The names that the user's table and the reviewers give to counterparts."""
        names = [candidate.name for candidate in self.counterparts]
        names += [d.counterpart for made in self.decisions.values() for d in made if d.counterpart]
        return set(map(name_key, names))


def load_evidence(
    *,
    snapshot: Path | None = None,
    simbad: Path | None = None,
    counterparts: Paths = None,
    literature: Paths = None,
    photometric: Paths = None,
    decisions: Paths = None,
) -> Evidence:
    """Read the evidence. Nothing here touches the network.

    Args:
        snapshot: A NED snapshot, or a folder (which need not exist) whose newest one is taken.
        simbad: Likewise, a table of SIMBAD's answers.
        counterparts, literature, photometric, decisions: One table or several.
    """
    digests: dict[str, str] = {}
    warnings: list[str] = []

    def note(role: str, path: Path, table: Table) -> None:
        key = f"{role}/{path.name}"
        digests[f"{key} ({len(digests)})" if key in digests else key] = table.sha256
        warnings.extend(table.warnings)

    newest = newest_snapshot(snapshot) if snapshot else None
    ned = read_snapshot(newest) if newest else None
    if ned:
        digests["ned_snapshot"] = ned.sha256

    answers = None
    if simbad and (newest := newest_table(simbad)):
        table, answers = read_simbad(newest)
        digests["simbad"] = table.sha256

    objects: dict[str, list[Candidate]] = {"counterparts": [], "photometric": []}
    assigned: dict[str, Candidate] = {}
    for role, paths in (("counterparts", counterparts), ("photometric", photometric)):
        for path in _listed(paths):
            table, rows = read_counterparts(path, photometric=role == "photometric")
            note(role, path, table)
            for row, (source_id, candidate) in enumerate(rows):
                objects[role].append(candidate)
                first = assigned.setdefault(source_id, candidate) if source_id else candidate
                if first is not candidate and name_key(first.name) != name_key(candidate.name):
                    raise table.error(row, f"{source_id} already has the counterpart {first.name}")

    by_id: dict[str, list[Measurement]] = defaultdict(list)
    by_name: dict[NameKey, list[Measurement]] = defaultdict(list)
    for path in _listed(literature):
        table, measured = read_literature(path)
        note("literature", path, table)
        for item in measured:
            held = by_id[item.id] if item.id else by_name[name_key(item.name or "")]
            held.append(item.measurement)

    decided: dict[str, list[Decision]] = defaultdict(list)
    for path in _listed(decisions):
        table, made = read_decisions(path)
        note("decisions", path, table)
        for decision in made:
            decided[decision.id].append(decision)

    return Evidence(
        snapshot=ned,
        simbad=answers,
        counterparts=objects["counterparts"],
        photometric=objects["photometric"],
        assigned=assigned,
        by_id=dict(by_id),
        by_name=dict(by_name),
        decisions=dict(decided),
        digests=digests,
        warnings=tuple(warnings),
    )


def _listed(paths: Paths) -> Sequence[Path]:
    return [paths] if isinstance(paths, Path) else paths or ()
