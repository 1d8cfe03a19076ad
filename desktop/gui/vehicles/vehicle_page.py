"""One vehicle's readings or, with no vehicle, the readings without a lot."""

from functools import partial
from uuid import UUID

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.workflows import emissions, inspection, readings, vehicles
from core.workflows.readings import ReadingRow
from desktop.gui import words
from desktop.gui.emissions import entry
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import Slot, button, label, row
from desktop.gui.widgets.readout_view import ReadoutView
from desktop.gui.widgets.report_button import ReportButton
from desktop.gui.widgets.table import Column, Table


class VehiclePage(QWidget):
    def __init__(self, desk: Desk, vehicle_id: UUID | None, reading_id: UUID | None) -> None:
        super().__init__()
        self._desk, self.vehicle_id = desk, vehicle_id
        workspace = desk.workspace
        columns = [
            Column(tr("Read"), lambda r: r.read_at),
            Column(tr("VIN"), lambda r: r.vin),
            Column(tr("Source"), lambda r: words.source(r.source, r.simulated)),
            Column(tr("State"), lambda r: tr("Complete") if r.complete else tr("Incomplete")),
            Column(tr("Inspector"), lambda r: r.author, stretch=True),
        ]
        self.table = Table(columns, empty=tr("No readings."))
        self.table.setAccessibleName(tr("Readings"))
        if vehicle_id:
            title = vehicles.vin_of(workspace, vehicle_id) or tr("No VIN")
            self.table.set_rows(readings.of_vehicle(workspace, vehicle_id))
        else:
            title = tr("Readings without a lot")
            self.table.set_source(partial(readings.without_lot, workspace))
        self.table.fit_rows(4)
        self.table.chosen.connect(self._show)
        self.place_button = button(tr("Open in Inspect"), self._inspect)
        self.place_button.setEnabled(False)
        self.detail = Slot()
        self.report = ReportButton(desk, "reading", None, title)
        self.top = row(label(title, "title"), None, self.report, self.place_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.top)
        layout.addWidget(self.table)
        if vehicle_id and (tests := emissions.of_vehicle(workspace, vehicle_id)):
            layout.addWidget(self._tests(tests))
        layout.addWidget(self.detail, 1)
        self.table.select(lambda r: reading_id in (None, r.id))

    def _tests(self, tests: list[emissions.TestRow]) -> Table:
        table = Table(
            [
                Column(tr("Tested"), lambda t: t.tested_on),
                Column(tr("Emission test"), lambda t: words.test(t.test)),
                Column(tr("Results"), lambda t: entry.describe(t.results), stretch=True),
            ]
        )
        table.setAccessibleName(tr("Emission tests"))
        table.set_rows(tests)
        table.fit_rows(3)
        table.opened.connect(lambda test: self._desk.open_record("test", test.id))
        return table

    def _show(self, chosen: ReadingRow | None) -> None:
        self.place_button.setEnabled(chosen is not None)
        self.report.set_record(chosen.id if chosen else None)
        if chosen:
            stored = readings.load(self._desk.workspace, chosen.id)
            seen = inspection.as_placed(self._desk.workspace, stored)
            self.detail.set(ReadoutView(stored.readout, stored.raw, seen.lines, seen.warnings))

    def _inspect(self) -> None:
        self._desk.open_record("unplaced", self.table.current().id)
