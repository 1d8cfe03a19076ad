"""Four lists, filled in the background. Every line opens its record."""

from datetime import date
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from desktop.gui import formats, tasks
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk, Screen
from desktop.gui.widgets.basic import Banner, button, label, row
from desktop.gui.widgets.drawn import when_drawn
from desktop.gui.widgets.table import Column, Table

if TYPE_CHECKING:
    from core.workflows.overview import Line

_PAGE = 25
_STEP = 20  # lots between two signs of progress
_JUDGED = ("awaiting", "lacking")  # these lists judge lot after lot, which can take long


class _Section(QWidget):
    def __init__(
        self, desk: Desk, name: str, title: str, columns: list[Column], empty: str
    ) -> None:
        super().__init__()
        self._workspace, self._name, self._title = desk.workspace, name, title
        self._most, self._empty = _PAGE, empty
        self._task: tasks.Task | None = None
        self._shown: tuple[int, date, int] | None = None
        self.heading = label(title, "heading")
        self.heading.setWordWrap(False)
        self.table = Table(columns, empty=tr("Checking…"))
        self.table.setAccessibleName(title)
        self.table.wrap_rows()
        self.table.opened.connect(lambda line: desk.open_record(line.kind, line.id))
        self.table.clicked.connect(lambda: self.table.opened.emit(self.table.current()))
        self._more = button(tr("Show more"), self._show_more)
        self._more.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row(self.heading, None, self._more))
        layout.addWidget(self.table, 1)

    def stop(self) -> None:
        if self._task:
            self._task.cancel()

    def load(self) -> None:
        state = (self._workspace.changes, date.today(), self._most)
        if state == self._shown:  # back from a record, the user finds their place in the list
            return
        self._shown = None
        so_far: list[Line] = []

        def work(task: tasks.Task) -> "list[Line]":
            from core.workflows import overview  # with the rules, which take a moment to load

            def go_on(done: int, total: int) -> bool:
                if done and not done % _STEP:
                    counts = (formats.number(done), formats.number(total))
                    task.report(done / total, tr("checking lot {} of {}").format(*counts))
                task.give_way()
                return not task.cancelled()

            watch = [overview.Watch(go_on, so_far.append)] if self._name in _JUDGED else []
            return list(getattr(overview, self._name)(self._workspace, self._most + 1, *watch))

        def progress(fraction: float, text: str) -> None:
            if not task.cancelled():
                self.heading.setText(f"{self._title} ({text})")
                if (lines := so_far[: self._most]) != self.table.rows():
                    self.table.set_rows(lines)

        def done(lines: "list[Line]") -> None:
            if not task.cancelled():
                self.table.set_empty(self._empty)
                more = len(lines) > self._most
                self.table.set_rows(lines[: self._most])
                self.heading.setText(f"{self._title} ({len(lines) - more}{'+' * more})")
                self._more.setVisible(more)
                self._shown = state

        self.stop()
        self.table.set_empty(tr("Checking…"))
        task = self._task = tasks.run(self, work, done, progress=progress)

    def _show_more(self) -> None:
        self._most *= 4
        self.load()


class OverviewScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        subject = Column(tr("Record"), lambda line: line.subject)
        text = Column(tr("What"), lambda line: line.text, stretch=True)
        state = Column(tr("State"), lambda line: line.outcome, outcome=True)
        day = partial(Column, value=lambda line: line.day)
        lists = {
            "due": (
                tr("Overdue or due"),
                [state, day(tr("Due")), subject, text],
                tr("Nothing is due within 90 days."),
            ),
            "awaiting": (
                tr("Awaiting a decision"),
                [state, subject, text],
                tr("No finding awaits a decision."),
            ),
            "lacking": (
                tr("Lots that lack vehicles"),
                [subject, text, day(tr("Period ends"))],
                tr("No lot lacks a vehicle."),
            ),
            "unplaced": (
                tr("Readings without a lot"),
                [subject, text, day(tr("Read on")), state],
                tr("Every reading is in a lot."),
            ),
        }
        self.sections = {name: _Section(desk, name, *parts) for name, parts in lists.items()}
        grid = QGridLayout()
        grid.setSpacing(16)
        for place, section in enumerate(self.sections.values()):
            grid.addWidget(section, place // 2, place % 2)
        self.banner = Banner()
        self.body.addWidget(label(tr("Overview"), "title"))
        self.body.addWidget(self.banner)
        self.body.addLayout(grid, 1)
        self._drawn = False
        when_drawn(self, self._load)  # loading the rules would hold up the first picture

    def refresh(self) -> None:
        self.banner.clear()
        if not self.workspace.has_families:
            text = tr(
                "Start under Families with a family and its types, or read a car under Inspect."
            )
            self.banner.say(text, "info")
        if self._drawn:
            self._load()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # another screen is in front, and is not to be slowed down
            for section in self.sections.values():
                section.stop()

    def _load(self) -> None:
        self._drawn = True
        for section in self.sections.values():
            section.load()
