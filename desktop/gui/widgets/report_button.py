"""Asks for a file, writes a record's report into it, and says what came of it."""

import re
from pathlib import Path
from uuid import UUID

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMessageBox, QPushButton

from core.errors import CannotDo, InvalidInput
from desktop.gui import tasks
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.dialogs import choose_file, message_box


class ReportButton(QPushButton):
    """`key` may be set later, for a page on which one of several records is chosen."""

    def __init__(self, desk: Desk, kind: str, key: UUID | None, name: str) -> None:
        super().__init__(tr("Report…"))
        self._desk, self._kind, self._name = desk, kind, name
        self.setAutoDefault(False)
        self.set_record(key)
        self.clicked.connect(self._ask)

    def set_record(self, key: UUID | None) -> None:
        self._key = key
        self.setEnabled(key is not None)

    def _ask(self) -> None:
        name = re.sub(r"[^\w -]+", "-", self._name).strip(" -")[:100] or "report"
        formats = f"{tr('PDF document')} (*.pdf);;{tr('Excel workbook')} (*.xlsx)"
        choose_file(self, tr("Save the report"), formats, self._write, f"{name}.pdf")

    def _write(self, path: Path) -> None:
        from core.workflows import reports

        workspace, kind, key = self._desk.workspace, self._kind, self._key
        window = self.window()  # the page may be gone by the time the report is written
        assert key is not None

        def say(icon: QMessageBox.Icon, text: str) -> None:
            window.unsetCursor()
            box = message_box(window, icon, text)
            if icon == QMessageBox.Icon.Information:
                show = box.addButton(tr("Open it"), QMessageBox.ButtonRole.AcceptRole)
                show.clicked.connect(lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path)))
                box.addButton(QMessageBox.StandardButton.Close)
            box.open()

        def failed(error: Exception) -> None:
            if not isinstance(error, CannotDo | InvalidInput):
                window.unsetCursor()
                raise error
            why = error.problems.values() if isinstance(error, InvalidInput) else [str(error)]
            say(QMessageBox.Icon.Warning, " ".join([tr("No report was written."), *why]))

        window.setCursor(Qt.CursorShape.BusyCursor)
        tasks.run(
            window,
            lambda _: reports.write(workspace, kind, key, path),
            lambda _: say(QMessageBox.Icon.Information, tr("The report is in {}").format(path)),
            failed,
        )
