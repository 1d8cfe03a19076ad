import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from PySide6.QtCore import QCoreApplication, QLocale, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent
from PySide6.QtWidgets import QMessageBox

from core import profile
from desktop.gui import i18n
from desktop.gui.importing.dialog import ImportDialog
from desktop.gui.shell import first_start
from desktop.gui.shell.search import SearchDialog
from scripts import translations
from tests.office import recording, vin
from tests.person import Person


def press(person, keys):
    (action,) = (a for a in person.window.findChildren(QAction) if a.shortcut().toString() == keys)
    action.trigger()
    person.wait()


def drop(person, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    person.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *how))
    person.wait()


def test_one_key_reads_and_stores_from_any_screen(qtbot, demo_workspace):
    person, before = Person(qtbot, demo_workspace), demo_workspace.counts()["readouts"]
    press(person, "F5")
    assert (person.window.front, demo_workspace.counts()["readouts"]) == ("inspect", before + 1)


def test_search_finds_vins_families_and_approval_numbers(qtbot, demo_workspace):
    person = Person(qtbot, demo_workspace)
    for text, screen in (("d0000004", "vehicles"), ("kestrel", "families"), ("83R", "approvals")):
        press(person, "Ctrl+F")
        dialog = next(d for d in person.window.findChildren(SearchDialog) if d.isVisible())
        dialog.text.setText(text)
        dialog.text.returnPressed.emit()
        assert person.window.front == screen


def test_a_dropped_log_is_read_and_a_dropped_table_previewed(qtbot, workspace, tmp_path):
    person = Person(qtbot, workspace)
    (tmp_path / "lab.csv").write_text(f"VIN,NOx (mg/km)\n{vin(1)},40\n")
    drop(person, tmp_path / "lab.csv")
    person.window.findChild(ImportDialog).reject()
    (tmp_path / "car.txt").write_text(recording(vin(1)).text())
    drop(person, tmp_path / "car.txt")
    assert vin(1) in person.reads()


def test_quitting_asks_before_entries_are_lost_and_the_screen_is_remembered(qtbot, demo_workspace):
    person = Person(qtbot, demo_workspace)
    press(person, "F5")
    person.fill(person.go("inspect").panel.form, plate="AB-12")
    assert not person.window.close()
    person.click("Quit", person.window.findChild(QMessageBox))
    assert not person.window.isVisible()
    again = Person(qtbot, demo_workspace).window
    again.resume()
    assert again.front == "inspect"


def test_the_first_start_keeps_the_name_and_offers_the_demo(qtbot, workspace):
    person, opened = Person(qtbot, workspace), []
    first_start.ask(person.window, lambda: opened.append("demo"))
    person.submit(name="Inspector 7", authority="Test authority", demo=True)
    assert (profile.stored().authority, opened) == ("Test authority", ["demo"])


def test_a_translation_reaches_the_window(qtbot, workspace, tmp_path):
    source = tmp_path / "homologa_de.ts"
    translations.write(source, "de")
    tree = ElementTree.parse(source)
    (message,) = (m for m in tree.iter("message") if m.findtext("source") == "Overview")
    message.find("translation").text = "Übersicht"
    tree.write(source, encoding="utf-8")
    lrelease = Path(sys.executable).with_name("pyside6-lrelease")
    subprocess.run([lrelease, source], check=True, capture_output=True)
    installed = i18n.install(QLocale("de"), tmp_path)
    try:
        assert Person(qtbot, workspace).window.sidebar.item(0).text() == "Übersicht"
    finally:
        for translator in installed:
            QCoreApplication.removeTranslator(translator)
