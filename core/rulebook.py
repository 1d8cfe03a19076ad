"""Reads the rulebook from its TOML files."""

import tomllib
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

import resources
from core.errors import CannotDo
from core.rules.law import Entry, Rulebook

EDITION = "1"
_FIELDS = {"value", "title", "unit", "clause", "series", "status"}


@cache
def load() -> Rulebook:
    """The rulebook that ships with the application."""
    return read(resources.ROOT / "rulebook")


def read(folder: Path) -> Rulebook:
    entries: dict[str, Entry] = {}
    for path in sorted(folder.glob("*.toml")):
        try:
            tables = tomllib.loads(path.read_text(encoding="utf-8-sig"), parse_float=Decimal)
            for key, table in tables.items():
                if key in entries:
                    raise ValueError(f"{key} also stands in another file")
                entries[key] = _entry(key, table)
        except (OSError, ValueError) as error:
            raise CannotDo(f"The rulebook file {path.name} cannot be used: {error}") from None
    return Rulebook(EDITION, MappingProxyType(entries))


def _entry(key: str, table: Any) -> Entry:
    if not isinstance(table, dict) or set(table) != _FIELDS:
        raise ValueError(f'["{key}"] needs exactly these fields: {", ".join(sorted(_FIELDS))}')
    if table["status"] not in ("T", "C", "U"):
        raise ValueError(f"the status of {key} must be T, C or U")
    return Entry(key, **table)
