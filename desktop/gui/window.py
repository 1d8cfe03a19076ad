"""The sidebar shell."""

import sys
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from uuid import UUID

from PySide6.QtCore import QByteArray, QProcess, QProcessEnvironment, QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QMainWindow,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from core.workflows.workspace import Workspace
from desktop.gui import remembered, tasks, theme
from desktop.gui.i18n import tr
from desktop.gui.screen import Screen
from desktop.gui.shell import dropped, menus
from desktop.gui.widgets.basic import label


@dataclass(frozen=True)
class _Entry:
    name: str  # desktop.gui.NAME.screen holds the class NameScreen, imported when first shown
    title: str
    records: tuple[str, ...] = ()


def _entries() -> list[_Entry]:
    return [
        _Entry("overview", tr("Overview")),
        _Entry("inspect", tr("Inspect"), ("unplaced",)),
        _Entry("families", tr("Families"), ("family", "lot", "period", "remedy")),
        _Entry("vehicles", tr("Vehicles"), ("vehicle", "reading")),
        _Entry("emissions", tr("Emissions"), ("test",)),
        _Entry("approvals", tr("Approvals"), ("approval",)),
        _Entry("production", tr("Production"), ("audit",)),
        _Entry("calculators", tr("Calculators")),
        _Entry("settings", tr("Settings")),
    ]


class MainWindow(QMainWindow):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.settings = remembered.settings()
        self._entries, self._discarding = _entries(), False
        self._screens: dict[str, Screen] = {}
        self._stack = QStackedWidget()
        self.sidebar = QListWidget()
        central = QWidget()
        layout = QHBoxLayout(central)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._side())
        layout.addWidget(self._stack, 1)
        self.setCentralWidget(central)

        self.resize(QSize(1340, 700).boundedTo(self.screen().availableSize()))
        if isinstance(geometry := self.settings.value("window/geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.setAcceptDrops(True)
        menus.build(self, [(entry.name, entry.title) for entry in self._entries])
        self.sidebar.currentRowChanged.connect(self._switch)
        self.sidebar.setCurrentRow(0)

    def _side(self) -> QFrame:
        side = QFrame()
        side.setObjectName("side")
        side.setFixedWidth(172)
        self.sidebar.setObjectName("sidebar")
        self.sidebar.setAccessibleName(tr("Screens"))
        self.sidebar.setIconSize(QSize(18, 18))
        for entry in self._entries:
            item = QListWidgetItem(theme.icon(entry.name), entry.title, self.sidebar)
            item.setSizeHint(QSize(0, 38))

        layout = QVBoxLayout(side)
        layout.setContentsMargins(10, 16, 10, 12)
        layout.addWidget(label("Homologa", "title"))
        layout.addWidget(self.sidebar, 1)
        self._demo_note = label(tr("Demo workspace: invented, simulated vehicles"), "muted")
        layout.addWidget(self._demo_note)
        return side

    def _screen(self, name: str) -> Screen:
        if name not in self._screens:
            module = import_module(f"desktop.gui.{name}.screen")
            self._screens[name] = getattr(module, f"{name.capitalize()}Screen")(self)
            self._stack.addWidget(self._screens[name])
        return self._screens[name]

    def _switch(self, row: int) -> None:
        demo = self.workspace.is_demo  # an empty workspace becomes one by importing a demo's bundle
        self.setWindowTitle(tr("Homologa – demo") if demo else "Homologa")
        self._demo_note.setVisible(demo)
        screen = self._screen(self._entries[row].name)
        screen.refresh()
        self._stack.setCurrentWidget(screen)

    @property
    def front(self) -> str:
        return self._entries[self.sidebar.currentRow()].name

    def refresh(self) -> None:
        self._switch(self.sidebar.currentRow())

    def resume(self) -> None:
        """Go back to the screen that was in front last time."""
        last = self.settings.value("window/screen")
        if any(entry.name == last for entry in self._entries):
            self.go(str(last))

    def open_demo(self) -> None:
        """In a window and a workspace of its own."""
        environment = QProcessEnvironment.systemEnvironment()
        environment.remove("HOMOLOGA_WORKSPACE")
        process = QProcess(self)
        process.setProcessEnvironment(environment)
        process.setProgram(sys.executable)
        process.setArguments(["-P", "-m", "desktop", "demo"])
        process.startDetached()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if len(urls) == 1 and urls[0].isLocalFile():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        dropped.open_file(self, Path(event.mimeData().urls()[0].toLocalFile()))

    def go(self, name: str) -> Screen:
        self.sidebar.setCurrentRow([entry.name for entry in self._entries].index(name))
        return self._screen(name)

    def open_record(self, kind: str, key: UUID) -> None:
        name = next(entry.name for entry in self._entries if kind in entry.records)
        self.go(name).open_record(kind, key)

    def _discard(self) -> None:
        self._discarding = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._discarding and any(screen.unsaved for screen in self._screens.values()):
            from desktop.gui.widgets.dialogs import confirm

            event.ignore()
            confirm(self, tr("Some entries are not saved. Quit anyway?"), tr("Quit"), self._discard)
            return
        self.settings.setValue("window/geometry", self.saveGeometry())
        self.settings.setValue("window/screen", self.front)
        tasks.finish_all()  # a reading under way stops, and what it has is stored
        self.settings.sync()
        super().closeEvent(event)
