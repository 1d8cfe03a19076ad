"""Starts the window."""

import sys
from contextlib import suppress
from types import TracebackType

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from core.errors import CannotDo
from core.store import backups
from core.workflows.workspace import Workspace
from desktop import crash_log
from desktop.gui import i18n, tasks, theme
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import label
from desktop.gui.widgets.drawn import when_drawn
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


def _look_after(workspace: Workspace) -> tuple[str, int]:
    """Why no backup was made, if one failed, and how many rescue files wait."""
    from core.workflows import rescue

    waiting = 0
    try:
        waiting = 0 if workspace.is_demo else len(rescue.waiting())
        backups.daily(workspace.name)
    except CannotDo as error:
        return tr("No backup was made.") + f" {error}", waiting
    return "", waiting


def _is_new_user(workspace: Workspace) -> bool:
    from core import profile

    return profile.stored() is None and not workspace.is_demo


def first_window(location: str | None, news: str = "") -> QWidget:
    """The main window on show, or else why there is none, with the backups on offer."""
    workspace = None
    try:
        workspace = Workspace.open(location)
        window = MainWindow(workspace)
    except CannotDo as error:
        from desktop.gui.settings.backups import Unopened

        if workspace:
            workspace.close()
        name = None
        with suppress(CannotDo):
            name = backups.file_of(location)
        dialog = Unopened(str(error), name)
        dialog.show()
        return dialog

    def tell(found: tuple[str, int]) -> None:
        problem, rescued = found
        if rescued:
            window.go("inspect")
        if text := f"{news} {problem}".strip():
            window.statusBar().addWidget(label(text), 1)

    def greet(new_user: bool) -> None:
        if new_user:
            from desktop.gui.shell import first_start

            first_start.ask(window, window.open_demo)

    def settle_in() -> None:
        """What needs the rules or the forms waits until the window is drawn."""
        window.resume()
        tasks.run(window, lambda _: _is_new_user(window.workspace), greet)
        tasks.run(window, lambda _: _look_after(window.workspace), tell)

    when_drawn(window, settle_in)
    window.show()
    return window


def run(location: str | None) -> int:
    app = QApplication(["homologa"])
    app.setApplicationName("Homologa")
    i18n.install(QLocale())
    theme.apply(app)
    app.setWindowIcon(theme.icon("app"))
    sys.excepthook = _show_unexpected
    news = ""
    while True:
        window = first_window(location, news)
        try:
            status = app.exec()
        finally:
            tasks.finish_all()
            if isinstance(window, MainWindow):
                window.workspace.close()
        from desktop.gui.settings.backups import RESTORED

        if not (news := window.property(RESTORED)):
            return status if isinstance(window, MainWindow) else 1
        window.deleteLater()
