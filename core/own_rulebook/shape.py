"""Whether a value can stand in for one of the shipped rulebook."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from core.rules import monitors
from core.rules.law import Entry, Rulebook

_LEAST, _MOST = Decimal("1e-18"), Decimal("1e18")


def _atoms(value: Any) -> Iterator[Any]:
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for item in value:
            yield from _atoms(item)
    else:
        yield value


def _is_number(value: Any) -> bool:
    return type(value) in (int, Decimal)


def known_names(rulebook: Rulebook) -> set[Any]:
    """A misspelt name would match nothing, and its rule would silently not apply."""
    return {*_atoms([entry.value for entry in rulebook.entries.values()]), *monitors.TITLES}


class Shape:
    def __init__(self, entry: Entry, names: set[Any]) -> None:
        self._signed = any(_is_number(atom) and atom < 0 for atom in _atoms(entry.value))
        # A limit of 5 mg/km may become 4.5; a count of vehicles or months may not.
        self._measure = "/" in entry.unit or "%" in entry.unit
        self._names = names

    def faults(self, given: Any, ours: Any, at: str = "the value") -> Iterator[str]:
        if isinstance(ours, dict):
            if not isinstance(given, dict) or set(given) != set(ours):
                yield f"{at} must be a table with exactly these keys: {', '.join(ours)}"
                return
            for key in ours:
                yield from self.faults(given[key], ours[key], f"{key} of {at}")
        elif isinstance(ours, list):
            yield from self._list(given, ours, at)
        elif _is_number(ours):
            if fault := self._number(given, ours):
                yield f"{at} {fault}"
        elif type(given) is not type(ours):
            kind = {str: "text in quotes", bool: "true or false"}.get(type(ours), "a date")
            yield f"{at} must be {kind}"
        elif isinstance(given, str) and given not in self._names and not _day(given, ours):
            yield f'{at} must be a name that the rulebook knows, such as "{ours}"'

    def _list(self, given: Any, ours: list[Any], at: str) -> Iterator[str]:
        if not isinstance(given, list):
            yield f"{at} must be a list"
            return
        if all(isinstance(item, str) for item in ours) and given:
            ours = (ours[:1] or ["all"]) * len(given)  # a list of names may grow or shrink
        if len(given) != len(ours):
            yield f"{at} must have {len(ours)} items"
            return
        for place, (item, our) in enumerate(zip(given, ours, strict=True), 1):
            yield from self.faults(item, our, f"item {place} of {at}")

    def _number(self, given: Any, ours: int | Decimal) -> str:
        if not _is_number(given) or not Decimal(given).is_finite():
            return "must be a finite number, without quotes"
        if given < 0 and not self._signed:
            return "must not be negative"
        if given == 0:
            return "" if ours == 0 or self._signed else "must be above 0"
        if not _LEAST <= Decimal(given).copy_abs() <= _MOST:
            return f"must lie between {_LEAST} and {_MOST}"
        if isinstance(ours, int) and not isinstance(given, int) and not self._measure:
            return "must be a whole number, without a decimal point"
        return ""


def _day(*texts: str) -> bool:
    """Whether all are dates, written as 2024-12-31."""
    try:
        return all(date.fromisoformat(text).isoformat() == text for text in texts)
    except ValueError:
        return False
