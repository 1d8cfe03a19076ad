"""One tailpipe lot: the verdict, the plot, and the tested vehicles."""

from collections.abc import Callable
from functools import partial
from uuid import UUID

from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from core.rules import quantities
from core.rules.eligibility import CHECKLIST, TAILPIPE_CHECKLIST
from core.workflows import placement, tailpipe
from core.workflows.tailpipe import Tested
from desktop.gui import formats
from desktop.gui.families.lot_page import ask_to_reject
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import button, column, label, row, scrolled
from desktop.gui.widgets.decision import DecisionBar
from desktop.gui.widgets.dialogs import FormDialog
from desktop.gui.widgets.table import Column, Table
from desktop.gui.widgets.verdict import VerdictView


def _result(name: str, vehicle: Tested) -> object:
    return vehicle.test.results.get(name)


class TailpipePage(QWidget):
    def __init__(self, desk: Desk, lot_id: UUID, changed: Callable[[], None]) -> None:
        super().__init__()
        self._desk, self._workspace, self._changed = desk, desk.workspace, changed
        self.view = view = tailpipe.load(desk.workspace, lot_id)
        self._candidates = tailpipe.candidates(desk.workspace, view)
        self.tests = QComboBox()
        self.tests.setAccessibleName(tr("Tests that are in no lot"))
        self.tests.addItems([f"{t.vin}, {formats.day(t.tested_on)}" for t in self._candidates])
        self.tests.setPlaceholderText(tr("Enter in-service Type I tests under Emissions first"))
        add = button(tr("Add vehicle…"), self._add)
        add.setEnabled(bool(self._candidates))
        self.members = self._members()
        self._for_one = [button(tr("Cause…"), self._cause), button(tr("Reject…"), self._reject)]
        self.members.chosen.connect(self._enable)
        self._enable(None)
        size = len(view.case.inputs["vehicles"])
        title = tr("Tailpipe lot {}, vehicles: {}").format(view.lot.number, size)
        heading = row(label(tr("Vehicles"), "heading"), None, self.tests, add, *self._for_one)
        page = column(VerdictView(view.finding, title), *self._plot(), heading, self.members, None)
        layout = QVBoxLayout(self)
        layout.addWidget(scrolled(page), 1)
        decide = partial(tailpipe.decide, desk.workspace, view)
        layout.addWidget(DecisionBar(view.case, decide, changed))

    def _plot(self) -> list[QWidget]:
        values = self.view.finding.values
        if not any(values.get("points", {}).values()):
            return []
        from desktop.gui.widgets.limit_plot import LimitPlot

        points = {quantities.TITLES[name]: found for name, found in values["points"].items()}
        return [LimitPlot(points, values["outlying_factor"], values["failure_factor"])]

    def _members(self) -> Table:
        zones = self.view.finding.values.get("zones", {})
        words = {"intermediate": tr("Intermediate zone"), "failure": tr("Failure zone")}
        given = {name for vehicle in self.view.vehicles for name in vehicle.test.results}

        def cause(vehicle: Tested) -> str | None:
            entry = vehicle.member.record
            agreed = tr("{} (agreed)") if entry.cause_agreed else tr("{} (not agreed)")
            return vehicle.excluded or (agreed.format(entry.cause) if entry.cause else None)

        columns = [
            Column(tr("VIN"), lambda v: v.member.name),
            Column(tr("Status"), lambda v: "rejected" if v.excluded else "counts", outcome=True),
            Column(tr("Outlying"), lambda v: words.get(zones.get(v.member.name))),
            Column(tr("Cause or remark"), cause),
            *(
                Column(f"{quantities.TITLES[n]}, {quantities.UNITS[n]}", partial(_result, n))
                for n in quantities.POLLUTANTS
                if n in given
            ),
            Column(tr("Country"), lambda v: v.member.record.country),
        ]
        table = Table(columns, empty=tr("Choose a test above and add its vehicle."))
        table.setAccessibleName(tr("Vehicles"))
        table.set_rows(self.view.vehicles)
        table.fit_rows(25)
        table.opened.connect(lambda v: self._desk.open_record("test", v.test.id))
        return table

    def _enable(self, vehicle: Tested | None) -> None:
        for control in self._for_one:
            control.setEnabled(vehicle is not None and not vehicle.excluded)

    def _add(self) -> None:
        test = self._candidates[max(0, self.tests.currentIndex())]
        FormDialog(
            self,
            tr("Add {}").format(test.vin),
            placement.Selection,
            partial(tailpipe.place, self._workspace, test.id),
            tailpipe.known_details(self._workspace, self.view.lot.id, test.id),
            choices={"checklist": list((CHECKLIST | TAILPIPE_CHECKLIST).items())},
            hidden=("vin", "type_id", "lot_id"),
            action=tr("Add"),
            done=lambda _: self._changed(),
        ).open()

    def _cause(self) -> None:
        entry = self.members.current().member.record
        FormDialog(
            self,
            tr("Cause"),
            tailpipe.Cause,
            partial(tailpipe.set_cause, self._workspace, entry.id),
            {"cause": entry.cause, "cause_agreed": entry.cause_agreed},
            intro=tr("Use the same words for vehicles that share a cause."),
            done=lambda _: self._changed(),
        ).open()

    def _reject(self) -> None:
        ask_to_reject(self, self._desk, self.members.current().member, self._changed)
