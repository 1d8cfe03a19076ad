"""Work off the window's thread. No other module of the window crosses threads."""

import sys
from collections.abc import Callable
from threading import Event, Thread
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal, Slot
from shiboken6 import isValid

T = TypeVar("T")

_running: set["Task"] = set()


def _unexpected(error: Exception) -> None:
    sys.excepthook(type(error), error, error.__traceback__)


class Task(QObject):
    _reported = Signal(float, str)
    _ended = Signal()
    _knocked = Signal()

    def __init__(
        self,
        parent: QObject,
        work: Callable[["Task"], Any],
        done: Callable[[Any], None],
        failed: Callable[[Exception], None],
        progress: Callable[[float, str], None] | None,
    ) -> None:
        super().__init__()  # no Qt parent: the work may outlive the widget that asked for it
        self._owner, self._done, self._failed, self._progress = parent, done, failed, progress
        self._cancel, self._window_free = Event(), Event()
        self._result: Any = None
        self._error: Exception | None = None
        self._thread = Thread(target=self._perform, args=(work,))
        self._reported.connect(self._show, Qt.ConnectionType.QueuedConnection)
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._knocked.connect(self._answer, Qt.ConnectionType.QueuedConnection)

    def report(self, fraction: float, text: str) -> None:
        self._reported.emit(fraction, text)

    def cancel(self) -> None:
        """Ask the work to stop. What it then returns or raises is still delivered."""
        self._cancel.set()

    def cancelled(self) -> bool:
        return self._cancel.is_set()

    def give_way(self) -> None:
        """Wait until the window has done what it has in hand, for work that nobody waits for.

        Beside a computing thread, each of the thousands of calls that draw a table waits for
        Python's lock, and the window stands still for a second.
        """
        self._window_free.clear()
        self._knocked.emit()
        while not (self._window_free.wait(0.05) or self.cancelled()):
            pass

    @Slot()
    def _answer(self) -> None:
        self._window_free.set()

    def _perform(self, work: Callable[["Task"], Any]) -> None:
        try:
            self._result = work(self)
        except Exception as error:
            self._error = error
        finally:
            self._ended.emit()

    @Slot(float, str)
    def _show(self, fraction: float, text: str) -> None:
        if self._progress and self in _running and isValid(self._owner):
            self._progress(fraction, text)

    @Slot()
    def _deliver(self) -> None:
        self._thread.join()
        if self not in _running:
            return
        _running.remove(self)
        if not isValid(self._owner):
            return
        if self._error is None:
            self._done(self._result)
        else:
            self._failed(self._error)


def run(
    parent: QObject,
    work: Callable[[Task], T],
    done: Callable[[T], None],
    failed: Callable[[Exception], None] | None = None,
    progress: Callable[[float, str], None] | None = None,
) -> Task:
    """The callbacks run on the window's thread, and only while `parent` exists."""
    task = Task(parent, work, done, failed or _unexpected, progress)
    _running.add(task)
    task._thread.start()
    return task


def busy() -> bool:
    return bool(_running)


def finish_all() -> None:
    """For closing: cancel all work and wait for it. No callback runs afterwards."""
    for task in _running:
        task.cancel()
    while _running:
        _running.pop()._thread.join()
