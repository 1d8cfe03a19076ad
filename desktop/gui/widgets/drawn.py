"""Putting work off until the user has something to look at."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget


class _Waiter(QObject):
    def __init__(self, widget: QWidget, action: Callable[[], None]) -> None:
        super().__init__(widget)
        self._action = action

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            watched.removeEventFilter(self)
            QTimer.singleShot(0, watched, self._action)
        return False


def when_drawn(widget: QWidget, action: Callable[[], None]) -> None:
    """Once, after the next painting. A timer alone would fire before the first."""
    widget.installEventFilter(_Waiter(widget, action))
