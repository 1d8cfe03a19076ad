"""Loading an authority's rulebook into a workspace, and finding the one in force."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import func, select

from core import files, rulebook
from core.own_rulebook import reading, writing
from core.rules.law import Entry, Rulebook
from core.store.base import add
from core.store.rulebooks import RulebookFile

if TYPE_CHECKING:
    from core.workflows.workspace import Workspace

_NEWEST = (
    select(RulebookFile.text, RulebookFile.name, RulebookFile.author, RulebookFile.created_at)
    .order_by(RulebookFile.number.desc(), RulebookFile.created_at.desc(), RulebookFile.id)
    .limit(1)
)


@dataclass(frozen=True)
class Loaded:
    name: str
    author: str
    at: datetime
    lapsed: dict[str, str]  # entries that no longer fit the shipped rulebook, and why


@dataclass(frozen=True)
class Proposal:
    name: str
    text: str
    changes: list[tuple[Entry, Entry]]  # before and after


@lru_cache(maxsize=4)
def _overlay(text: str) -> tuple[Rulebook, dict[str, str]]:
    return reading.overlay(text, rulebook.load())


def in_force(workspace: "Workspace") -> Rulebook:
    """Asks the workspace each time, since another process may have loaded a file."""
    with workspace.read() as session:
        return _overlay(session.scalar(_NEWEST) or "")[0]


def loaded(workspace: "Workspace") -> Loaded | None:
    with workspace.read() as session:
        row = session.execute(_NEWEST).first()
    if row is None or not row.text:
        return None
    return Loaded(row.name, row.author, row.created_at, dict(_overlay(row.text)[1]))


def propose(workspace: "Workspace", path: Path) -> Proposal:
    """Checks the file and stores nothing."""
    text = reading.text_of(path)
    before, after = in_force(workspace).entries, reading.strictly(text, rulebook.load()).entries
    changes = [(before[key], entry) for key, entry in after.items() if entry != before[key]]
    return Proposal(path.name, text, changes)


def load(workspace: "Workspace", proposal: Proposal) -> None:
    """Stores the text that was checked, whatever has become of its file."""
    with workspace.write("load rulebook") as session:
        if proposal.text != (session.scalar(_NEWEST) or ""):
            number = (session.scalar(select(func.max(RulebookFile.number))) or 0) + 1
            add(session, RulebookFile(number=number, name=proposal.name, text=proposal.text))


def go_back(workspace: "Workspace") -> None:
    load(workspace, Proposal("", "", []))


def write_template(workspace: "Workspace", path: Path) -> None:
    files.write(path, writing.template(in_force(workspace)).encode())
