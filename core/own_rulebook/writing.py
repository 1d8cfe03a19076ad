"""Entries as text: for an authority to edit, and for people to read."""

import json
import re
from collections.abc import Iterator
from typing import Any

from core.rules.law import Entry, Rulebook
from core.rules.own_entry import OwnEntry

_HEAD = """\
# An authority's own rulebook for Homologa.
#
# To confirm a value, remove the "# " before its key, confirm and source, and name your legal text.
# To use another value, also change confirm to override, and edit the value.
# Loading this file replaces the one loaded before, so keep everything in one file.
"""


def toml(value: Any) -> str:
    if isinstance(value, dict):
        keys = (key if re.fullmatch(r"[\w-]+", key, re.ASCII) else toml(key) for key in value)
        pairs = (f"{key} = {toml(item)}" for key, item in zip(keys, value.values(), strict=True))
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)


def readable(value: Any, nested: bool = False) -> str:
    """One line for each row of a table."""
    if isinstance(value, dict):
        parts = [f"{key}: {readable(item, True)}" for key, item in value.items()]
        return f"({', '.join(parts)})" if nested else "\n".join(parts)
    if isinstance(value, list):
        parts = [readable(item, True) for item in value]
        if nested:
            return f"[{', '.join(parts)}]"
        rows = any(isinstance(item, dict | list) for item in value)
        return "\n".join(part[1:-1] for part in parts) if rows else ", ".join(parts)
    return str(value)


def template(rulebook: Rulebook) -> str:
    """Every entry as a comment, except those that the authority has already made its own."""
    return "\n".join([_HEAD, *("\n".join(_lines(e)) + "\n" for e in rulebook.entries.values())])


def _lines(entry: Entry) -> Iterator[str]:
    about = (entry.title, entry.unit, entry.clause, "UNCONFIRMED" if entry.status == "U" else "")
    yield "## " + " | ".join(" ".join(part.split()) for part in about if part)
    mark, action, source = "# ", "confirm", ""
    if isinstance(entry, OwnEntry):
        mark, action, source = "", entry.action, entry.source
    yield f"{mark}[{toml(entry.key)}]"
    if isinstance(entry.value, list) and any(isinstance(row, dict | list) for row in entry.value):
        yield f"{mark}{action} = ["
        yield from (f"{mark}    {toml(row)}," for row in entry.value)
        yield f"{mark}]"
    else:
        yield f"{mark}{action} = {toml(entry.value)}"
    yield f"{mark}source = {toml(source)}"
