"""Enters every transaction in the journal, so that no workflow can forget to."""

import hashlib
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache
from itertools import islice
from typing import Any
from uuid import UUID

from sqlalchemy import Table, event, select
from sqlalchemy.orm import Session

from core.store import rows
from core.store.base import Evidence, Record, Setting, now
from core.store.history import Entry, Revision, heads
from core.store.tables import Base
from core.store.vehicles import Vehicle

_TICK = timedelta(microseconds=1)
BATCH = 400  # rows in one statement, well below every database's limit on parameters


def _tables(fixed: bool) -> tuple[Table, ...]:
    names = {
        mapper.class_.__tablename__
        for mapper in Base.registry.mappers
        if issubclass(mapper.class_, Record)
        and issubclass(mapper.class_, Evidence | Vehicle) == fixed
    }
    return tuple(table for table in Base.metadata.sorted_tables if table.name in names)


@cache
def fixed_tables() -> tuple[Table, ...]:
    """Their rows never change. The journal names each with its digest."""
    return _tables(True)


@cache
def editable_tables() -> tuple[Table, ...]:
    """Each of their rows equals its revision in force."""
    return _tables(False)


@dataclass
class Changes:
    added: list[tuple[str, str, str]] = field(default_factory=list)  # table, key, digest
    edited: dict[UUID, tuple[Table, rows.Plain]] = field(default_factory=dict)
    settings: dict[str, str | None] = field(default_factory=dict)
    more: dict[str, Any] = field(default_factory=dict)  # further keys of the entry's body


def changes(session: Session) -> Changes:
    found: Changes = session.info.setdefault("changes", Changes())
    return found


@event.listens_for(Session, "after_flush")
def _note(session: Session, context: object) -> None:
    noted = changes(session)
    for record in (*session.new, *session.dirty):
        table = Base.metadata.tables[record.__tablename__]
        if isinstance(record, Setting):
            noted.settings[record.key] = rows.digest(record.value)
        elif isinstance(record, Evidence | Vehicle):
            digest = rows.digest(rows.plain(table, vars(record)))
            noted.added.append((table.name, str(record.id), digest))
        elif isinstance(record, Record):
            noted.edited[record.id] = (table, rows.plain(table, vars(record)))
    noted.settings |= {gone.key: None for gone in session.deleted if isinstance(gone, Setting)}


def revisions_of(session: Session, keys: list[UUID]) -> dict[UUID, list[Revision]]:
    found: dict[UUID, list[Revision]] = {key: [] for key in keys}
    waiting = iter(keys)
    while batch := list(islice(waiting, BATCH)):
        for revision in session.scalars(select(Revision).where(Revision.record_id.in_(batch))):
            found[revision.record_id].append(revision)
    return found


def _revise(session: Session) -> None:
    edited = changes(session).edited
    for key, earlier in revisions_of(session, list(edited)).items():
        table, content = edited[key]
        latest = heads(earlier)
        if latest and latest[0].content == content:
            continue
        # A rival version stays a head, and so a conflict, until someone chooses.
        parents = [str(r.id) for r in latest if r.content == latest[0].content]
        made = max([now(), *(r.created_at + _TICK for r in latest)])  # whatever the clocks say
        revision = Revision(table_name=table.name, record_id=key, parents=parents, content=content)
        revision.author, revision.created_at = session.info["author"], made
        session.add(revision)
    session.flush()


def hash_of(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def following(digest: str, entry_hash: str, imported: bool) -> str:
    return hashlib.sha256(f"{digest} {entry_hash} {int(imported)}".encode()).hexdigest()


def last(session: Session) -> tuple[int, str]:
    """The last position, and the digest of the whole journal."""
    found = session.execute(
        select(Entry.position, Entry.digest).order_by(Entry.position.desc()).limit(1)
    )
    position, digest = found.first() or (0, "")
    return position, digest


def seal(session: Session) -> str | None:
    """Sign what the transaction did. Returns the journal's new digest, if it did anything."""
    from core import workstation

    session.flush()
    _revise(session)
    noted = changes(session)
    if not (noted.added or noted.settings or noted.more):
        return None
    signer, (position, digest) = workstation.signer(), last(session)
    own = select(Entry.hash).where(Entry.signer == signer, ~Entry.imported)
    body = rows.canonical(
        {
            "signer": signer,
            "previous": session.scalar(own.order_by(Entry.position.desc()).limit(1)),
            "after": digest,
            "at": now().isoformat(),
            "author": session.info["author"],
            "action": session.info["action"],
            "added": noted.added,
            "settings": noted.settings,
            **noted.more,
        }
    )
    entry = Entry(
        position=position + 1, hash=hash_of(body), signer=signer, body=body, imported=False
    )
    entry.signature = workstation.sign(body.encode())
    entry.digest = following(digest, entry.hash, False)
    session.add(entry)
    return entry.digest
