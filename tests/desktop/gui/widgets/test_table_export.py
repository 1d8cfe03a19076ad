import threading
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QMessageBox
from python_calamine import CalamineWorkbook

from desktop.gui import tasks
from desktop.gui.widgets.table import Column, Table

DAY = date(2026, 3, 1)


@pytest.fixture
def threads():
    return []


@pytest.fixture
def table(qtbot, threads):
    def fetch(offset, limit):
        threads.append(threading.current_thread())
        return range(1, 251)[offset : offset + limit]

    values = {"Name": lambda n: f"-{n}", "Value": lambda n: -n, "Day": lambda n: DAY}
    table = Table([Column(title, value) for title, value in values.items()])
    qtbot.addWidget(table)
    table.set_source(fetch)
    table.show()
    return table


def pick(qtbot, table, text, path=None):
    qtbot.keyClick(table, Qt.Key.Key_F10, Qt.KeyboardModifier.ShiftModifier)
    menu = table.findChild(QMenu)
    next(action for action in menu.actions() if action.text() == text).trigger()
    menu.close()
    if path:
        dialog = table.findChild(QFileDialog)
        dialog.fileSelected.emit(str(path))
        dialog.close()
    qtbot.waitUntil(lambda: not tasks.busy())


def test_copy_all_fetches_every_page_off_the_windows_thread(qtbot, table, threads):
    pick(qtbot, table, "Copy all")
    lines = QApplication.clipboard().text().split("\n")
    assert (len(lines), lines[0]) == (251, "Name\tValue\tDay")
    assert lines[-1].startswith("'-250\t-250\t")
    assert threads[-1] is not threading.main_thread()


def test_an_exported_workbook_has_every_row_with_real_numbers_and_dates(qtbot, table, tmp_path):
    pick(qtbot, table, "Export as XLSX…", tmp_path / "t.xlsx")
    rows = CalamineWorkbook.from_path(tmp_path / "t.xlsx").get_sheet_by_index(0).to_python()
    assert rows[1:] == [[f"-{n}", -n, DAY] for n in range(1, 251)]


def test_an_exported_csv_has_every_row(qtbot, table, tmp_path):
    pick(qtbot, table, "Export as CSV…", tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text("utf-8").splitlines()[250] == "'-250,-250,2026-03-01"


def test_a_file_that_cannot_be_written_is_reported(qtbot, table, tmp_path):
    pick(qtbot, table, "Export as CSV…", tmp_path / "absent" / "t.csv")
    assert "Cannot write" in table.findChild(QMessageBox).text()
