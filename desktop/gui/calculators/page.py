"""One rule: its form, its explanation and what it found."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from uuid import UUID

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from core import files
from core.errors import CannotDo, InvalidInput
from core.exchange import json_input
from core.rules.finding import Finding
from core.rules.inputs import parse
from core.rules.plain import plain
from core.rules.registry import Rule
from core.workflows import emissions
from desktop.gui import tasks
from desktop.gui.calculators.picker import EmissionTestPicker
from desktop.gui.calculators.values import value_widgets
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import Banner, Slot, button, column, label, row, scrolled
from desktop.gui.widgets.dialogs import choose_file, confirm
from desktop.gui.widgets.form import Form
from desktop.gui.widgets.verdict import VerdictView

_INPUTS, _RESULT = 0, 1


def _padded(*widgets: QWidget) -> QWidget:
    box = column(*widgets, None)
    if layout := box.layout():
        layout.setContentsMargins(12, 10, 12, 10)
    return scrolled(box)


class CalculatorPage(QWidget):
    def __init__(self, desk: Desk, rule: Rule) -> None:
        super().__init__()
        self._desk, self.rule = desk, rule
        self.finding: Finding | None = None
        self._inputs: dict[str, Any] | None = None  # those of the finding on show or under way
        self.banner, self._form_slot, self._result = Banner(), Slot(), Slot()
        doc = re.sub("`(.*?)`", r"“\1”", tr(rule.doc))  # written for the manual
        summary, *rest = (" ".join(part.split()) for part in doc.split("\n\n"))
        notes = [label(text, "muted") for text in rest]
        self.tabs = QTabWidget()
        self.tabs.addTab(_padded(label(summary, "muted"), self._form_slot, *notes), tr("Inputs"))
        self.tabs.addTab(_padded(self._result), tr("Result"))
        self._keep = button(tr("Save with a test…"), self._pick_test)
        calculate = button(tr("Calculate"), self.calculate, primary=True)
        calculate.setToolTip(tr("Ctrl+Return"))
        load = button(tr("Load inputs…"), self._ask_to_load)
        save = button(tr("Save inputs…"), self._save)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(label(tr(rule.title), "title"))
        layout.addWidget(label(rule.clause, "muted"))
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.banner)
        layout.addWidget(row(load, save, None, self._keep, calculate))
        self._fill({})

    def _fill(self, values: Mapping[str, Any]) -> None:
        """A new form, so that nothing typed before stays among what is loaded."""
        self.form = Form(self.rule.model, values)
        self.form.changed.connect(self._forget)
        self._form_slot.set(self.form)
        self._forget()

    def _forget(self) -> None:
        """A result never stands beside inputs that it did not come from."""
        self.finding = self._inputs = None
        self.tabs.setCurrentIndex(_INPUTS)
        self.tabs.setTabEnabled(_RESULT, False)
        self._keep.setEnabled(False)
        self.banner.clear()

    def _checked(self) -> dict[str, Any] | None:
        try:
            self.form.value()
        except InvalidInput as error:
            self._refused(error)
            return None
        self.form.show_problems({})
        return dict(plain(self.form.data()))

    def _refused(self, error: Exception) -> None:
        if isinstance(error, InvalidInput):
            self.tabs.setCurrentIndex(_INPUTS)
            self.form.show_problems(error.problems)
        elif isinstance(error, CannotDo):
            self.banner.say(str(error), "bad")
        else:
            raise error

    def calculate(self) -> None:
        self._forget()
        if (inputs := self._checked()) is not None:
            self._inputs, workspace = inputs, self._desk.workspace
            tasks.run(
                self,
                lambda _: workspace.apply(self.rule.name, inputs),
                lambda finding: self._show(finding, inputs),
                self._refused,
            )

    def _show(self, finding: Finding, inputs: dict[str, Any]) -> None:
        if inputs is not self._inputs:
            return
        self.finding = finding
        parts: list[QWidget] = [VerdictView(finding)]
        if finding.rule == "regression":
            from desktop.gui.calculators.line_plot import LinePlot

            slope, intercept = finding.values["slope"], finding.values["intercept"]
            parts.append(LinePlot(inputs["x"], inputs["y"], slope, intercept))
        self._result.set(column(*parts, *value_widgets(finding.values)))
        self.tabs.setTabEnabled(_RESULT, True)
        self.tabs.setCurrentIndex(_RESULT)
        self._keep.setEnabled(True)

    def _ask_to_load(self) -> None:
        def choose() -> None:
            choose_file(self, tr("Load inputs"), tr("JSON (*.json)"), self._load)

        if self.form.dirty:
            confirm(self, tr("Replace what you have entered?"), tr("Replace"), choose)
        else:
            choose()

    def _load(self, path: Path) -> None:
        try:
            given = parse(self.rule.model, json_input.read(path))
        except (InvalidInput, CannotDo) as error:
            first = "\n".join(line[:200] for line in str(error).splitlines()[:5])
            self.banner.say(tr("{} was not loaded.").format(path.name) + f"\n{first}", "bad")
        else:
            self._fill(plain(given.model_dump(exclude_unset=True)))

    def _save(self) -> None:
        def write(path: Path) -> None:
            try:
                files.write(path, json.dumps(inputs, indent=2, ensure_ascii=False).encode())
            except CannotDo as error:
                self._refused(error)
            else:
                self.form.dirty = False
                self.banner.say(tr("The inputs are saved in {}.").format(path.name), "good")

        if (inputs := self._checked()) is not None:
            name = f"{self.rule.name}.json"
            choose_file(self, tr("Save inputs"), tr("JSON (*.json)"), write, save_as=name)

    def _pick_test(self) -> None:
        def keep(test_id: UUID) -> None:
            emissions.save_calculation(workspace, test_id, self.rule.name, inputs)
            self.banner.say(tr("The calculation is saved with the test."), "good")

        workspace, inputs = self._desk.workspace, self._inputs or {}
        EmissionTestPicker(self, workspace, keep).open()
