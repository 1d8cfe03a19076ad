"""What the user can choose about an import: the columns' meanings and the options."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, get_args

from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QGridLayout, QLineEdit, QWidget

from core.rules import quantities
from core.workflows import emissions, imports, inspection
from core.workflows.workspace import Workspace
from desktop.gui import words
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import label

Offers = Sequence[tuple[Any, str]]
_OPEN = ""  # a column that the user has yet to map or ignore


class Pick(QComboBox):
    def __init__(self, name: str, picked: Callable[[Any], None]) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
        self.currentIndexChanged.connect(lambda place: picked(self._values[place]))

    def offer(self, offers: Offers, chosen: object) -> None:
        self.blockSignals(True)
        self._values = [value for value, _ in offers]
        self.clear()
        self.addItems([text for _, text in offers])
        self.setCurrentIndex(self._values.index(chosen) if chosen in self._values else 0)
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past must not change a unit


class Mapping(QWidget):
    """One line for each column of the file."""

    def __init__(
        self,
        kind: str,
        columns: Sequence[imports.ColumnView],
        changed: Callable[[int, str | None, str | None], None],
    ) -> None:
        super().__init__()
        self.headers = [column.header for column in columns]
        self._targets = {target.key: target for target in imports.targets(kind)}
        self._changed = changed
        self._meant: dict[int, str | None] = {}
        self.targets: dict[int, Pick] = {}
        self.units: dict[int, Pick] = {}
        self._samples = {column.index: label("", "muted") for column in columns}
        grid = QGridLayout(self)
        for place, title in enumerate((tr("Column"), tr("Cells"), tr("Import as"), tr("Unit"))):
            grid.addWidget(label(title, "muted"), 0, place)
        for line, column in enumerate(columns, 1):
            at, name = column.index, column.header or tr("Column {}").format(column.index + 1)
            self.targets[at] = Pick(name, partial(self._target, at))
            self.units[at] = Pick(tr("Unit of {}").format(name), partial(self._unit, at))
            cells = (label(name[:80]), self._samples[at], self.targets[at], self.units[at])
            for place, widget in enumerate(cells):
                grid.addWidget(widget, line, place)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 3)
        grid.setRowStretch(len(columns) + 1, 1)

    def show_columns(self, columns: Sequence[imports.ColumnView], options: imports.Options) -> None:
        """The user's choice stays on show, even while it lacks its unit."""
        offers = [(None, tr("Ignore")), *((t.key, t.title) for t in self._targets.values())]
        for column in columns:
            samples = " · ".join(str(sample)[:24] for sample in column.samples[:3])
            self._samples[column.index].setText(f"{samples}\n{column.note or ''}".strip())
            target, unit = options.mapping.get(column.index, (column.target, column.unit))
            if column.note and column.index not in options.mapping:
                self.targets[column.index].offer([(_OPEN, tr("Not mapped")), *offers], _OPEN)
            else:
                self.targets[column.index].offer(offers, target)
            self._offer_units(column.index, target, unit or column.unit)

    def _offer_units(self, index: int, target: str | None, unit: str | None) -> None:
        self._meant[index] = target
        units = list(self._targets[target].units) if target else []

        self.units[index].offer([(None, tr("Choose…")), *((u, u) for u in units)], unit)
        self.units[index].setVisible(bool(units))

    def _target(self, index: int, target: str | None) -> None:
        self._offer_units(index, target, None)
        self._changed(index, target or None, None)

    def _unit(self, index: int, unit: str | None) -> None:
        self._changed(index, self._meant[index], unit)


class OptionsForm(QWidget):
    """An answered question stays on show, so that the answer can be changed."""

    def __init__(
        self, workspace: Workspace, kind: str, changed: Callable[[str, Any], None]
    ) -> None:
        super().__init__()
        self._changed = changed
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 8, 0)
        self.picks: dict[str, Pick] = {}
        self._titles = {
            "sheet": tr("Sheet"),
            "encoding": tr("Encoding"),
            "decimal": tr("Decimal mark"),
            "date_order": tr("Date order"),
            "type_id": tr("Vehicle type"),
            "purpose": tr("Purpose"),
            "test": tr("Test"),
            "fuel": tr("Fuel"),
        }
        self._answers = {
            ".": tr("Point: 1.5"),
            ",": tr("Comma: 1,5"),
            "dmy": tr("Day first"),
            "mdy": tr("Month first"),
            "ymd": tr("Year first"),
        }
        if kind == "results":
            self._for_results(workspace)

    def _for_results(self, workspace: Workspace) -> None:
        unset = (None, tr("As in the file"))
        types = [(t.id, t.title) for t in inspection.type_choices(workspace)]
        self._add("type_id", [unset, *types])
        self._add("purpose", [unset, *words.purposes().items()])
        self._add("test", [(test, words.test(test)) for test in get_args(quantities.Test)])
        self._add("fuel", [unset, *((fuel, fuel) for fuel in get_args(emissions.Fuel))])
        self.laboratory = QLineEdit()
        self.laboratory.setMaxLength(200)
        self.laboratory.setPlaceholderText(unset[1])
        self.laboratory.textChanged.connect(lambda text: self._changed("laboratory", text.strip()))
        self._form.addRow(tr("Laboratory"), self.laboratory)

    def _add(self, option: str, offers: Offers, chosen: object = None) -> None:
        title = self._titles[option]
        self.picks[option] = Pick(title, partial(self._changed, option))
        self.picks[option].offer(offers, chosen)
        self._form.addRow(title, self.picks[option])

    def ask(self, preview: imports.Preview) -> None:
        for question in preview.questions:
            if question.option not in self.picks:
                answers = [(a, self._answers.get(a, str(a))) for a in question.answers]
                self._add(question.option, [(None, tr("Choose…")), *answers])
        if len(preview.sheets) > 1 and "sheet" not in self.picks:
            self._add("sheet", [(name, name) for name in preview.sheets], preview.sheet)

    def forget(self, option: str) -> None:
        if option in self.picks:
            self._form.removeRow(self.picks.pop(option))
