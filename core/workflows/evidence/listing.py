"""The journal for people: who did what, and when."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select

from core import workstation
from core.store.history import Entry
from core.workflows.evidence.verification import signed_body
from core.workflows.workspace import Workspace


@dataclass(frozen=True)
class Listed:
    position: int
    imported: bool
    at: datetime | None = None  # None, like what follows, if the signature does not match
    author: str | None = None
    action: str | None = None
    records: Counter[str] | None = None  # how many of each table
    fingerprint: str | None = None


def _listed(entry: Entry) -> Listed:
    body = signed_body(str(entry.body), str(entry.signature))
    if body is None:
        return Listed(entry.position, entry.imported)
    return Listed(
        entry.position,
        entry.imported,
        datetime.fromisoformat(body["at"]),
        body["author"],
        body["action"],
        Counter(table for table, _, _ in body["added"]),
        workstation.fingerprint(body["signer"]),
    )


def entries(workspace: Workspace, offset: int = 0, limit: int = 100) -> list[Listed]:
    """The latest first."""
    query = select(Entry).order_by(Entry.position.desc()).offset(offset).limit(limit)
    with workspace.read() as session:
        return [_listed(entry) for entry in session.scalars(query)]
