"""Reads ``ideos.toml``, and explains what is wrong with one."""

import dataclasses
import difflib
import json
import re
import tomllib
import typing
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError

from ideos.builder.project.settings import FORMAT, Settings
from ideos.pipeline.core.errors import IdeosError, InputError
from ideos.pipeline.core.limits import TABLE_BYTES, read_file
from ideos.pipeline.tables.decode import decode, looks_western

Location = tuple[str | int, ...]

_EXPECTED = {
    "bool_type": "true or false",
    "dataclass_type": "a [section]",
    "dict_type": "a [section]",
    "finite_number": "a finite number",
    "float_type": "a number",
    "int_type": "a whole number",
    "string_type": "text in quotes",
    "tuple_type": "a list in brackets",
}
# Wrapped in a tuple, so that pydantic applies the configuration to plain dataclasses.
_ADAPTER = TypeAdapter(
    tuple[Settings], config=ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)
)


def read_settings(path: Path) -> Settings:
    """The settings in a file.

    Raises:
        InputError: Naming each unknown key or bad value, with the nearest that would do.
    """
    values = _read_toml(path)
    if isinstance(found := values.get("format"), int) and found != FORMAT:
        remedy = "; upgrade ideos-catalog to read it" * (found > FORMAT)
        raise InputError(path, f"expected format {FORMAT}, got {found}{remedy}")
    try:
        return _ADAPTER.validate_json(json.dumps([_tidied(values, Settings)], default=str))[0]
    except ValidationError as error:
        problems = [_explain(problem) for problem in error.errors()]
        raise InputError(path, "\n  ".join([""] * (len(problems) > 1) + problems)) from error
    except IdeosError as error:
        raise InputError(path, str(error)) from error


def suggestion(word: str, choices: Iterable[str], *, cutoff: float = 0.6) -> str:
    """``; did you mean 'X'?`` for the choice nearest to the word, or nothing if none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, 1, cutoff)
    return f"; did you mean {by_folded[nearest[0]]!r}?" if nearest else ""


def _read_toml(path: Path) -> dict[str, Any]:
    if path.is_file() and not path.stat().st_size:
        return {}
    text, assumed = decode(read_file(path, limit=TABLE_BYTES), path)
    if assumed and not looks_western(text):
        raise InputError(path, "its encoding is unknown; save it as UTF-8")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(path, f"not valid TOML: {error}{_toml_hint(text, error)}") from error


def _toml_hint(text: str, error: Exception) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
    hints = {
        r"[\u201c\u201d\u2018\u2019]": "use straight quotes",
        r"\\": "write paths with / or in 'single quotes'",
        r"=\s*\d+,\d": "write numbers with a decimal point",
        r"=\s*(True|False|TRUE|FALSE|yes|no)\s*$": "write true or false",
        r"=\s*[A-Za-z./]": "put text in quotes",
    }
    hint = next((f"  <- {hint}" for sign, hint in hints.items() if re.search(sign, line)), "")
    return f"\n  {line.strip()[:120]}{hint}"


def _fields(kind: Any) -> dict[str, Any]:
    return typing.get_type_hints(kind) if dataclasses.is_dataclass(kind) else {}


def _tidied(value: Any, kind: Any) -> Any:
    """The value with a lone item for a list of one, and an empty optional text for none."""
    if isinstance(value, dict):
        return {key: _tidied(item, _fields(kind).get(key)) for key, item in value.items()}
    if typing.get_origin(kind) is tuple and not isinstance(value, list):
        return [] if value == "" else [value]
    return None if value == "" and kind == str | None else value


def _section(location: Location) -> Any:
    """The type of what stands at a place in the file."""
    kind: Any = Settings
    for step in location:
        keyed = typing.get_origin(kind) in (Mapping, dict)
        kind = typing.get_args(kind)[1] if keyed else _fields(kind).get(str(step))
    return kind


def _homes() -> dict[str, str]:
    """Where each key may stand, in words."""
    homes = {name: ["above the first [section]"] for name in _fields(Settings)}
    for name, kind in _fields(Settings).items():
        for key in _fields(kind):
            homes.setdefault(key, []).append(f"under [{name}]")
    return {key: " or ".join(places) for key, places in homes.items()}


def _name(location: Location) -> str:
    *section, key = [step for step in location if isinstance(step, str)]
    return f"[{'.'.join(section)}] {key}" if section else key


def _unknown_key(location: Location) -> str:
    key, known = str(location[-1]), _fields(_section(location[:-1]))
    elsewhere = _homes()
    if key in elsewhere:
        hint = f"; it belongs {elsewhere[key]}"
    elif not (hint := suggestion(key, known)):
        near = difflib.get_close_matches(key.casefold(), elsewhere, 1, 0.7)
        hint = f"; did you mean {near[0]!r}, {elsewhere[near[0]]}?" if near else ""
    return f"{_name(location)}: unknown key{hint or '; expected one of ' + ', '.join(known)}"


def _explain(problem: Mapping[str, Any]) -> str:
    location, kind, got = problem["loc"][1:], problem["type"], problem["input"]
    if kind in ("unexpected_keyword_argument", "extra_forbidden"):
        return _unknown_key(location)
    if kind == "value_error":
        section = f"[{'.'.join(map(str, location))}] " if location else ""
        return f"{section}{problem['ctx']['error']}"
    if kind == "literal_error":
        hint = suggestion(str(got), typing.get_args(_section(location)), cutoff=0.4)
        return f"{_name(location)}: expected {problem['ctx']['expected']}, got {got!r}{hint}"
    expected = _EXPECTED.get(kind, problem["msg"].removeprefix("Input should be "))
    return f"{_name(location)}: expected {expected}, got {json.dumps(got, ensure_ascii=False)}"
