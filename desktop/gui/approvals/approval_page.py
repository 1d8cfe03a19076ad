"""One approval: its state and mark, the verdict on its tests, and its history."""

from collections.abc import Callable
from functools import partial
from uuid import UUID

from PySide6.QtSvgWidgets import QSvgWidget
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.rules.finding import Finding
from core.store.approvals import ApprovalStep
from core.workflows import approval_steps, approvals
from desktop.gui import formats, words
from desktop.gui.approvals import dialogs
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import Banner, Facts, Slot, button, column, label, row, scrolled
from desktop.gui.widgets.report_button import ReportButton
from desktop.gui.widgets.table import Column, Table
from desktop.gui.widgets.verdict import VerdictView


class ApprovalPage(QWidget):
    def __init__(self, desk: Desk, approval_id: UUID, changed: Callable[[], None]) -> None:
        super().__init__()
        self._desk = desk
        self.view = view = approvals.load(desk.workspace, approval_id)
        steps = [
            button(
                f"{dialogs.actions()[step]}…",
                partial(dialogs.take, self, desk.workspace, view, step, changed),
                primary=step == "granted" and view.finding.outcome == "pass",
            )
            for step in approval_steps.NEXT.get(view.state, ())
        ]
        flag = Banner()
        if view.finding_changed:
            text = tr("The finding has changed since the last decision, which stays as it was.")
            flag.say(text, "warning")
        supported = view.finding.values["character"]
        title = tr("The tests") if view.finding.outcome != "pass" else tr("The tests support {}")
        self._step = Slot()
        self.tests, self.history = self._tests(), self._history()
        page = column(
            self._facts(),
            flag,
            VerdictView(view.finding, title.format(supported)),
            label(tr("Tests that Table A demands"), "heading"),
            label(tr("Enter them under Emissions, with the purpose Type approval."), "muted"),
            self.tests,
            label(tr("History"), "heading"),
            self.history,
            self._step,
            None,
        )
        report = ReportButton(desk, "approval", approval_id, view.type.name)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row(label(view.type.name, "title"), None, *steps, report))
        layout.addWidget(scrolled(page), 1)

    def _facts(self) -> QWidget:
        view = self.view
        state = f"{dialogs.states()[view.state]}, {formats.day(view.steps[-1].day)}"
        lines = [
            (tr("State"), state),
            (tr("Number"), view.number),
            (tr("Country"), view.country),
            (tr("Character"), view.character),
            (tr("Family"), f"{view.family.name}, {view.manufacturer}"),
        ]
        facts = Facts([(name, value) for name, value in lines if value])
        if not view.mark or view.state == "withdrawn":
            return facts
        mark = QSvgWidget()
        mark.load(view.mark.encode())
        mark.setFixedSize(mark.sizeHint() * 0.8)
        mark.setAccessibleName(tr("Approval mark"))
        return row(facts, mark)

    def _tests(self) -> Table:
        columns = [
            Column(tr("Test"), lambda line: words.test(line[0].test)),
            Column(
                tr("Fuel"), lambda line: (line[1] and self.view.fuel_of(line[1])) or line[0].fuel
            ),
            Column(tr("Outcome"), lambda line: line[0].outcome, outcome=True),
            Column(tr("Stored test (double-click to open)"), lambda line: line[2], stretch=True),
        ]
        table = Table(columns, empty=tr("No tests are known for this type."))
        table.setAccessibleName(tr("Tests that Table A demands"))
        table.set_rows(
            [
                (needed, key, key and tr("{} of {}").format(n, len(needed.test_ids)))
                for needed in self.view.tests
                for n, key in enumerate(needed.test_ids or [None], 1)
            ]
        )
        table.fit_rows(40)
        table.opened.connect(lambda line: self._open(line[1]))
        return table

    def _open(self, test_id: UUID | None) -> None:
        if test_id:
            self._desk.open_record("test", test_id)

    def _history(self) -> Table:
        table = Table(
            [
                Column(tr("Date"), lambda step: formats.day(step.day)),
                Column(tr("Step"), lambda step: dialogs.states()[step.step]),
                Column(tr("Number"), lambda step: step.number),
                Column(tr("Character"), lambda step: step.character),
                Column(tr("By"), lambda step: step.author),
                Column(tr("Reason"), lambda step: step.reason, stretch=True),
            ]
        )
        table.setAccessibleName(tr("History"))
        table.set_rows(self.view.steps)
        table.fit_rows(40)
        table.chosen.connect(self._explain)
        return table

    def _explain(self, step: ApprovalStep) -> None:
        parts: list[QWidget] = [label(step.reason)] if step.reason else []
        if step.finding:
            title = tr("The finding as recorded on {}").format(formats.moment(step.created_at))
            parts.append(VerdictView(Finding.from_json(step.finding), title))
        self._step.set(column(*parts))
