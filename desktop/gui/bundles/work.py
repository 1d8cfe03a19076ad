"""Long work with a progress bar, a Cancel button and a banner for what came of it."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QProgressBar, QVBoxLayout, QWidget

from core.errors import CannotDo, InvalidInput
from desktop.gui import tasks
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Banner, button, label, row


class Work(QWidget):
    running = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.task: tasks.Task | None = None
        self.banner, self._bar, self._step = Banner(), QProgressBar(), label("", "muted")
        self._bar.setTextVisible(False)
        self._step.setFixedWidth(220)
        self._progress = row(self._step, self._bar, button(tr("Cancel"), self.cancel))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._progress)
        layout.addWidget(self.banner)
        self._progress.hide()

    def start(self, work: Callable[[tasks.Task], Any], done: Callable[[Any], None]) -> None:
        def finished(result: Any) -> None:
            self._set(None)
            done(result)

        self.banner.clear()
        self._show(0, tr("Starting"))
        self._set(tasks.run(self, work, finished, self._failed, self._show))

    def cancel(self) -> None:
        if self.task:
            self.task.cancel()

    def _set(self, task: tasks.Task | None) -> None:
        self.task = task
        self._progress.setVisible(task is not None)
        self.running.emit(task is not None)

    def _show(self, fraction: float, text: str) -> None:
        self._bar.setValue(round(100 * fraction))
        self._step.setText(text)

    def _failed(self, error: Exception) -> None:
        cancelled = self.task is not None and self.task.cancelled()
        self._set(None)
        if not isinstance(error, CannotDo | InvalidInput):
            raise error
        self.banner.say(str(error), "info" if cancelled else "bad")


class WorkDialog(QDialog):
    """Stays open until its work has ended, so that the outcome is never lost."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.work = Work()
        self.body = QVBoxLayout(self)
        self.body.addWidget(label(title, "heading"))

    def end_with(self, action: QWidget) -> None:
        buttons = row(None, button(tr("Close"), self.reject), action)
        self.work.running.connect(buttons.setDisabled)
        self.body.addWidget(self.work)
        self.body.addWidget(buttons)

    def reject(self) -> None:
        if self.work.task:
            self.work.cancel()
        else:
            super().reject()
