import subprocess
import sys
from contextlib import closing

import pytest
from sqlalchemy import func, make_url, select
from sqlalchemy.exc import DBAPIError

from core import folders
from core.errors import CannotDo, InvalidInput
from core.store import journal, postgresql
from core.store.vehicles import Reading
from core.workflows import families, placement, vehicles
from core.workflows.evidence.export import export
from core.workflows.evidence.merge import import_bundle
from core.workflows.evidence.verification import verify
from core.workflows.workspace import Workspace
from desktop import crash_log
from tests.laptops import content
from tests.office import Office, vin
from tests.postgresql import connected, database, needs_postgresql
from tests.support import ROOT, homologa

EDITS = {
    "registrations": 4321,
    "reference_mass_kg": 1400,
    "max_mass_kg": 2100,
    "hybrid": True,
    "direct_injection": True,
    "tested_before": True,
    "calibration_ids": ["CAL1"],
    "cvns": ["0A1B2C3D"],
}
# Each officer opens the form, and saves it only when all have done so.
OFFICER = """
import ast, sys, uuid
from core.workflows import families, readings
from core.workflows.workspace import Workspace
from tests.office import recording, vin

url, number, edit = ast.literal_eval(sys.argv[1])
workspace = Workspace.open(url)
print("open", flush=True)
family, key = map(uuid.UUID, input().split())
before = families.load(workspace, family).types[1].values
print("loaded", flush=True)
input()
families.save_type(workspace, family, families.TypeInput(**before | edit), key, before)
for n in range(5):
    readings.save(workspace, recording(vin(n), (100 + number, 400)), "log", "car.txt")
"""


@pytest.fixture
def url():
    with database() as empty:
        yield empty


@needs_postgresql
def test_eight_processes_create_and_write_one_workspace_and_lose_nothing(url):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": ROOT}
    officers = [
        subprocess.Popen([sys.executable, "-c", OFFICER, repr((url, n, {k: v}))], **pipes)
        for n, (k, v) in enumerate(EDITS.items())
    ]

    def tell_all(heard, line):
        assert [officer.stdout.readline().strip() for officer in officers] == [heard] * 8
        for officer in officers:
            print(line, file=officer.stdin, flush=True)

    try:
        with closing(Workspace.open(url)) as workspace:
            office = Office(workspace)
            tell_all("open", f"{office.family} {office.types['Hatch']}")
            tell_all("loaded", "")
            assert [officer.wait(120) for officer in officers] == [0] * 8
            counts = workspace.counts()
            assert (counts["readouts"], counts["vehicles"]) == (40, 5)
            stored = families.load(workspace, office.family).types[1].values
            assert {key: stored[key] for key in EDITS} == EDITS
            assert verify(workspace).problems == []
    finally:
        for officer in officers:
            officer.kill()
            officer.communicate()


@needs_postgresql
def test_a_bundle_moves_the_demo_there_and_its_evidence_cannot_change(
    url, demo_workspace, tmp_path
):
    export(demo_workspace, tmp_path / "all")
    with closing(Workspace.open(url)) as workspace:
        import_bundle(workspace, tmp_path / "all", trust=True)
        with connected(url) as sql:
            for name in ("journal", *(table.name for table in journal.fixed_tables())):
                key = "hash" if name == "journal" else "id"
                update = f"UPDATE {name} SET {key} = {key}"
                for statement in (update, f"DELETE FROM {name}", f"TRUNCATE {name} CASCADE"):
                    with pytest.raises(DBAPIError, match="keeps this record"):
                        sql.exec_driver_sql(statement)
        assert workspace.counts() == demo_workspace.counts()
        assert content(workspace) == content(demo_workspace)
        result = verify(workspace)
        assert (result.problems, result.corrections) == ([], [])


@needs_postgresql
def test_the_demo_fills_a_server_and_leaves_no_password_behind(url):
    done = homologa("--workspace", url, "demo", "--no-window")
    assert done.returncode == 0
    assert done.stdout.endswith(f"/{make_url(url).database}\n")
    assert "@" not in done.stdout
    secret = f":{make_url(url).password}@".encode()
    assert not any(secret in f.read_bytes() for f in folders.data().rglob("*") if f.is_file())
    with closing(Workspace.open(url)) as workspace:
        assert verify(workspace).problems == []


@needs_postgresql
@pytest.mark.parametrize("form", ["{}:se/c?r#et%40@{}", "{}@{}?password=se%26cret"])
def test_a_wrong_password_is_not_shown(url, form):
    right = make_url(url)
    wrong = form.format(right.username, f"{right.host}:{right.port or 5432}/{right.database}")
    with pytest.raises(CannotDo, match="authentication failed") as refused:
        Workspace.open(f"postgresql+psycopg://{wrong}")
    assert not any(part in str(refused.value) for part in ("se/c", "r#et", "cret"))


@pytest.mark.parametrize(
    "given",
    [
        "postgresql://ann:a@secret@127.0.0.1/db",
        "postgresql://127.0.0.1:1/db?password=a@secret/db",
        "postgresql://127.0.0.1/db&password=secret",
        "postgresql://ann:secret/db",
        "postgresql:/ann:secret@127.0.0.1/db",
        "host=127.0.0.1 password=secret",
        "mysql://ann:secret@127.0.0.1/db",
    ],
)
def test_an_unclear_address_is_refused_without_being_repeated(given):
    assert postgresql.is_meant(given)
    with pytest.raises(InvalidInput, match="%40") as refused:
        postgresql.address(given)
    assert "secret" not in str(refused.value)


@needs_postgresql
def test_the_rest_of_a_password_is_not_quoted_as_an_option(url):
    with pytest.raises(InvalidInput, match="%26") as refused:
        Workspace.open(f"{url}?password=a&secret=b")
    assert "secret" not in str(refused.value)


def test_a_missing_driver_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg.pq", None)
    with pytest.raises(CannotDo, match=r"\[postgres\]"):
        Workspace.open("postgresql://127.0.0.1/db")


@pytest.mark.parametrize("text", ["postgresql://a:x @/secret@h/d", "{'password': 'x secret'}"])
def test_the_crash_log_holds_no_password(text):
    shown = crash_log.record(ValueError(text))
    logged = (folders.data() / "errors.log").read_text(encoding="utf-8")
    assert "ValueError" in logged
    assert "secret" not in shown + logged


def test_a_reader_keeps_its_snapshot_while_another_writes(office):
    count = select(func.count()).select_from(Reading)
    with office.workspace.read() as session:
        assert session.scalar(count) == 0
        office.read(vin(1))
        assert session.scalar(count) == 0
    assert office.workspace.counts()["readouts"] == 1


def test_nul_in_text_is_refused_and_nothing_is_stored(workspace):
    with pytest.raises(InvalidInput, match='NUL character after "Al"'):
        Office(workspace, "Al\0pha")
    with pytest.raises(InvalidInput, match="NUL"):
        families.search(workspace, "Al\0")
    assert families.search(workspace) == []


def test_vehicles_without_a_vin_come_first(office):
    office.read(vin(1))
    placement.place(office.workspace, office.read(None), office.selection())
    assert [row.vin for row in vehicles.search(office.workspace, "")] == [None, vin(1)]
