"""Taking a table's rows to the clipboard or to a file."""

import csv
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from io import StringIO
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox, QWidget

from core.errors import CannotDo
from core.exchange import cells, csv_out, document, xlsx
from desktop.gui import formats, tasks
from desktop.gui.i18n import tr
from desktop.gui.widgets.dialogs import choose_file, message_box
from desktop.gui.widgets.table_model import Column, RowModel

_WRITERS = {".csv": csv_out.write_table, ".xlsx": xlsx.write_table}


def _cell(column: Column, row: object) -> document.Cell:
    value = column.value(row)
    if isinstance(value, float | Decimal):
        return document.Ratio(float(value)) if column.show is formats.ratio else float(value)
    if value is None or isinstance(value, date) or cells.is_number(value):
        cell: document.Cell = value
        return cell
    return column.text(row)


def _pasted(column: Column, row: object) -> str:
    """As shown, because a spreadsheet reads what is pasted in the user's locale."""
    cell = _cell(column, row)
    if isinstance(cell, str):
        return csv_out.guarded(" ".join(cell.split()))
    return "" if cell is None else column.text(row)


def _clipping(columns: Sequence[Column], rows: Sequence[Any], titles: bool) -> str:
    text = StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    if titles:
        writer.writerow(csv_out.guarded(column.title) for column in columns)
    writer.writerows([_pasted(column, row) for column in columns] for row in rows)
    return text.getvalue().removesuffix("\n")


class Exporter(QObject):
    def __init__(self, table: QWidget, model: RowModel) -> None:
        super().__init__(table)
        self._model = model

    def _table(self) -> QWidget:
        table = self.parent()
        assert isinstance(table, QWidget)
        return table

    def menu(self, row: object) -> QMenu:
        menu = QMenu(self._table())
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(tr("Copy"), lambda: self.copy(row)).setEnabled(row is not None)
        menu.addAction(tr("Copy all"), self.copy_all)
        menu.addSeparator()
        menu.addAction(tr("Export as XLSX…"), lambda: self._ask(".xlsx"))
        menu.addAction(tr("Export as CSV…"), lambda: self._ask(".csv"))
        return menu

    def copy(self, row: object) -> None:
        QApplication.clipboard().setText(_clipping(self._model.columns, [row], titles=False))

    def copy_all(self) -> None:
        columns, rows = self._model.columns, self._model.all_rows()
        _run(
            self._table().window(),
            lambda: _clipping(columns, rows(), titles=True),
            lambda text: QApplication.clipboard().setText(text),
        )

    def _ask(self, suffix: str) -> None:
        # The table's page may be rebuilt while the dialog is open or the rows are fetched.
        window, columns, rows = self._table().window(), self._model.columns, self._model.all_rows()
        title = self._table().accessibleName() or tr("Table")

        def write(path: Path) -> None:
            values = [[_cell(column, row) for column in columns] for row in rows()]
            table = document.Table(title, [column.title for column in columns], values)
            _WRITERS.get(path.suffix.lower(), _WRITERS[suffix])(table, path)

        choose_file(
            window,
            tr("Export the table"),
            f"{suffix[1:].upper()} (*{suffix})",
            lambda path: _run(window, lambda: write(path), lambda _: None),
            save_as=tr("Table") + suffix,
        )


def _run(window: QWidget, work: Callable[[], Any], done: Callable[[Any], None]) -> None:
    def finished(result: object) -> None:
        window.unsetCursor()
        done(result)

    def failed(error: Exception) -> None:
        window.unsetCursor()
        if not isinstance(error, CannotDo):
            raise error
        message_box(window, QMessageBox.Icon.Warning, str(error)).open()

    window.setCursor(Qt.CursorShape.BusyCursor)
    tasks.run(window, lambda _: work(), finished, failed)
