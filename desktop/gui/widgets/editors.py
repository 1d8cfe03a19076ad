"""The editors of single values that forms are made of."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import (
    QCalendarWidget,
    QComboBox,
    QGridLayout,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QToolButton,
    QWidget,
    QWidgetAction,
)

from desktop.gui import typed
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import row
from desktop.gui.widgets.check_box import CheckBox

Choices = Sequence[tuple[object, str]]
Problems = dict[str, str]
Notify = Callable[[], None]


class Editor:
    widget: QWidget  # what is laid out
    control: QWidget  # what takes the focus
    wide = False  # stands below its label, not beside it

    def get(self) -> Any:
        """None when blank. Raises ValueError for what cannot be understood."""
        raise NotImplementedError

    def set(self, value: Any) -> None:
        raise NotImplementedError

    def read(self, path: str, problems: Problems) -> Any:
        try:
            return self.get()
        except ValueError as error:
            problems[path] = str(error)
            return None

    def mark(self, path: str, problems: Problems) -> None:
        """Show, and take out of `problems`, those that concern the editors inside this one."""


class Line(Editor):
    def __init__(
        self, notify: Notify, parse: Callable[[str], Any] = str, show: Callable[[Any], str] = str
    ) -> None:
        self._parse, self._show = parse, show
        self.widget = self.control = self.line = QLineEdit()
        self.line.textChanged.connect(lambda: notify())

    def get(self) -> Any:
        text = self.line.text().strip()
        return self._parse(text) if text else None

    def set(self, value: Any) -> None:
        self.line.setText("" if value is None else self._show(value))


class Day(Line):
    def __init__(self, notify: Notify) -> None:
        super().__init__(notify, typed.day, typed.day_text)
        self.line.setPlaceholderText(typed.date_pattern().lower())
        pick = QToolButton()
        pick.setText("…")
        pick.setAccessibleName(tr("Calendar"))
        pick.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        pick.clicked.connect(self._calendar)
        self.widget = row(self.line, pick)

    def _calendar(self) -> None:
        menu, calendar = QMenu(self.line), QCalendarWidget()
        action = QWidgetAction(menu)
        action.setDefaultWidget(calendar)
        menu.addAction(action)

        def take(day: QDate) -> None:
            self.set(day.toPython())
            menu.close()

        calendar.clicked.connect(take)
        menu.popup(self.line.mapToGlobal(self.line.rect().bottomLeft()))


class Text(Editor):
    def __init__(self, notify: Notify) -> None:
        self.widget = self.control = self.box = QPlainTextEdit()
        self.box.setTabChangesFocus(True)
        self.box.setFixedHeight(84)
        self.box.textChanged.connect(notify)

    def get(self) -> Any:
        return self.box.toPlainText().strip() or None

    def set(self, value: Any) -> None:
        self.box.setPlainText(value or "")


class Lines(Text):
    """A list of plain values: one a line, so that a spreadsheet's column can be pasted."""

    def __init__(
        self, notify: Notify, parse: Callable[[str], Any] = str, show: Callable[[Any], str] = str
    ) -> None:
        super().__init__(notify)
        self._parse, self._show = parse, show
        self.box.setFixedHeight(58)
        self.box.setPlaceholderText(tr("One on each line"))

    def get(self) -> Any:
        parts = (part.strip() for part in re.split(r"[\n\t;]|, ", self.box.toPlainText()))
        return [self._parse(part) for part in parts if part] or None

    def set(self, value: Any) -> None:
        self.box.setPlainText("\n".join(map(self._show, value or ())))


class Tick(Editor):
    def __init__(self, notify: Notify, title: str) -> None:
        self.widget = self.control = self.box = CheckBox(title.replace("&", "&&"))
        self.box.toggled.connect(lambda: notify())

    def get(self) -> Any:
        return self.box.isChecked()

    def set(self, value: Any) -> None:
        self.box.setChecked(bool(value))


class Choice(Editor):
    def __init__(self, notify: Notify, choices: Choices, optional: bool) -> None:
        self.widget = self.control = self.box = QComboBox()
        self.box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.box.setMinimumContentsLength(10)
        self.box.setPlaceholderText(tr("Choose…"))
        self._optional = optional
        self._values: list[object] = []
        self.offer(choices)
        self.box.currentIndexChanged.connect(lambda: notify())

    def offer(self, choices: Choices) -> None:
        chosen = self.get()
        listed = [(None, "–"), *choices] if self._optional else list(choices)
        self.box.blockSignals(True)
        self.box.clear()
        self._values = [value for value, _ in listed]
        self.box.addItems([text for _, text in listed])
        self.set(chosen)
        self.box.blockSignals(False)

    def get(self) -> Any:
        return self._values[self.box.currentIndex()] if self.box.currentIndex() >= 0 else None

    def set(self, value: Any) -> None:
        self.box.setCurrentIndex(self._values.index(value) if value in self._values else -1)


class Ticks(Editor):
    """A list of the ticked values or, as a checklist, a mapping of them to True."""

    wide = True

    def __init__(self, notify: Notify, choices: Choices, as_mapping: bool) -> None:
        self._as_mapping = as_mapping
        self.widget = self.control = QWidget()
        self.ticks = {value: Tick(notify, text) for value, text in choices}
        grid = QGridLayout(self.widget)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(5)
        rows = len(choices) if as_mapping or len(choices) < 7 else (len(choices) + 1) // 2
        for place, tick in enumerate(self.ticks.values()):
            grid.addWidget(tick.widget, place % rows, place // rows)

    def get(self) -> Any:
        ticked = [value for value, tick in self.ticks.items() if tick.get()]
        return dict.fromkeys(ticked, True) if self._as_mapping else ticked or None

    def set(self, value: Any) -> None:
        for key, tick in self.ticks.items():
            tick.set((value or {}).get(key) if self._as_mapping else key in (value or ()))
