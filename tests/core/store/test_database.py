import sqlite3
import uuid
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import text

from core.errors import CannotDo
from core.store import migrate
from core.store.base import add
from core.store.families import Lot
from core.store.tables import Base
from core.store.vehicles import Reading, Vehicle
from core.workflows.workspace import Workspace
from tests.office import vin


def test_the_migrations_build_exactly_the_models(workspace):
    with workspace.read() as session:
        context = MigrationContext.configure(session.connection())
        assert compare_metadata(context, Base.metadata) == []


def test_the_list_of_revisions_is_alembics():
    scripts = ScriptDirectory.from_config(migrate.configuration(None)).walk_revisions()
    assert tuple(script.revision for script in scripts)[::-1] == migrate.REVISIONS


def test_a_broken_reference_stores_nothing_of_its_transaction(workspace):
    with pytest.raises(CannotDo, match=r"(?i)foreign key"), workspace.write("test") as session:
        add(session, Vehicle(vin="A1"))
        add(session, Lot(period_id=uuid.uuid4(), kind="iupr", number=1))
    assert workspace.counts()["vehicles"] == 0


def test_a_commit_waits_for_the_disk(tmp_path):
    workspace = Workspace.open(str(tmp_path / "w ?#%.sqlite"))
    with workspace.read() as session:
        assert session.scalar(text("PRAGMA synchronous")) >= 2
    workspace.close()
    assert (tmp_path / "w ?#%.sqlite").exists()


def test_a_readout_cannot_be_changed(office):
    key = office.read(vin(1))
    with pytest.raises(RuntimeError), office.workspace.write("test") as session:
        session.get(Reading, key).complete = False


def test_another_programs_database_is_left_alone(tmp_path):
    path = tmp_path / "other.db"
    with closing(sqlite3.connect(path)) as other:
        other.execute("CREATE TABLE notes (text)")
    before = path.read_bytes()
    with pytest.raises(CannotDo, match="not a Homologa workspace"):
        Workspace.open(str(path))
    assert path.read_bytes() == before
