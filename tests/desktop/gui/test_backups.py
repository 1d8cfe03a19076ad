from pathlib import Path

from PySide6.QtWidgets import QMessageBox

from core.errors import CannotDo
from core.store import backups
from core.workflows import rescue
from desktop.gui import app, tasks
from desktop.gui.settings.backups import RESTORED, BackupList
from tests.office import recording, vin
from tests.person import Person


def restore_first(person, window):
    window.findChild(BackupList).table.select(lambda _: True)
    person.click("Restore…", window)
    person.click("Restore", window.findChild(QMessageBox))
    assert "is kept in" in window.property(RESTORED) and not window.isVisible()


def test_a_backup_is_made_and_restored_in_the_settings(qtbot, office):
    person = Person(qtbot, office.workspace)
    screen = person.go("settings")
    screen.tabs.setCurrentWidget(screen.backups)
    person.click("Back up now")
    office.read(vin(1))
    restore_first(person, person.window)
    assert office.workspace.counts()["readouts"] == 0


def test_a_damaged_workspace_offers_the_backup_that_the_last_start_made(qtbot, office):
    name, person = office.workspace.name, Person(qtbot, office.workspace)
    window = app.first_window(name)
    qtbot.addWidget(window)
    qtbot.waitUntil(lambda: bool(backups.listed(name)) and not tasks.busy(), timeout=60_000)
    window.close()
    window.workspace.close()
    office.workspace.close()
    assert [backup.reason for backup in backups.listed(name)] == ["daily"]
    Path(name).write_bytes(b"no database" * 100)
    dialog = app.first_window(name)
    qtbot.addWidget(dialog)
    assert "is damaged" in person.reads(dialog)
    restore_first(person, dialog)
    assert office.workspace.counts()["families"] == 1


def test_a_waiting_rescue_file_is_offered(qtbot, workspace):
    rescue.keep(recording(vin(1)), CannotDo("The disk is full."))
    person = Person(qtbot, workspace)
    screen = person.go("inspect")
    person.click("Store rescued reading")
    assert screen.stored.readout.vin == vin(1)
    assert "rescue files" not in person.reads()
