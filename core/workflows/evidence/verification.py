"""Checks the journal, and every record against it."""

import json
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Text, cast, select
from sqlalchemy.orm import Session

from core import workstation
from core.store import anchor, guards, journal, rows
from core.store.base import Setting
from core.store.history import Entry, Revision, heads
from core.store.tables import Base
from core.workflows.evidence import recomputation
from core.workflows.evidence.scan import Watch, count, scan
from core.workflows.workspace import Workspace


@dataclass(frozen=True)
class Remark:
    kind: str  # altered, added or removed; for a correction: decoder, rulebook or rule
    table: str
    id: str
    text: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.table} {self.id}: {self.text}"


@dataclass
class Verification:
    digest: str = ""
    entries: int = 0
    records: int = 0
    problems: list[Remark] = field(default_factory=list)
    corrections: list[Remark] = field(default_factory=list)  # intact, but computed differently now
    notes: list[str] = field(default_factory=list)
    signers: dict[str, list[str]] = field(default_factory=dict)  # authors, by key fingerprint

    @property
    def ok(self) -> bool:
        return not self.problems


class _Check:
    def __init__(self, session: Session, watch: Watch) -> None:
        self.session, self.watch, self.result = session, watch, Verification()
        self.named: dict[str, dict[str, str]] = defaultdict(dict)  # digests by table and key
        self.never_held: set[str] = set()  # named in entries from a bundle that lacked them
        self.settings: dict[str, str | None] = {}

    def problem(self, kind: str, table: str, key: object, text: str) -> None:
        self.result.problems.append(Remark(kind, table, str(key), text))

    def entries(self, expected: dict[str, str]) -> None:
        """`expected` holds digests that the journal must have passed through, and who says so."""
        position, digest, imported = 0, "", False
        latest: dict[str, str] = {}  # each workstation's last entry
        query = select(Entry.__table__).order_by(Entry.position).execution_options(yield_per=50)
        for entry in self.session.execute(query):
            self.watch.step("Checking the journal")
            place, imported = f"entry {entry.position}", bool(entry.imported)
            body = signed_body(str(entry.body), str(entry.signature))
            if entry.position != position + 1:
                self.problem("removed", "journal", f"entry {position + 1}", "It is missing.")
            elif body is None or (body["signer"], journal.hash_of(entry.body)) != (
                entry.signer,
                entry.hash,
            ):
                self.problem("altered", "journal", place, "It does not match its signature.")
            elif entry.digest != journal.following(digest, entry.hash, imported) or not (
                imported or (body["after"], body["previous"]) == (digest, latest.get(entry.signer))
            ):
                self.problem("altered", "journal", place, "It does not follow the entry before it.")
            if body:
                self._take(body, imported)
            if not imported:
                latest[entry.signer] = entry.hash
            position, digest = entry.position, str(entry.digest)
            expected.pop(digest, None)
            self.result.entries += 1
        if imported:
            self.problem("added", "journal", f"entry {position}", "No import accounts for it.")
        for lost, source in expected.items():
            self.problem("removed", "journal", lost, f"The journal no longer holds what {source}.")
        self.result.digest = digest

    def _take(self, body: dict[str, Any], imported: bool) -> None:
        for table, key, digest in body["added"]:
            self.named[table].setdefault(key, digest)
        authors = self.result.signers.setdefault(workstation.fingerprint(body["signer"]), [])
        if body["author"] not in authors:
            authors.append(body["author"])
        if not imported:
            self.settings |= body["settings"]
            self.never_held |= set(body.get("lacks", ()))
            self.never_held -= {*body.get("fills", ()), *(key for _, key, _ in body["added"])}

    def fixed(self, recompute: Callable[[str, rows.Plain], tuple[str, str] | None]) -> None:
        for table in journal.fixed_tables():
            named = self.named.pop(table.name, {})
            for key, content in scan(self.session, table):
                self.watch.step(f"Checking {table.name.replace('_', ' ')}")
                self.result.records += 1
                digest = named.pop(key, None)
                if digest is None:
                    self.problem(
                        "added", table.name, key, f"The journal does not know it.{_hint(content)}"
                    )
                elif content is None or _digest(content) != digest:
                    self.problem(
                        "altered", table.name, key, f"It is not as it was signed.{_hint(content)}"
                    )
                elif change := recompute(table.name, content):
                    self.result.corrections.append(Remark(change[0], table.name, key, change[1]))
            for key in named.keys() - self.never_held:
                self.problem("removed", table.name, key, "The journal names it, but it is gone.")

    def editable(self) -> None:
        revisions = defaultdict(list)
        table = Base.metadata.tables[Revision.__tablename__]
        if any(problem.table == table.name for problem in self.result.problems):
            self.result.notes.append("Editable records were not checked: their history is altered.")
            return
        for revision in self.session.scalars(select(Revision)):
            revisions[revision.table_name, str(revision.record_id)].append(revision)
        for table in journal.editable_tables():
            for key, content in scan(self.session, table):
                self.watch.step(f"Checking {table.name.replace('_', ' ')}")
                self.result.records += 1
                latest = heads(revisions.pop((table.name, key), []))
                if not latest:
                    self.problem(
                        "added", table.name, key, f"The journal does not know it.{_hint(content)}"
                    )
                elif content != (signed := latest[0].content):
                    fields = [
                        n
                        for n in signed | (content or {})
                        if signed.get(n) != (content or {}).get(n)
                    ]
                    self.problem(
                        "altered", table.name, key, f"Changed: {', '.join(fields)}.{_hint(signed)}"
                    )
        for (name, key), found in revisions.items():
            self.problem("removed", name, key, f"It is gone.{_hint(found[0].content)}")

    def own_settings(self) -> None:
        signed = {key: digest for key, digest in self.settings.items() if digest}
        for key, text in self.session.execute(select(Setting.key, cast(Setting.value, Text))):
            try:
                digest = rows.digest(json.loads(text))
            except (ValueError, TypeError):
                digest = ""
            if (expected := signed.pop(key, None)) != digest:
                kind = "altered" if expected else "added"
                self.problem(kind, "settings", key, "It is not as it was signed.")
        for key in signed:
            self.problem("removed", "settings", key, "The journal names it, but it is gone.")


