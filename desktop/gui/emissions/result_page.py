"""One test: each result as a bar against its limit, and what supports it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from uuid import UUID

from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from core.errors import CannotDo
from core.rules import quantities
from core.rules.finding import Finding
from core.workflows import emissions, results
from core.workflows.placement import Justification
from desktop.gui import formats, words
from desktop.gui.emissions import entry
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets import basic
from desktop.gui.widgets.basic import button, card, column, label, row
from desktop.gui.widgets.dialogs import FormDialog, choose_file
from desktop.gui.widgets.ratio_bars import Bar
from desktop.gui.widgets.verdict import VerdictView, outcome_tone

_LIMIT_AT = 0.6  # of the bar's length


def _bars(lines: dict[str, dict[str, Any]], below_detection: list[str]) -> QWidget:
    bars = QWidget()
    grid = QGridLayout(bars)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setColumnStretch(2, 1)
    for place, (name, line) in enumerate(lines.items()):
        tone, text = outcome_tone(line["outcome"]), formats.amount(line["measured"])
        if name in below_detection:
            text = f"< {text}"
        if line["factor"] not in (None, 1):
            text += f" × {formats.amount(line['factor'])} = {formats.amount(line['value'])}"
        limit = f"{formats.amount(line['limit'])} {quantities.UNITS[name]}"
        title, numbers = (
            label(quantities.TITLES[name]),
            label(tr("{}; limit {}").format(text, limit)),
        )
        numbers.setWordWrap(False)
        title.setWordWrap(False)
        share = _LIMIT_AT * (line["value"] or 0) / line["limit"]
        for side, part in enumerate(
            (basic.ToneIcon(tone), title, Bar(share, _LIMIT_AT, tone), numbers)
        ):
            grid.addWidget(part, place, side)
    return bars


class ResultPage(QWidget):
    def __init__(self, desk: Desk, test_id: UUID, changed: Callable[[UUID], None]) -> None:
        super().__init__()
        self._desk, self._workspace, self._changed = desk, desk.workspace, changed
        self.view = view = results.load(desk.workspace, test_id)
        test = view.record
        self.banner = basic.Banner()
        if test.withdrawn:
            self.banner.say(tr("Withdrawn by {}: {}").format(test.author, test.reason), "bad")
        elif view.finding is None:
            self.banner.say(
                tr("Limits are known only for a test with a type under R83."), "warning"
            )
        subject = view.values["vin"] or view.type_name
        actions = [button(tr("Correct…"), self._correct), button(tr("Withdraw…"), self._withdraw)]
        actions[1].setEnabled(not test.withdrawn)
        parts = [*self._verdict(), card(tr("Test"), self._facts()), *self._support()]
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        title = label(f"{words.test(test.test)}: {subject}", "title")
        title.setWordWrap(False)
        layout.addWidget(row(title, None, *actions))
        layout.addWidget(self.banner)
        layout.addWidget(basic.scrolled(column(*parts, None)), 1)

    def _verdict(self) -> list[QWidget]:
        finding, test = self.view.finding, self.view.record
        if finding is None:
            return []
        lines = finding.values.get("lines")
        bars = [card(tr("Results"), _bars(lines, test.below_detection))] if lines else []
        return [VerdictView(finding, tr("This test alone")), *bars]

    def _facts(self) -> QWidget:
        test = self.view.record
        stored = f"{formats.moment(test.created_at)}, {test.author}"
        facts = {
            tr("Measured"): entry.describe(test.results),
            tr("Vehicle type"): self.view.type_name,
            tr("Purpose"): words.purposes()[test.purpose],
            tr("Fuel"): test.fuel,
            tr("Tested on"): formats.day(test.tested_on),
            tr("Laboratory"): test.laboratory,
            tr("Odometer, km"): formats.number(test.odometer_km),
            tr("Remark"): test.remark,
            tr("Imported from"): test.origin,
            tr("Stored"): stored,
        }
        corrections = [
            (tr("Before"), f"{entry.describe(old.results)}. {tr('Changed because:')} {new.reason}")
            for new, old in zip([test, *self.view.earlier], self.view.earlier, strict=False)
        ]
        return basic.Facts([(name, text) for name, text in facts.items() if text] + corrections)

    def _support(self) -> list[QWidget]:
        attached = [
            row(label(name), None, button(tr("Save as…"), partial(self._save, key, name)))
            for key, name in self.view.attachments
        ]
        attach = button(tr("Attach a file…"), self._choose)
        findings = [Finding.from_json(c.finding) for c in self.view.calculations]
        calculated = [
            VerdictView(finding, tr("Calculation: {}").format(finding.rule)) for finding in findings
        ]
        return [card(tr("Files"), *attached, row(attach, None)), *calculated]

    def _correct(self) -> None:
        entry.ask(self, self._desk, self.view.values, self._changed, self.view.record.id)

    def _withdraw(self) -> None:
        FormDialog(
            self,
            tr("Withdraw the test"),
            Justification,
            lambda why: emissions.correct(self._workspace, self.view.record.id, None, why.reason),
            intro=tr("It stays on record, and takes part in no finding."),
            action=tr("Withdraw"),
            done=self._changed,
        ).open()

    def _choose(self) -> None:
        choose_file(self, tr("Attach a file"), tr("All files (*)"), self.attach)

    def attach(self, path: Path) -> None:
        try:
            results.attach(self._workspace, self.view.record.id, path)
        except CannotDo as error:
            self.banner.say(str(error), "bad")
        else:
            self._changed(self.view.record.id)

    def _save(self, key: UUID, name: str) -> None:
        def save(path: Path) -> None:
            try:
                results.save_attachment(self._workspace, key, path)
            except CannotDo as error:
                self.banner.say(str(error), "bad")

        choose_file(self, tr("Save the file"), tr("All files (*)"), save, Path(name).name)
