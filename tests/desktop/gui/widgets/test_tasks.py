import sys
import threading

import shiboken6
from PySide6.QtCore import QObject

from desktop.gui import tasks


def test_work_runs_elsewhere_and_its_callbacks_run_here(qtbot, qapp):
    here, seen = threading.get_ident(), []

    def work(task):
        task.report(0.5, "half")
        return threading.get_ident() != here

    def note(*given):
        seen.append((*given, threading.get_ident()))

    tasks.run(qapp, work, note, progress=note)
    qtbot.waitUntil(lambda: not tasks.busy())
    assert seen == [(0.5, "half", here), (True, here)]


def test_an_error_that_nobody_handles_reaches_the_exception_hook(qtbot, qapp, monkeypatch):
    seen = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, *_: seen.append(kind))
    tasks.run(qapp, lambda task: 1 / 0, seen.append)
    qtbot.waitUntil(lambda: not tasks.busy())
    assert seen == [ZeroDivisionError]


def test_nothing_is_delivered_to_a_destroyed_parent(qtbot):
    parent, seen = QObject(), []
    tasks.run(parent, lambda task: 1, seen.append)
    shiboken6.delete(parent)
    qtbot.waitUntil(lambda: not tasks.busy())
    assert seen == []


def test_closing_cancels_the_work_and_waits_for_it(qapp):
    seen = []

    def work(task):
        while not task.cancelled():
            threading.Event().wait(0.001)
        seen.append("stored")

    tasks.run(qapp, work, seen.append)
    tasks.finish_all()
    qapp.processEvents()
    assert seen == ["stored"]
    assert not tasks.busy()


def test_work_that_gives_way_goes_on_after_the_window_and_does_not_hold_up_closing(qtbot, qapp):
    seen = []

    def work(task):
        task.report(0, "drawn")
        task.give_way()
        seen.append("gone on")

    tasks.run(qapp, work, lambda _: None, progress=lambda _, text: seen.append(text))
    qtbot.waitUntil(lambda: not tasks.busy())
    assert seen == ["drawn", "gone on"]
    tasks.run(qapp, work, lambda _: None)
    tasks.finish_all()
    assert seen == ["drawn", "gone on", "gone on"]
