"""The menu bar. What an entry needs is imported when it is chosen."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from core import __version__
from desktop.gui.i18n import tr

if TYPE_CHECKING:
    from desktop.gui.window import MainWindow


def _add(menu: QMenu, text: str, keys: str, act: Callable[[], object]) -> None:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: act())


def _later(module: str, name: str, *arguments: Any) -> Callable[[], Any]:
    return lambda: getattr(import_module(f"desktop.gui.{module}"), name)(*arguments)


def _inspect(window: "MainWindow", method: str) -> None:
    getattr(window.go("inspect"), method)()


def build(window: "MainWindow", screens: list[tuple[str, str]]) -> None:
    bar = window.menuBar()
    file = bar.addMenu(tr("&File"))
    _add(file, tr("&Read the vehicle"), "F5", partial(_inspect, window, "read"))
    _add(file, tr("&Open a log…"), "Ctrl+O", partial(_inspect, window, "choose_log"))
    tables = _later("importing.dialog", "start", window, window, "results", window.refresh)
    _add(file, tr("Import emission re&sults…"), "", tables)
    file.addSeparator()
    _add(file, tr("&Import a bundle…"), "Ctrl+I", _later("bundles", "start_import", window, window))
    _add(file, tr("&Export a bundle…"), "Ctrl+E", _later("bundles", "start_export", window, window))
    file.addSeparator()
    _add(file, tr("&Quit"), "Ctrl+Q", window.close)
    go = bar.addMenu(tr("&Go"))
    search = _later("shell.search", "SearchDialog", window, window)
    _add(go, tr("&Search…"), "Ctrl+F", lambda: search().open())
    go.addSeparator()
    for number, (name, title) in enumerate(screens, 1):
        _add(go, title, f"Ctrl+{number}", partial(window.go, name))
    about = bar.addMenu(tr("&Help"))
    _add(about, tr("Open the &demo"), "", window.open_demo)
    _add(about, tr("&About Homologa"), "", partial(_about, window))


def _about(window: "MainWindow") -> None:
    lines = [
        f"Homologa {__version__}",
        tr("Rulebook {}").format(window.workspace.rulebook.version),
        tr("Workspace: {}").format(window.workspace.name),
        tr("The legal text prevails over every finding."),
    ]
    box = QMessageBox(
        QMessageBox.Icon.NoIcon, tr("About Homologa"), "\n".join(lines), parent=window
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.open()
