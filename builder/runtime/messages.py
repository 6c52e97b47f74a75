"""Wording that several commands share."""

import shlex
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # `ideos --help` imports this module, and must not wait for numpy
    from ideos.pipeline.inputs.records import Exclusion


def counted(number: int, noun: str) -> str:
    """``1 source``, ``2 sources``."""
    return f"{number} {noun}{'s' * (number != 1)}"


def quoted(path: Path) -> str:
    """A path as a shell command would need it."""
    return shlex.quote(str(path))


def printable(text: str) -> str:
    """The text with escapes for its control characters, which a terminal would obey."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def exclusion_lines(exclusions: Iterable["Exclusion"], *, most: int | None = 20) -> Iterator[str]:
    """A line for each, with its cause; past ``most`` for one reason, only their number."""
    seen: Counter[str] = Counter()
    for exclusion in exclusions:
        seen[exclusion.reason] += 1
        if most is None or seen[exclusion.reason] <= most:
            segments = f" ({' '.join(exclusion.segments)})" if exclusion.segments else ""
            yield printable(f"{exclusion.file}{segments}: {exclusion.detail}")
    for reason, count in seen.items():
        if most is not None and count > most:
            yield f"{count - most} more as {reason}"
