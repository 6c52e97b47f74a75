"""Joins JavaScript modules into one script, since browsers refuse modules under ``file://``."""

import re
from collections import Counter
from pathlib import Path

_IMPORT = re.compile(r'^import (?:\{[\w$\s,]+\} from )?"(\.[^"]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)
_DECLARED = re.compile(r"^(?:const|let|class|(?:async )?function\*?) ([\w$]+)", re.MULTILINE)


def bundle(module: Path) -> str:
    """A module and all that it imports, in the order in which a browser would run them.

    They share one scope, so imports cannot be renamed, and top-level names must differ.
    """
    body = _EXPORT.sub("", "\n".join(_sources(module, set())))
    repeated = [name for name, count in Counter(_DECLARED.findall(body)).items() if count > 1]
    if repeated:
        raise ValueError(f"the modules of {module.name} declare {', '.join(repeated)} twice")
    return f'(async () => {{\n"use strict";\n{body}}})();\n'


def _sources(module: Path, seen: set[Path]) -> list[str]:
    if module.resolve() in seen:
        return []
    seen.add(module.resolve())
    text = module.read_text(encoding="utf-8")
    imported = [_sources(module.parent / name, seen) for name in _IMPORT.findall(text)]
    return [*(source for sources in imported for source in sources), _IMPORT.sub("", text)]
