"""A bundle for outside the authority. Signed rows cannot change, so it is made from copies."""

from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import UUID

from sqlalchemy import Table, select, text
from sqlalchemy.orm import Session

from core.errors import CannotDo
from core.exchange.bundle_file import Manifest
from core.store import anchor, journal, rows
from core.store.base import Setting, get
from core.store.decisions import Decision
from core.store.families import Family
from core.store.tables import Base
from core.store.vehicles import Member, Reading, Vehicle
from core.workflows.evidence.export import export
from core.workflows.evidence.pseudonyms import Pseudonyms
from core.workflows.evidence.scan import Watch, count, scan
from core.workflows.evidence.verification import verify
from core.workflows.workspace import Workspace

_Progress = Callable[[float, str], None]
_NOT_COPIED = ("journal", "settings", "revisions", "attachments")
_DROPPED = ("fingerprint", "recording")


def _tables() -> list[Table]:
    return [table for table in Base.metadata.sorted_tables if table.name not in _NOT_COPIED]


def _vins(decoded: Any) -> Iterator[str]:
    """Control units may disagree, so a readout can hold VINs that no vehicle has."""
    for part in (decoded, *decoded.get("ecus", ())):
        if part.get("vin"):
            yield part["vin"]


def _pseudonyms(session: Session) -> Pseudonyms:
    vehicles = {str(key): vin for key, vin in session.execute(select(Vehicle.id, Vehicle.vin))}
    readouts = session.scalars(select(Reading.decoded).execution_options(yield_per=200))
    vins = {*filter(None, vehicles.values()), *(vin for r in readouts for vin in _vins(r))}
    keys = {str(key) for table in _tables() for key in session.scalars(select(table.c.id))}
    # A vehicle's key comes from its VIN: even its rank among the keys would narrow that down.
    names = Pseudonyms(vins, session.scalars(select(Member.plate)), keys - vehicles.keys())
    for key in vehicles:
        names.add_vehicle(key)
    for inputs in session.scalars(select(Decision.inputs)):
        names.add_inputs(inputs)
    return names


def _masked(table: Table, row: rows.Plain, names: Pseudonyms) -> rows.Plain:
    if table.name == "rulebook_files":
        return row | {"id": names.keys[row["id"]]}
    kept: rows.Plain = names.mask({name: row[name] for name in row if name not in _DROPPED})
    return kept | {"plate": ""} if "plate" in kept else kept


def _copy(source: Session, copy: Workspace, names: Pseudonyms, watch: Watch) -> None:
    models = {mapper.class_.__tablename__: mapper.class_ for mapper in Base.registry.mappers}
    for table in _tables():
        with copy.write("Make a masked copy") as session:
            # A row may come before the one that it supersedes.
            session.execute(text("PRAGMA defer_foreign_keys = ON"))
            # In the order of the new keys, as the order of storing can follow the serials.
            masked = []
            for key, row in scan(source, table):
                watch.step(f"Masking {table.name.replace('_', ' ')}")
                if row is None:
                    raise CannotDo(f"{table.name} {key} is unreadable. Verify the workspace.")
                masked.append(_masked(table, row, names))
            for number, row in enumerate(sorted(masked, key=lambda row: row["id"]), 1):
                session.add(models[table.name](**rows.typed(table, row)))
                if number % journal.BATCH == 0:
                    session.flush()


def export_masked(
    workspace: Workspace,
    path: Path,
    family_id: UUID | None = None,
    progress: _Progress | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Manifest:
    def third(number: int) -> _Progress | None:
        return progress and (lambda fraction, step: progress((number + fraction) / 3, step))

    if path.resolve() == Path(workspace.name).resolve():
        raise CannotDo(f"{path} is the workspace itself.")
    # The copies are signed afresh, which would make an altered record look sound.
    if problems := verify(workspace, third(0), cancelled).problems:
        raise CannotDo(f"No masked copy is made of a workspace that does not verify: {problems[0]}")
    with TemporaryDirectory() as folder:
        copy = Workspace.open(str(Path(folder) / "masked.sqlite"))
        try:
            with copy.write("Make a masked copy") as session:
                marks = ["masked", "demo"] if workspace.is_demo else ["masked"]
                session.add_all(Setting(key=mark, value=True) for mark in marks)
            with workspace.read() as source:
                names = _pseudonyms(source)
                if family_id:
                    family_id = UUID(names.keys[str(get(source, Family, family_id).id)])
                _copy(source, copy, names, Watch(third(1), cancelled, count(source, *_tables())))
            return export(copy, path, family_id, third(2), cancelled)
        finally:
            copy.close()
            anchor.forget(copy.name)
