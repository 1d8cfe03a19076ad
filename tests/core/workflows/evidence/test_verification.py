import shutil
import sqlite3
import stat
import sys
import uuid
from contextlib import closing

import pytest

from can_interface.protocols import iupr
from core import folders
from core.store import journal
from core.store.tables import Base
from core.workflows import lots, own_rulebook
from core.workflows.decisions import DecisionInput
from core.workflows.evidence.verification import evidence_digest, verify
from core.workflows.workspace import Workspace
from tests.laptops import fill_every_table
from tests.office import Office, vin
from tests.support import homologa

TABLES = [table.name for table in Base.metadata.sorted_tables]


@pytest.fixture(scope="module")
def full(tmp_path_factory, _demo_file):
    folder = tmp_path_factory.mktemp("full")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOMOLOGA_HOME", str(folder))
        workspace = Workspace.open(str(shutil.copy(_demo_file, folder / "full.sqlite")))
        fill_every_table(workspace, folder)
        workspace.close()
    return folder / "full.sqlite"


def tampered(source, target, *statements):
    shutil.copy(source, target)
    with closing(sqlite3.connect(target)) as db, db:
        for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type='trigger'").fetchall():
            db.execute(f"DROP TRIGGER {name}")
        for statement in statements:
            assert db.execute(statement).rowcount
    return target


def checked(path, **options):
    with closing(Workspace.open(str(path))) as workspace:
        return verify(workspace, **options)


def test_an_untouched_workspace_verifies_and_computes_the_same_again(full):
    result = checked(full)
    assert (result.problems, result.corrections, result.notes) == ([], [], [])


def statement(kind, name):
    table = Base.metadata.tables[name]
    key, one = next(iter(table.primary_key)).name, f"rowid = (SELECT min(rowid) FROM {name})"
    if kind == "removed":
        return f"DELETE FROM {name} WHERE {one}"
    if kind == "altered":
        column = "signature" if name == "journal" else table.c.keys()[-1]
        return f"UPDATE {name} SET \"{column}\" = '77' WHERE {one}"
    new = {key: "9999" if name == "journal" else f"'{uuid.uuid4().hex}'", "hash": "'x'"}
    columns = ", ".join(new.get(c, f'"{c}"') for c in table.c.keys())  # noqa: SIM118
    names = ", ".join(f'"{c.name}"' for c in table.c)
    return f"INSERT INTO {name} ({names}) SELECT {columns} FROM {name} WHERE {one}"


@pytest.mark.parametrize("kind", ["altered", "added", "removed"])
def test_plain_sql_on_any_table_is_named(full, tmp_path, kind):
    # The journal and the revisions vouch for the others, so each is tampered with alone.
    vouching = ["journal", "revisions"]
    for group in ([name for name in TABLES if name not in vouching], *([n] for n in vouching)):
        path = tampered(full, tmp_path / f"{group[0]}.sqlite", *(statement(kind, n) for n in group))
        found = {(problem.kind, problem.table) for problem in checked(path).problems}
        if group == ["journal"]:
            assert "journal" in {table for _, table in found}
        else:
            assert found >= {(kind, name) for name in group}


def test_the_command_ends_with_status_1_and_names_the_row(full, tmp_path):
    change = "UPDATE readouts SET complete = 0 WHERE rowid = 1"
    done = homologa("--workspace", tampered(full, tmp_path / "t.sqlite", change), "verify")
    assert done.returncode == 1
    assert "readouts" in done.stdout + done.stderr
    assert "ZZSAVELA1P0000001" in done.stdout + done.stderr


@pytest.mark.parametrize("name", [table.name for table in journal.fixed_tables()] + ["journal"])
def test_the_database_itself_refuses_to_change_evidence(full, name):
    with closing(sqlite3.connect(full)) as db:
        for kind in ("altered", "removed"):
            with pytest.raises(sqlite3.IntegrityError, match="keeps this record"):
                db.execute(statement(kind, name))


def test_a_cut_off_end_shows_on_its_workstation_and_through_a_reports_digest(tmp_path):
    path, early = tmp_path / "w.sqlite", tmp_path / "early.sqlite"
    with closing(Workspace.open(str(path))) as workspace:
        office = Office(workspace)
        first = evidence_digest(workspace)
    shutil.copy(path, early)
    with closing(Workspace.open(str(path))) as office.workspace:
        office.read(vin(1))
        second = evidence_digest(office.workspace)
    assert checked(path, digest=first).ok
    assert checked(early).ok
    assert not checked(early, digest=second).ok
    assert not checked(shutil.copy(early, path)).ok


def test_a_newer_decoder_is_a_correction_and_no_alteration(office, monkeypatch):
    office.add(1)
    correct = iupr.decode

    def newer(item, data):
        return correct(item, data[:4] + bytes(2) + data[6:])

    monkeypatch.setattr(iupr, "decode", newer)
    result = verify(office.workspace)
    assert result.ok
    assert [(c.kind, "was 200 and is now 0" in c.text) for c in result.corrections] == [
        ("decoder", True)
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows protects the user's folder instead")
def test_the_key_is_outside_the_workspace_and_its_owners_alone(office):
    assert stat.S_IMODE((folders.data() / "workstation.key").stat().st_mode) == 0o600


def test_an_overridden_value_is_a_correction_and_no_alteration(office, tmp_path):
    office.fill((150, 400))
    seen = lots.load(office.workspace, office.lot)
    lots.decide(office.workspace, seen, DecisionInput(outcome="pass"))
    (tmp_path / "own.toml").write_text('["iupr.pass_share"]\noverride = 100\nsource = "A test"\n')
    proposal = own_rulebook.propose(office.workspace, tmp_path / "own.toml")
    own_rulebook.load(office.workspace, proposal)
    result = verify(office.workspace)
    assert result.ok
    assert [(c.kind, c.table) for c in result.corrections] == [("rulebook", "decisions")]
