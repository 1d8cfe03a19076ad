"""The preview in which an import is corrected before anything is stored."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QMessageBox,
    QProgressBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from core.errors import CannotDo, InvalidInput
from core.workflows import imports
from desktop.gui import tasks
from desktop.gui.i18n import tr
from desktop.gui.importing.choices import Mapping, OptionsForm
from desktop.gui.importing.tables import problems_table, rows_table
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import Banner, Slot, button, column, label, row, scrolled
from desktop.gui.widgets.check_box import CheckBox
from desktop.gui.widgets.dialogs import choose_file, message_box


class ImportDialog(QDialog):
    def __init__(
        self, desk: Desk, parent: QWidget, kind: str, path: Path, done: Callable[[], None]
    ) -> None:
        super().__init__(parent.window())
        self._workspace, self._kind, self._path, self._done = desk.workspace, kind, path, done
        self._options = imports.Options()
        self._reading = False
        self._storing: tasks.Task | None = None
        self.mapping: Mapping | None = None
        self.setWindowTitle(tr("Import {}").format(path.name))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.options = OptionsForm(self._workspace, kind, self._set)
        self.banner, self.counts, self.notes = Banner(), label(), label("", "muted")
        self._columns, self.rows, self.problems = Slot(), Slot(), problems_table()
        self._tabs = QTabWidget()
        self._tabs.addTab(self.rows, tr("First rows, as they will be stored"))
        self._tabs.addTab(self.problems, tr("Problems"))
        self._tabs.setFixedHeight(210)
        self._side = scrolled(column(self.options, self.notes, None))
        self._side.setFixedWidth(320)
        self._choices = row(scrolled(self._columns), self._side)
        self.remember = CheckBox(tr("Remember this mapping"))
        self._bar = QProgressBar()
        self._bar.setFixedWidth(160)
        self._cancel = button(tr("Cancel"), self.reject)
        self.import_button = button(tr("Import"), self._store, primary=True)
        layout = QVBoxLayout(self)
        layout.addWidget(label(self.windowTitle(), "heading"))
        layout.addWidget(self.banner)
        layout.addWidget(self._choices, 1)
        layout.addWidget(self._tabs)
        actions = (self._bar, self.remember, self._cancel, self.import_button)
        layout.addWidget(row(self.counts, None, *actions))
        self.resize(1180, 680)
        self._read()

    def _set(self, option: str, value: Any) -> None:
        if option == "sheet":  # what was said of one sheet says nothing of another
            self._options = replace(self._options, mapping={}, decimal=None, date_order=None)
            self.options.forget("decimal")
            self.options.forget("date_order")
        self._options = replace(self._options, **{option: value})
        self._read()

    def _map(self, index: int, target: str | None, unit: str | None) -> None:
        self._set("mapping", {**self._options.mapping, index: (target, unit)})

    def _read(self) -> None:
        """One preview at a time; one that is out of date when it ends is made again."""
        self.import_button.setEnabled(False)
        if self._reading:
            return
        self._reading, options = True, self._options
        self._bar.setRange(0, 0)
        self._bar.show()

        def ended(then: Callable[[Any], None], result: object) -> None:
            self._reading = False
            self._bar.hide()
            if options is self._options:
                then(result)
            else:
                self._read()

        read = partial(imports.preview, self._workspace, self._path, self._kind, options)
        tasks.run(self, lambda _: read(), partial(ended, self._show), partial(ended, self._failed))

    def _show(self, preview: imports.Preview) -> None:
        if self.mapping is None or self.mapping.headers != [c.header for c in preview.columns]:
            self.mapping = Mapping(self._kind, preview.columns, self._map)
            self._columns.set(self.mapping)
        self.mapping.show_columns(preview.columns, self._options)
        self.options.ask(preview)
        self.notes.setText("\n".join(preview.notes))
        self.rows.set(rows_table(self._kind, preview.rows))
        self.problems.set_rows(preview.problems)
        self._tabs.setTabText(1, tr("Problems ({})").format(len(preview.problems)))
        self._tabs.setCurrentIndex(1 if preview.problems else 0)
        counts = tr("Rows to import: {}. Skipped: {}.")
        self.counts.setText(counts.format(len(preview.rows), preview.skipped))
        still_open = [question.text for question in preview.questions]
        if preview.problems:
            still_open.append(tr("Correct the problems listed below, here or in the file."))
        elif not preview.rows and not still_open:
            still_open.append(tr("No row has anything to import. Say what the columns hold."))
        self.banner.say("\n".join(still_open), "warning")
        self.import_button.setEnabled(not still_open)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, InvalidInput | CannotDo):
            raise error
        self.counts.clear()
        self.banner.say("\n".join(str(error).splitlines()[:5]), "bad")

    def _store(self) -> None:
        given = (self._workspace, self._path, self._kind, self._options, self.remember.isChecked())
        for widget in (self._choices, self.remember, self.import_button):
            widget.setEnabled(False)
        self._bar.setRange(0, 100)
        self._bar.show()
        self._storing = tasks.run(
            self,
            lambda task: imports.store(*given, progress=task.report, cancelled=task.cancelled),
            self._stored,
            self._not_stored,
            lambda fraction, text: self._bar.setValue(round(100 * fraction)),
        )

    def _stored(self, imported: imports.Imported) -> None:
        self._storing = None
        self._bar.hide()
        self.import_button.hide()
        self.counts.clear()
        self._cancel.setText(tr("Close"))
        self._cancel.setFocus()
        text = tr("Imported: {}. Already there: {}. Skipped: {}.")
        self.banner.say(text.format(imported.added, imported.repeated, imported.skipped), "good")
        self._done()

    def _not_stored(self, error: Exception) -> None:
        self._storing = None
        self._bar.hide()
        for widget in (self._choices, self.remember, self.import_button):
            widget.setEnabled(True)
        self._failed(error)

    def reject(self) -> None:
        """During an import, stay open to say whether it was stopped in time."""
        if self._storing:
            self._storing.cancel()
        else:
            super().reject()


def start(desk: Desk, parent: QWidget, kind: str, done: Callable[[], None]) -> None:
    choose_file(
        parent,
        tr("Import a table"),
        tr("Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)"),
        lambda path: ImportDialog(desk, parent, kind, path, done).open(),
    )


def save_template(parent: QWidget, kind: str) -> None:
    def failed(error: Exception) -> None:
        if not isinstance(error, InvalidInput | CannotDo):
            raise error
        message_box(parent, QMessageBox.Icon.Warning, str(error)).open()

    def write(path: Path) -> None:
        tasks.run(parent, lambda _: imports.write_template(kind, path), lambda _: None, failed)

    choose_file(parent, tr("Save a template"), tr("Tables (*.xlsx *.csv)"), write, f"{kind}.xlsx")


def buttons(desk: Desk, parent: QWidget, kind: str, done: Callable[[], None]) -> QWidget:
    return row(
        button(tr("Import…"), lambda: start(desk, parent, kind, done)),
        button(tr("Template…"), lambda: save_template(parent, kind)),
    )
