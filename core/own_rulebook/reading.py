"""Reads and checks an authority's file."""

import codecs
import re
import tomllib
import unicodedata
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from types import MappingProxyType
from typing import Any, Literal

from core import files
from core.errors import InvalidInput
from core.own_rulebook.shape import Shape, known_names
from core.own_rulebook.writing import toml
from core.rules.law import Rulebook
from core.rules.own_entry import OwnEntry

MOST_BYTES = 1_000_000


def text_of(path: Path) -> str:
    content = files.read(path, MOST_BYTES)
    if len(content) > MOST_BYTES:
        raise InvalidInput({path.name: "A rulebook file may be 1 MB at most."})
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InvalidInput({f"line {line}": "Save the file with the encoding UTF-8."}) from None
    return re.sub(r"\r\n?", "\n", text)


def strictly(text: str, shipped: Rulebook) -> Rulebook:
    """For a file that is being loaded: all of it applies, or it is refused."""
    rulebook, problems = overlay(text, shipped)
    if problems:
        raise InvalidInput(problems)
    return rulebook


def overlay(text: str, shipped: Rulebook) -> tuple[Rulebook, dict[str, str]]:
    """The rulebook with the entries that fit, and why each of the others does not."""
    try:
        tables = tomllib.loads(text, parse_float=Decimal)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise InvalidInput({"": f"This is not a TOML file: {error}.{_hint(text, error)}"}) from None
    own, problems = {}, {}
    lines, names = _lines(text), known_names(shipped) if tables else set()
    for key, table in tables.items():
        try:
            own[key] = _entry(key, table, shipped, names)
        except ValueError as error:
            problems[f"{key} (line {lines[key]})" if key in lines else key] = str(error)
            if len(problems) > len(shipped.entries):
                break  # some other kind of file
    if not own:
        return shipped, problems
    entries = MappingProxyType({**shipped.entries, **own})
    return Rulebook(f"{shipped.edition}-authority", entries), problems


def _hint(text: str, error: Exception) -> str:
    """Word processors put in characters that look like the right ones."""
    place = re.search(r"line (\d+), column (\d+)", str(error))
    found = text.split("\n")[int(place[1]) - 1][int(place[2]) - 1 :][:1] if place else ""
    return (
        ""
        if found.isascii()
        else f" Retype the {unicodedata.name(found, 'character').lower()} there."
    )


def _lines(text: str) -> dict[str, int]:
    lines: dict[str, int] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if found := re.match(r"""["']([^"']+)|([\w-]+)""", line.lstrip("[ \t")):
            lines.setdefault(found[1] or found[2], number)
    return lines


def _entry(key: str, table: Any, shipped: Rulebook, names: set[Any]) -> OwnEntry:
    if key not in shipped.entries:
        near = get_close_matches(key[:100], shipped.entries, 1) or list(shipped.entries)
        raise ValueError(f'There is no such entry. A key is written like ["{near[0]}"].')
    ours = shipped.entries[key]
    fields = set(table) if isinstance(table, dict) else set()
    if fields not in ({"confirm", "source"}, {"override", "source"}):
        raise ValueError("Give source and either confirm or override, and nothing else.")
    action: Literal["confirm", "override"] = "confirm" if "confirm" in fields else "override"
    value, source = table[action], table["source"]
    if not isinstance(source, str) or not 0 < len(source.strip()) <= 500:
        raise ValueError("The source must name your legal text, in up to 500 characters.")
    if fault := next(Shape(ours, names).faults(value, ours.value), None):
        raise ValueError(f"In {action}, {fault}.")
    if action == "confirm" and value != ours.value:
        raise ValueError(
            f"This confirms another value than Homologa's, which is {toml(ours.value)}. "
            "To use your own, write override."
        )
    value = ours.value if action == "confirm" else _in_order(value, ours.value)
    status = "T" if action == "confirm" and ours.status == "T" else "C"
    known: dict[str, Any] = vars(ours) | {"value": value, "status": status}
    return OwnEntry(**known, action=action, source=" ".join(source.split()), shipped=ours.value)


def _in_order(value: Any, ours: Any) -> Any:
    """Rules may walk a table, so the order in which its keys were typed must not matter."""
    if isinstance(ours, dict):
        return {key: _in_order(value[key], our) for key, our in ours.items()}
    if isinstance(ours, list) and len(ours) == len(value):
        return [_in_order(item, our) for item, our in zip(value, ours, strict=True)]
    return value
