"""The rulebook's entries, and a view of them that remembers what a rule read."""

import hashlib
import json
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from core.errors import CannotDo


@dataclass(frozen=True)
class Entry:
    key: str
    value: Any  # a number (int or Decimal), list or table
    title: str
    unit: str
    clause: str
    series: list[str]
    # T: taken from the legal text; C: checked in a copy or a mirroring act; U: unconfirmed.
    status: Literal["T", "C", "U"]


@dataclass(frozen=True)
class Rulebook:
    edition: str
    entries: Mapping[str, Entry]

    @cached_property
    def version(self) -> str:
        """Changes with any entry, but not with comments or the order of the files."""
        content = {key: vars(entry) for key, entry in self.entries.items()}
        digest = hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode())
        return f"{self.edition}+{digest.hexdigest()[:12]}"


class Law:
    """One application's access to the rulebook. Read a value only where it matters."""

    def __init__(self, rulebook: Rulebook) -> None:
        self.rulebook = rulebook
        self.used: dict[str, Entry] = {}

    def value(self, key: str) -> Any:
        """A copy, since the rulebook is shared."""
        return deepcopy(self._entry(key).value)

    def number(self, key: str, *path: str | int) -> Fraction:
        """An exact number: the entry itself, or the cell of its table at `path`."""
        value = self._entry(key).value
        for step in path:
            try:
                value = value[step]
            except LookupError:
                raise CannotDo(f"The rulebook's {key} has no value for {step}.") from None
        return Fraction(value)

    def whole(self, key: str, *path: str | int) -> int:
        number = self.number(key, *path)
        if number.denominator != 1:
            raise CannotDo(f"The rulebook's {key} must be a whole number.")
        return number.numerator

    def clause(self, key: str) -> str:
        return self._entry(key).clause

    def _entry(self, key: str) -> Entry:
        if key not in self.rulebook.entries:
            raise CannotDo(f"The rulebook has no entry {key}.")
        return self.used.setdefault(key, self.rulebook.entries[key])
