"""A workspace's backups: making one, and going back to one."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from core.errors import CannotDo
from core.store import backups
from core.workflows.workspace import Workspace
from desktop.gui import formats, tasks
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Banner, button, label, row
from desktop.gui.widgets.dialogs import choose_file, confirm
from desktop.gui.widgets.table import Column, Table

RESTORED = "restored"  # a closed window's property: open again, and say this


class BackupList(QWidget):
    def __init__(self, name: str, release: Callable[[], None] | None = None) -> None:
        """`release` closes the workspace, if it is open."""
        super().__init__()
        self._name, self._release = name, release
        reasons = {
            "daily": tr("Daily"),
            "manual": tr("On request"),
            "migration": tr("Before an update"),
            "replaced": tr("Before a restore"),
        }
        columns = [
            Column(tr("Made"), lambda b: b.made_at),
            Column(tr("Occasion"), lambda b: reasons.get(b.reason, b.reason), stretch=True),
            Column(tr("Size, MB"), lambda b: b.size / 1e6, show=lambda n: formats.number(n, 1)),
        ]
        self.table, self.banner = Table(columns, tr("No backups yet.")), Banner()
        self.table.setAccessibleName(tr("Backups"))
        self._restore = button(tr("Restore…"), lambda: self._ask(self.table.current().path))
        self.table.chosen.connect(lambda _: self._restore.setEnabled(True))
        create = [button(tr("Back up now"), self._create, primary=True)] if release else []
        text = tr("Backups are made daily in {folder}. Copy them to another disk as well.")
        layout = QVBoxLayout(self)
        layout.addWidget(label(text.format(folder=backups.folder(name)), "muted"))
        other = button(tr("Restore from a file…"), self._choose)
        layout.addWidget(row(*create, self._restore, other, None))
        layout.addWidget(self.banner)
        layout.addWidget(self.table, 1)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        self.table.set_rows(backups.listed(self._name))
        self._restore.setEnabled(False)

    def _create(self) -> None:
        self.setEnabled(False)
        tasks.run(self, lambda _: backups.create(self._name), self._created, self._failed)

    def _created(self, path: Path) -> None:
        self.setEnabled(True)
        self.refresh()
        self.banner.say(tr("The backup is {file}").format(file=path), "good")

    def _choose(self) -> None:
        choose_file(self, tr("Restore from a file"), tr("All files (*)"), self._ask)

    def _ask(self, path: Path) -> None:
        question = tr("Put the workspace back to {file}? What it holds now is kept as a copy.")
        confirm(self, question.format(file=path.name), tr("Restore"), lambda: self._start(path))

    def _start(self, path: Path) -> None:
        if tasks.busy():
            self.banner.say(tr("Other work is under way. Try again when it has ended."), "warning")
            return
        self.window().setEnabled(False)
        self.banner.say(tr("Restoring…"))
        if self._release:
            self._release()
        tasks.run(self, lambda _: backups.restore(self._name, path), self._done, self._failed)

    def _done(self, kept: Path | None) -> None:
        text = tr("The backup is restored.")
        if kept:
            text += " " + tr("What it replaced is kept in {file}").format(file=kept)
        self.window().setProperty(RESTORED, text)
        self.window().close()  # every screen may be showing records that are gone

    def _failed(self, error: Exception) -> None:
        self.window().setEnabled(True)
        self.setEnabled(True)
        if not isinstance(error, CannotDo):
            raise error
        self.banner.say(str(error), "bad")


def backups_tab(workspace: Workspace) -> QWidget:
    if workspace.database.path is None:
        return label(tr("A workspace on a server is backed up there, with pg_dump."), "muted")
    return BackupList(workspace.name, workspace.close)


class Unopened(QDialog):
    """Shown in place of the window: why the workspace cannot be opened, and its backups."""

    def __init__(self, problem: str, name: str | None) -> None:
        super().__init__()
        self.setWindowTitle("Homologa")
        banner, layout = Banner(), QVBoxLayout(self)
        layout.addWidget(label(tr("The workspace cannot be opened"), "heading"))
        layout.addWidget(banner)
        banner.say(problem, "bad")
        if name:
            layout.addWidget(BackupList(name), 1)
        layout.addWidget(row(None, button(tr("Quit"), self.close)))
        self.resize(760, 480 if name else 180)
