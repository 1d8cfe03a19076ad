"""Importing a bundle: all or nothing, nothing twice, and the same result in any order."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby, islice
from pathlib import Path
from uuid import UUID

from sqlalchemy import Table, insert, select, update
from sqlalchemy.orm import Session

from core import workstation
from core.errors import CannotDo
from core.exchange import bundle_file
from core.exchange.bundle_file import Line, Manifest
from core.store import journal, rows
from core.store.base import Setting
from core.store.history import Entry, Revision, heads
from core.store.tables import Base
from core.workflows.demo import is_empty
from core.workflows.evidence.scan import Watch
from core.workflows.evidence.verification import signed_body
from core.workflows.workspace import Workspace


@dataclass
class Merge:
    """What an import did, or would do."""

    manifest: Manifest
    fingerprint: str
    known_signer: bool
    added: Counter[str] = field(default_factory=Counter)  # by table
    changed: Counter[str] = field(default_factory=Counter)
    repeated: int = 0
    conflicts: int = 0
    authors: list[str] = field(default_factory=list)


class _Rehearsed(Exception):
    """Rolls a preview back."""


class _Merger:
    def __init__(self, session: Session, name: str, result: Merge) -> None:
        self.session, self.name, self.result = session, name, result
        self.signed: dict[str, tuple[str, str]] = {}  # table and digest, until the row has come
        self.new_entries = 0
        self.revised: dict[str, set[UUID]] = defaultdict(set)
        self.lacked = _never_held(session)
        self.filled: list[str] = []
        self.unmade = list(journal.editable_tables())

    def entries(self, batch: list[rows.Plain]) -> None:
        given = {journal.hash_of(str(row.get("body"))): row for row in batch}
        known = set(self.session.scalars(select(Entry.hash).where(Entry.hash.in_(given))))
        (position, digest), new = journal.last(self.session), []
        for key, row in given.items():
            body = signed_body(str(row.get("body")), str(row.get("signature")))
            if body is None:
                raise bundle_file.altered(self.name, "an entry does not match its signature")
            self.signed.update((record, (table, value)) for table, record, value in body["added"])
            if key not in known:
                position, digest = position + 1, journal.following(digest, key, True)
                place = {"position": position, "digest": digest, "imported": True, "hash": key}
                new.append(
                    place
                    | {"signer": body["signer"], "body": row["body"], "signature": row["signature"]}
                )
                if body["author"] not in self.result.authors:
                    self.result.authors.append(body["author"])
        if new:
            self.session.execute(insert(Entry), new)
        self.new_entries += len(new)

    def records(self, table: Table, batch: list[rows.Plain]) -> None:
        if table.name != Revision.__tablename__:
            self.make_editable(before=table)
        for row in batch:
            if self.signed.pop(str(row.get("id")), None) != (table.name, rows.digest(row)):
                raise bundle_file.altered(
                    self.name, f"{table.name} {row.get('id')} is not as signed"
                )
            if unknown := set(row) - set(table.c.keys()):
                raise CannotDo(f"{self.name} holds {table.name}.{unknown.pop()}. Update Homologa.")
        known = _present(self.session, table, [row["id"] for row in batch])
        new = [rows.typed(table, row) for row in batch if row["id"] not in known]
        if new:
            self.session.execute(insert(table), new)
        self.filled += [str(row["id"]) for row in new if str(row["id"]) in self.lacked]
        if table.name == Revision.__tablename__:
            for row in new:
                self.revised[row["table_name"]].add(row["record_id"])
        else:
            self.result.added += Counter({table.name: len(new)})
            self.result.repeated += len(known)

    def make_editable(self, before: Table | None = None) -> None:
        """Set editable records to their revisions in force, ahead of rows that refer to them."""
        order = Base.metadata.sorted_tables
        while self.unmade and (before is None or order.index(self.unmade[0]) < order.index(before)):
            table = self.unmade.pop(0)
            keys = sorted(self.revised[table.name])
            known = _present(self.session, table, list(map(str, keys)))
            for key, revisions in journal.revisions_of(self.session, keys).items():
                latest = heads(revisions)
                values = rows.typed(table, latest[0].content)
                if str(key) in known:
                    self.session.execute(update(table).where(table.c.id == key), values)
                else:
                    self.session.execute(insert(table), values)
                (self.result.changed if str(key) in known else self.result.added)[table.name] += 1
                self.result.conflicts += any(r.content != latest[0].content for r in latest)

    def lacking(self) -> list[str]:
        """Records that the entries name, but that neither the bundle nor this workspace holds."""
        by_table = defaultdict(list)
        for key, (table, _) in self.signed.items():
            by_table[table].append(key)
        held = {
            key
            for table in journal.fixed_tables()
            for key in _present(self.session, table, by_table[table.name])
        }
        return sorted(self.signed.keys() - held - self.lacked)


def _present(session: Session, table: Table, keys: list[str]) -> set[str]:
    waiting, found = map(UUID, keys), set[str]()
    while batch := list(islice(waiting, journal.BATCH)):
        found.update(map(str, session.scalars(select(table.c.id).where(table.c.id.in_(batch)))))
    return found


def _never_held(session: Session) -> set[str]:
    lacked: set[str] = set()
    receipts = select(Entry.body).where(~Entry.imported, Entry.body.contains('"lacks":'))
    for body in map(json.loads, session.scalars(receipts.order_by(Entry.position))):
        lacked = (lacked | set(body.get("lacks", ()))) - set(body.get("fills", ()))
    return lacked


def _batches(lines: Iterator[Line], watch: Watch) -> Iterator[tuple[str, list[rows.Plain]]]:
    for name, group in groupby(lines, key=lambda line: line[0]):
        batch = []
        for _, row in group:
            watch.step(f"Reading {name.replace('_', ' ')}")
            batch.append(row)
            if len(batch) >= (5 if name == "attachments" else journal.BATCH):
                yield name, batch
                batch = []
        yield name, batch


def _admit(session: Session, manifest: Manifest, name: str) -> None:
    """Invented or masked records must never mix with real ones."""
    for key, what in (("demo", "a demo"), ("masked", "a masked copy")):
        if getattr(manifest, key) and not session.get(Setting, key):
            if not is_empty(session):
                raise CannotDo(f"{name} is {what}, and this workspace holds real records.")
            session.add(Setting(key=key, value=True))
    if session.get(Setting, "masked") and not manifest.masked:
        raise CannotDo(f"This workspace is a masked copy, and {name} is not.")


def _is_known(session: Session, signer: str) -> bool:
    works_here = select(Entry.hash).where(Entry.signer == signer, ~Entry.imported).limit(1)
    trusted = session.get(Setting, f"trusted {signer}")
    return bool(signer == workstation.signer() or trusted or session.scalar(works_here))


def _merge(session: Session, path: Path, trust: bool, watch: Watch) -> Merge:
    with bundle_file.opened(path) as (manifest, lines):
        known = _is_known(session, manifest.signer)
        result = Merge(manifest, workstation.fingerprint(manifest.signer), known)
        if not (known or trust):
            raise CannotDo(
                f"{path.name} is signed by a workstation that this workspace does not know "
                f"({manifest.author}, key {result.fingerprint}). Compare the key with its owner, "
                "then import with --trust."
            )
        _admit(session, manifest, path.name)
        merger, watch.total = _Merger(session, path.name, result), manifest.lines
        fixed = {table.name: table for table in journal.fixed_tables()}
        for name, batch in _batches(lines, watch):
            if name == Entry.__tablename__:
                merger.entries(batch)
            elif name in fixed:
                merger.records(fixed[name], batch)
            else:
                raise CannotDo(f"{path.name} holds {name[:40]!r}. Update Homologa to import it.")
        merger.make_editable()
    if not known:
        session.add(Setting(key=f"trusted {manifest.signer}", value=manifest.author))
    if merger.new_entries or merger.filled:
        receipt = {"bundle": manifest.sha256, "lacks": merger.lacking(), "fills": merger.filled}
        journal.changes(session).more.update(receipt)
    return result


def import_bundle(
    workspace: Workspace,
    path: Path,
    trust: bool = False,
    dry_run: bool = False,
    progress: Callable[[float, str], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Merge:
    """A dry run does the same work and takes it back, also for a signer that is not known."""
    with suppress(_Rehearsed), workspace.write("Import a bundle") as session:
        result = _merge(session, path, trust or dry_run, Watch(progress, cancelled))
        if dry_run:
            raise _Rehearsed
    return result
