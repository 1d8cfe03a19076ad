"""One IUPR lot: the verdict, why, the plot, and the vehicles behind it."""

from collections.abc import Callable
from functools import partial
from uuid import UUID

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.rules import monitors
from core.workflows import lots, placement
from core.workflows.lots import MemberView
from desktop.gui import formats, words
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import button, column, label, row, scrolled
from desktop.gui.widgets.decision import DecisionBar
from desktop.gui.widgets.dialogs import FormDialog
from desktop.gui.widgets.table import Column, Table
from desktop.gui.widgets.verdict import VerdictView


def _ratio(monitor: str, member: MemberView) -> str:
    numerator, denominator = member.counters.get(monitor, (0, 0))
    if not denominator:
        return formats.ratio(None)
    return f"{formats.ratio(numerator / denominator)} ({numerator}/{denominator})"


def _remark(member: MemberView) -> str:
    source = words.source(member.source, bool(member.readout and member.readout.simulated))
    typed = tr("VIN typed") if member.record.vin_typed else ""
    return member.excluded or ", ".join(filter(None, [source, typed]))


class LotPage(QWidget):
    def __init__(self, desk: Desk, lot_id: UUID, changed: Callable[[], None]) -> None:
        super().__init__()
        self._desk, self._changed = desk, changed
        self.view = view = lots.load(desk.workspace, lot_id)
        title = tr("Lot {} has {} of {} vehicles").format(
            view.lot.number, view.counted, view.needed
        )
        self.verdict = VerdictView(view.finding, title)
        self.decision = DecisionBar(view.case, partial(lots.decide, desk.workspace, view), changed)
        self.members = self._members()
        self.reject_button = button(tr("Reject…"), self._reject)
        self.open_button = button(tr("Show reading"), lambda: self._open(self.members.current()))
        self.members.chosen.connect(self._enable)
        self._enable(None)
        heading = row(label(tr("Vehicles"), "heading"), None, self.open_button, self.reject_button)
        page = column(self.verdict, *self._monitors(), heading, self.members, None)
        layout = QVBoxLayout(self)
        layout.addWidget(scrolled(page), 1)
        layout.addWidget(self.decision)

    def _monitors(self) -> list[QWidget]:
        judged = {monitors.title(k): v for k, v in self.view.finding.values["monitors"].items()}
        if not any(values["points"] for values in judged.values()):
            return []
        from desktop.gui.widgets.ratio_plot import RatioPlot

        plot = RatioPlot(judged)
        plot.setFixedHeight(270)
        named = {member.name: member for member in self.view.members if not member.excluded}
        plot.picked.connect(lambda name: self._open(named.get(name)))
        table = Table(
            [
                Column(tr("Monitor"), lambda m: m[0], stretch=True),
                Column(tr("Outcome"), lambda m: m[1]["outcome"], outcome=True),
                Column(tr("Counted"), lambda m: m[1]["counted"]),
                Column(tr("Mean"), lambda m: m[1]["mean"], show=formats.ratio),
                Column(tr("Minimum"), lambda m: m[1]["minimum"], show=formats.ratio),
                Column(tr("At or above it"), lambda m: m[1]["at_or_above_minimum"]),
                Column(tr("Test value"), lambda m: m[1]["test_value"], show=formats.ratio),
                Column(tr("Below it"), lambda m: m[1]["below_test_value"]),
            ]
        )
        table.setAccessibleName(tr("Monitors"))
        # On a laptop only the first rows are in sight.
        table.set_rows(sorted(judged.items(), key=lambda m: m[1]["outcome"] != "fail"))
        table.fit_rows(20)
        return [plot, table]

    def _members(self) -> Table:
        judged = self.view.finding.values["monitors"]
        columns = [
            Column(tr("VIN"), lambda m: m.name),
            Column(tr("Status"), lambda m: "rejected" if m.excluded else "counts", outcome=True),
            Column(tr("Type"), lambda m: m.type_name),
            Column(tr("Remark"), _remark),
            Column(tr("Odometer, km"), lambda m: m.record.odometer_km),
            Column(tr("Country"), lambda m: m.record.country),
            Column(tr("Read on"), lambda m: m.record.read_on),
            *(Column(monitors.title(name), partial(_ratio, name)) for name in judged),
        ]
        table = Table(columns, empty=tr("Read vehicles under Inspect to fill this lot."))
        table.setAccessibleName(tr("Vehicles"))
        table.set_rows(self.view.members)
        table.fit_rows(25)
        table.opened.connect(self._open)
        return table

    def _enable(self, member: MemberView | None) -> None:
        self.open_button.setEnabled(member is not None)
        self.reject_button.setEnabled(member is not None and not member.record.rejection)

    def _open(self, member: MemberView | None) -> None:
        if member and member.record.readout_id:
            self._desk.open_record("reading", member.record.readout_id)

    def _reject(self) -> None:
        ask_to_reject(self, self._desk, self.members.current(), self._changed)


def ask_to_reject(page: QWidget, desk: Desk, member: MemberView, done: Callable[[], None]) -> None:
    FormDialog(
        page,
        tr("Reject the vehicle"),
        placement.Justification,
        partial(placement.reject, desk.workspace, member.record.id),
        intro=tr("{} stays listed, and takes no part in the verdict.").format(member.name),
        action=tr("Reject"),
        done=lambda _: done(),
    ).open()
