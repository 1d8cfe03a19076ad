"""The in-service audit of one period: all its evidence on one page, and the decision."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from uuid import UUID

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.rules import quantities
from core.workflows import audits
from core.workflows.audit_evidence import MIL_DAYS, Silent
from core.workflows.decisions import Case
from desktop.gui import formats
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import column, label, scrolled
from desktop.gui.widgets.decision import DecisionBar
from desktop.gui.widgets.table import Column, Table
from desktop.gui.widgets.verdict import VerdictView


def listing(columns: Sequence[Column], rows: Sequence[Any], empty: str = "") -> Table:
    table = Table(columns, empty=empty)
    table.setAccessibleName(columns[0].title)
    table.set_rows(rows)
    table.fit_rows(12)
    return table


def _remark(case: Case) -> str | None:
    if case.finding_changed:
        return tr("The finding has changed since the decision")
    return None if case.decision else tr("Not decided")


def _excess(vehicle: Silent) -> str:
    return "; ".join(
        f"{quantities.TITLES[name]} {formats.number(result)} > {formats.number(threshold)} "
        f"{quantities.UNITS[name]}"
        for name, (result, threshold) in vehicle.above.items()
    )


class AuditPage(QWidget):
    def __init__(self, desk: Desk, period_id: UUID, changed: Callable[[], None]) -> None:
        super().__init__()
        self._desk = desk
        self.view = view = audits.load(desk.workspace, period_id)
        self.lots, self.leads = self._lots(), self._leads()
        caution = tr("Among vehicles below a test value and outlying emitters. A lead, not proof.")
        page = column(
            VerdictView(view.finding, tr("Audit of period {}").format(view.period.number)),
            self.lots,
            label(tr("Codes and calibrations that recur"), "heading"),
            label(caution, "muted"),
            self.leads,
            label(tr("NOx against the related monitor's ratio"), "heading"),
            self._plot(),
            *self._silent(),
            label(tr("Types and countries in the sample"), "heading"),
            self._coverage(),
            None,
        )
        layout = QVBoxLayout(self)
        layout.addWidget(scrolled(page), 1)
        decide = partial(audits.decide, desk.workspace, view)
        layout.addWidget(DecisionBar(view.case, decide, changed))

    def _lots(self) -> Table:
        columns = [
            Column(tr("Lot"), lambda x: audits.lot_name(x.lot)),
            Column(tr("Vehicles"), lambda x: len(x.case.inputs["vehicles"])),
            Column(tr("Finding"), lambda x: x.finding.outcome, outcome=True),
            Column(
                tr("Decision"), lambda x: getattr(x.case.decision, "outcome", None), outcome=True
            ),
            Column(tr("Remark"), lambda x: _remark(x.case)),
        ]
        table = listing(columns, self.view.lots, tr("The sampling plan calls for no lot."))
        table.opened.connect(lambda x: self._desk.open_record("lot", x.lot.id))
        return table

    def _leads(self) -> Table:
        kinds, share = {"code": tr("Fault code"), "calibration": tr("Calibration")}, tr("{} of {}")
        columns = [
            Column(tr("Kind"), lambda x: kinds[x.kind]),
            Column(tr("Name"), lambda x: x.name),
            Column(tr("Failing vehicles"), lambda x: share.format(len(x.vehicles), x.of_suspects)),
            Column(tr("Other vehicles"), lambda x: share.format(x.others, x.of_others)),
            Column(tr("Found in"), lambda x: ", ".join(x.vehicles), stretch=True),
        ]
        return listing(columns, self.view.leads, tr("No two such vehicles share one."))

    def _plot(self) -> QWidget:
        if not self.view.nox_points:
            return label(tr("No vehicle is in both an IUPR lot and a tailpipe lot."), "muted")
        from desktop.gui.families.nox_plot import NoxPlot

        return NoxPlot(self.view.nox_points)

    def _silent(self) -> list[QWidget]:
        columns = [Column(tr("VIN"), lambda v: v.name), Column(tr("Above"), _excess)]
        unknown = tr("Above an OBD threshold, MIL unknown: not read within {} days of the test")
        parts: list[QWidget] = []
        for mil, title in (
            ("off", tr("Above an OBD threshold with the MIL off")),
            ("unknown", unknown.format(MIL_DAYS)),
        ):
            rows = [vehicle for vehicle in self.view.silent if vehicle.mil == mil]
            if rows or mil == "off":
                table = listing(columns, rows, tr("None found among the tested vehicles."))
                table.opened.connect(lambda v: self._desk.open_record("test", v.test_id))
                parts += [label(title, "heading"), table]
        return parts

    def _coverage(self) -> Table:
        kinds = {"type": tr("Type"), "country": tr("Country")}
        columns = [
            Column(tr("Kind"), lambda x: kinds[x.kind]),
            Column(tr("Name"), lambda x: x.name, stretch=True),
            Column(tr("In IUPR lots"), lambda x: x.iupr),
            Column(tr("In tailpipe lots"), lambda x: x.tailpipe),
        ]
        return listing(columns, self.view.coverage)
