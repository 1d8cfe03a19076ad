import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from sqlalchemy import event

from can_interface.logs.load import load
from core import folders
from core.errors import CannotDo
from core.store import backups, migrate, troubles
from core.store.base import Setting
from core.workflows import readings, rescue
from core.workflows.evidence.verification import verify
from core.workflows.workspace import Workspace
from tests.office import recording, vin
from tests.support import ROOT, homologa

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="Windows cannot fork")


def store(name, *serials):
    with closing(Workspace.open(name)) as opened:
        for serial in serials:
            readings.save(opened, recording(vin(serial)), "log")


def readouts(name):
    with closing(Workspace.open(str(name))) as opened:
        assert verify(opened).ok
        return opened.counts()["readouts"]


def sql(name, statement):
    with closing(sqlite3.connect(name)) as connection, connection:
        connection.execute(statement)


def limited(name, pragma):
    opened = Workspace.open(name)
    opened.close()
    event.listen(opened.database._engine, "connect", lambda c, _: c.execute(f"PRAGMA {pragma}"))
    return opened


@pytest.fixture
def name(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path = str(tmp_path / "w #%.sqlite")
    store(path, 1)
    return path


def age(name, days):
    for backup in backups.listed(name)[::-1]:
        at = backup.made_at - timedelta(days=days)
        backup.path.rename(backup.path.with_name(f"{at:%Y%m%dT%H%M%S%fZ}-{backup.reason}.sqlite"))


def test_a_daily_backup_needs_a_day_and_a_change(name):
    assert readouts(backups.daily(name)) == 1
    age(name, 2)
    assert backups.daily(name) is None
    store(name, 2)
    assert backups.daily(name)
    store(name, 3)
    assert backups.daily(name) is None


def test_only_backups_that_the_newest_contains_are_rotated_out(name, monkeypatch):
    monkeypatch.setattr(backups, "KEPT_MONTHS", 0)
    monkeypatch.setattr(backups, "KEPT_DAYS", 2)
    for serial in range(2, 9):
        if serial == 5:
            Path(name).unlink()
        store(name, serial)
        backups.daily(name)
        age(name, 1)
    assert [readouts(backup.path) for backup in backups.listed(name)] == [4, 3, 4, 3]


@pytest.mark.parametrize("keep", [0, 1, 100, 4096, 40960, -1, -512, -4096])
def test_a_truncated_file_is_refused_and_kept_when_a_backup_replaces_it(name, keep):
    good, cut = backups.create(name), Path(name).read_bytes()[:keep]
    Path(name).write_bytes(cut)
    for attempt in (Workspace.open, backups.create, backups.daily):
        with pytest.raises(troubles.Damaged):
            attempt(name)
    assert Path(name).read_bytes() == cut
    assert list(good.parent.iterdir()) == [good]
    assert backups.restore(name, good).read_bytes() == cut
    assert readouts(name) == 1


def test_damage_inside_the_file_shows_when_rows_are_fetched_and_is_never_backed_up(name):
    with closing(sqlite3.connect(name)) as other:
        (page,) = other.execute("SELECT rootpage FROM sqlite_master WHERE name = 'readouts'")
    good = backups.create(name)
    with Path(name).open("r+b") as file:
        file.seek((page[0] - 1) * 4096)
        file.write(b"\xff" * 4096)
    for attempt in (readouts, backups.create):
        with pytest.raises(troubles.Damaged):
            attempt(name)
    assert list(good.parent.iterdir()) == [good]
    backups.restore(name, good)
    assert readouts(name) == 1


def test_a_restore_waits_for_other_instances_and_keeps_what_it_replaces(name):
    backup = backups.create(name)
    with closing(Workspace.open(name)) as other:
        readings.save(other, recording(vin(2)), "log")
        with pytest.raises(CannotDo, match="in use"):
            backups.restore(name, backup)
    assert readouts(backups.restore(name, backup)) == 2
    assert readouts(name) == 1


def test_a_newer_format_and_a_folder_are_refused(name, tmp_path):
    newer = backups.create(name)
    sql(newer, "UPDATE alembic_version SET version_num = 'homologa_9999'")
    with pytest.raises(CannotDo, match="newer version"):
        Workspace.open(str(newer))
    with pytest.raises(CannotDo, match="newer version"):
        backups.restore(name, newer)
    with pytest.raises(CannotDo, match="is a folder"):
        Workspace.open(str(tmp_path))


def test_a_migration_starts_with_a_backup(name, monkeypatch):
    monkeypatch.setattr(migrate, "REVISIONS", (*migrate.REVISIONS, "homologa_next"))
    Workspace.open(name).close()
    assert [backup.reason for backup in backups.listed(name)] == ["migration"]


def test_a_full_disk_stores_nothing_and_says_so(name):
    with closing(limited(name, "max_page_count = 1")) as full:
        with pytest.raises(CannotDo, match="disk is full"), full.write("test") as session:
            session.add(Setting(key="large", value="x" * 500_000))
        assert full.setting("large") is None
    assert readouts(name) == 1


def test_a_lock_held_too_long_is_named(name, monkeypatch):
    monkeypatch.setattr(troubles, "PATIENCE", 0.05)
    with closing(sqlite3.connect(name)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(CannotDo, match="in use by another program"):
            store(name, 2)
        assert readouts(name) == 1


@pytest.mark.parametrize("data_folder_works", [True, False])
def test_what_a_read_only_workspace_refuses_is_rescued_with_its_time(name, data_folder_works):
    if not data_folder_works:
        (folders.data() / "rescue").touch()
    with closing(limited(name, "query_only = ON")) as frozen:
        assert verify(frozen).ok
        with pytest.raises(CannotDo, match="read-only") as refusal:
            rescue.save_reading(frozen, recording(vin(2)))
    (path,), rescued = rescue.waiting(), datetime.now(UTC)
    assert str(path) in str(refusal.value)
    assert (folders.data() in path.parents) == data_folder_works
    with closing(Workspace.open(name)) as opened:
        stored = readings.load(opened, rescue.save_log(opened, load(path), path))
    assert stored.raw == recording(vin(2)).text()
    assert stored.record.source == "vehicle" and stored.record.read_at <= rescued
    assert rescue.waiting() == [] and readouts(name) == 2


def test_the_commands_rescue_back_up_and_restore(name, tmp_path):
    arguments = ("read", "--interface", "simulator", "--channel", "petrol", "--save", "--json")
    refused = homologa("--workspace", tmp_path, *arguments)
    (path,) = rescue.waiting()
    assert refused.returncode == 1 and refused.json["vin"] and str(path) in refused.stderr
    assert homologa("--workspace", name, "decode", path, "--save").returncode == 0
    (daily,) = homologa("--workspace", name, "backup", "list", "--json").json
    store(name, 3)
    done = homologa("--workspace", name, "backup", "restore", daily["file"], "--json")
    assert (readouts(name), readouts(done.json["replaced"])) == (2, 3)


@needs_fork
def test_instances_that_create_one_file_at_once_all_work(name, tmp_path):
    fresh, children = str(tmp_path / "fresh.sqlite"), []
    for serial in range(4):
        if not (child := os.fork()):
            try:
                store(fresh, serial)
                os._exit(0)
            finally:
                os._exit(1)
        children.append(child)
    assert [os.waitpid(child, 0)[1] for child in children] == [0] * 4
    assert readouts(fresh) == 4


@needs_fork
def test_a_killed_writer_loses_nothing():
    command = [sys.executable, "-m", "benchmarks.crashes", "6"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