def _digest(content: rows.Plain) -> str | None:
    try:
        return rows.digest(content)
    except (ValueError, TypeError):
        return None


def _hint(content: rows.Plain | None) -> str:
    """What a person would know the record by."""
    given = content or {}
    decoded = given.get("decoded")
    vin = decoded.get("vin") if isinstance(decoded, dict) else None
    name = given.get("name") or given.get("vin") or given.get("number") or vin
    return f" ({name})" if name else ""


def signed_body(body: str, signature: str) -> dict[str, Any] | None:
    """An entry's content, if its signer has signed it."""
    try:
        content = json.loads(body)
        keys = {"signer", "previous", "after", "at", "author", "action", "added", "settings"}
        valid = keys <= set(content) and workstation.is_signed(
            body.encode(), signature, content["signer"]
        )
        valid = valid and all(len(added) == 3 for added in content["added"])
    except (ValueError, TypeError, RecursionError):
        return None
    return dict(content) if valid else None


def evidence_digest(workspace: Workspace) -> str:
    """Stands for everything stored so far. `verify` finds it again however much is added later."""
    with workspace.read() as session:
        return journal.last(session)[1]


def verify(
    workspace: Workspace,
    progress: Callable[[float, str], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    digest: str | None = None,
) -> Verification:
    """`digest` is one from a report, which the journal must still hold."""
    expected = {"".join(digest.lower().split()): "the given digest stands for"} if digest else {}
    if noted := anchor.noted(workspace.name):  # read first: others may be writing
        expected[noted] = (
            "this workstation stored last: its end was cut off, or this is an older copy"
        )
    rulebook = recomputation.usable_rulebook(workspace)
    with workspace.read() as session:
        check = _Check(
            session, Watch(progress, cancelled, count(session, *Base.metadata.sorted_tables))
        )
        check.entries(expected)
        check.fixed(lambda table, content: recomputation.change(table, content, rulebook))
        check.editable()
        check.own_settings()
        names = [table.name for table in journal.fixed_tables()] + [Entry.__tablename__]
        if unguarded := guards.lacking(session.connection(), names):
            check.result.notes.append(f"The database no longer guards: {', '.join(unguarded)}.")
    return check.result
