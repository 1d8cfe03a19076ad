"""A rulebook entry that an authority has confirmed or overridden."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from core.rules.finding import Reason
from core.rules.law import Entry


@dataclass(frozen=True)
class OwnEntry(Entry):
    action: Literal["confirm", "override"]
    source: str
    shipped: Any  # the value that comes with the application


def own_reasons(used: Iterable[Entry]) -> list[Reason]:
    """What a finding says of the authority's entries among those that it used."""
    words = {"confirm": "confirmed by the authority", "override": "the authority's own value"}
    return [
        Reason(entry.clause, f"{entry.title}: {words[entry.action]} (source: {entry.source}).")
        for entry in used
        if isinstance(entry, OwnEntry)
    ]
