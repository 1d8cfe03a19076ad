"""One audit: the verdict, the plot, what the next vehicle needs, and the tests."""

from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import partial
from typing import Any
from uuid import UUID

from PySide6.QtWidgets import QComboBox, QMenu, QPushButton, QVBoxLayout, QWidget

from core.rules.quantities import POLLUTANTS, TITLES, UNITS
from core.workflows import production
from core.workflows.audit_finding import APPROVAL_A, Entry, per_test
from desktop.gui import formats, words
from desktop.gui.i18n import tr
from desktop.gui.production import dialogs
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import button, column, label, row, scrolled
from desktop.gui.widgets.decision import DecisionBar
from desktop.gui.widgets.report_button import ReportButton
from desktop.gui.widgets.table import Column, Table
from desktop.gui.widgets.verdict import VerdictView


def _range(found: dict[str, float | None], unit: str) -> str:
    """Rounded inwards, so that a result as shown does decide."""
    low, high = (
        value and formats.amount(float(Context(4, rounding).create_decimal(value)))
        for value, rounding in ((found["from"], ROUND_CEILING), (found["to"], ROUND_FLOOR))
    )
    if low and high:
        return tr("{} to {} {}").format(low, high, unit)
    if low or high:
        return (tr("{} {} or more") if low else tr("{} {} or less")).format(low or high, unit)
    return tr("any result")


def _needs(name: str, ranges: dict[str, Any]) -> str:
    passing, failing = (
        tr(", or ").join(_range(found, UNITS[name]) for found in ranges[key])
        for key in ("pass", "fail")
    )
    parts = [
        tr("Next vehicle, {} as measured:").format(TITLES[name]),
        tr("it passes with {}.").format(passing) if passing else tr("no result can pass yet."),
        tr("It fails with {}.").format(failing) if failing else tr("No result can fail yet."),
    ]
    return " ".join(parts)


class AuditPage(QWidget):
    def __init__(self, desk: Desk, audit_id: UUID, changed: Callable[[], None]) -> None:
        super().__init__()
        self.view = view = production.load(desk.workspace, audit_id)
        self._desk, self._done = desk, lambda _: changed()
        self._about = (self, desk.workspace, view)
        self.tests = QMenu(self)
        for test in ("I", *production.CHECKS):
            self.tests.addAction(words.test(test), partial(self._enter, test))
        enter = QPushButton(tr("Enter test"))
        enter.setMenu(self.tests)
        stored = button(
            tr("Add stored test…"), lambda: dialogs.add_stored(*self._about, self._done)
        )
        stored.setEnabled(bool(production.candidates(desk.workspace, view)))
        edit = button(tr("Edit…"), lambda: dialogs.edit_audit(*self._about, self._done))
        self.entries = self._entries()
        withdraw = button(tr("Withdraw…"), self._withdraw)
        withdraw.setEnabled(False)
        self.entries.chosen.connect(lambda e: withdraw.setEnabled(bool(e and not e.excluded)))
        title = f"{view.vehicle_type.name}: {dialogs.plans()[view.audit.plan]}"
        heading = row(label(tr("Tests"), "heading"), None, withdraw)
        page = column(VerdictView(view.finding, title), *self._plot(), heading, self.entries, None)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        report = ReportButton(desk, "audit", audit_id, view.audit.name)
        layout.addWidget(row(label(view.audit.name, "title"), None, enter, stored, edit, report))
        layout.addWidget(scrolled(page), 1)
        decide = partial(production.decide, desk.workspace, view)
        layout.addWidget(DecisionBar(view.case, decide, changed))

    def _plot(self) -> list[QWidget]:
        found = self.view.finding.values.get("pollutants", {})
        names = [name for name in found if found[name].get("path")]
        waiting = [name for name in found if found[name].get("next")]
        needs: list[QWidget] = [
            label(_needs(name, found[name]["next"]))
            for name in waiting
            if name in names or any(found[name]["next"].values())
        ]
        if not names:
            return needs
        from desktop.gui.production.plot import StatisticPlot

        names.sort(key=lambda n: (found[n]["outcome"] != "fail", -found[n]["n"], n not in waiting))
        self.plot, self.pollutant = StatisticPlot(), QComboBox()
        self.pollutant.setAccessibleName(tr("Pollutant"))
        self.pollutant.currentIndexChanged.connect(lambda n: self.plot.draw(found[names[n]]))
        self.pollutant.addItems([TITLES[name] for name in names])
        return [*needs, row(label(tr("Statistic"), "heading"), self.pollutant, None), self.plot]

    def _entries(self) -> Table:
        audit, entries = self.view.audit, self.view.entries
        in_grams = audit.plan == "approval-a"
        counted = [e.record.id for e in entries if e.record.role == "sample" and not e.excluded]

        def role(entry: Entry) -> str:
            if entry.record.id in counted:
                return tr("Vehicle {}").format(counted.index(entry.record.id) + 1)
            if entry.excluded:
                return tr("Does not count")
            return dialogs.roles().get(entry.record.role) or words.test(entry.test.test)

        def result(name: str, entry: Entry) -> str:
            found = per_test(audit, entry.test) if in_grams else entry.test.results
            return "< " * (name in entry.test.below_detection) + formats.amount(found.get(name))

        given = [name for name in POLLUTANTS if any(name in e.test.results for e in entries)]
        columns = [
            Column(tr("Counts as"), role),
            Column(tr("VIN"), lambda e: e.vin),
            *(
                Column(f"{TITLES[n]}, {'g/test' if in_grams else UNITS[n]}", partial(result, n))
                for n in (APPROVAL_A if in_grams else given)
            ),
        ]
        remark = Column(tr("Remark"), lambda e: e.excluded or e.record.reason or e.test.reason)
        if any(map(remark.value, entries)):  # with every pollutant, there is no room to spare
            columns.append(remark)
        table = Table(columns, empty=tr("Enter the first vehicle's test, or add a stored one."))
        table.setAccessibleName(tr("Tests"))
        table.set_rows(entries)
        table.fit_rows(40)
        table.opened.connect(lambda entry: self._desk.open_record("test", entry.test.id))
        return table

    def _enter(self, test: str) -> None:
        dialogs.enter_test(*self._about, test, self._done)

    def _withdraw(self) -> None:
        dialogs.withdraw(*self._about, self.entries.current(), self._done)
