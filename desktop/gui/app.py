"""Starts the window."""

import sys
from types import TracebackType

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox

from core.workflows.workspace import Workspace
from desktop import crash_log
from desktop.gui import tasks, theme
from desktop.gui.i18n import tr
from desktop.gui.window import MainWindow


def _show_unexpected(
    kind: type[BaseException], error: BaseException, traceback: TracebackType | None
) -> None:
    text = crash_log.record(error) + "\n\n" + tr("What was stored before is safe.")
    box = QMessageBox(
        QMessageBox.Icon.Critical, "Homologa", text, parent=QApplication.activeWindow()
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.exec()


def run(location: str | None) -> int:
    workspace = Workspace.open(location)
    app = QApplication(["homologa"])
    app.setApplicationName("Homologa")
    theme.apply(app)
    app.setWindowIcon(theme.icon("app"))
    sys.excepthook = _show_unexpected
    window = MainWindow(workspace)
    window.show()
    try:
        return app.exec()
    finally:
        tasks.finish_all()
        workspace.close()
