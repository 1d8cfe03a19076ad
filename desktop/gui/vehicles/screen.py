"""Search by VIN, and the readings that still lack a lot."""

from uuid import UUID

from core.workflows import readings, vehicles
from desktop.gui.i18n import tr
from desktop.gui.importing import dialog as importing
from desktop.gui.screen import Desk, Screen
from desktop.gui.vehicles.vehicle_page import VehiclePage
from desktop.gui.widgets.basic import EmptyState, button
from desktop.gui.widgets.browser import Browser
from desktop.gui.widgets.table import Column


class VehiclesScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.page: VehiclePage | None = None
        self.unplaced_button = button(tr("Readings without a lot"), lambda: self._show(None))
        self.browser = Browser(
            tr("Vehicles"),
            [Column(tr("VIN"), lambda row: row.vin or tr("No VIN"), stretch=True)],
            lambda text, offset, limit: vehicles.search(self.workspace, text, offset, limit),
            lambda row: self._show(row.id),
            hint=tr("Any part of a VIN"),
            buttons=[self.unplaced_button, importing.buttons(desk, self, "iupr", self.refresh)],
        )
        self.body.addWidget(self.browser)
        text = tr("Every vehicle that you read under Inspect appears here.")
        self.browser.detail.set(EmptyState(tr("No vehicles yet"), text))

    def refresh(self) -> None:
        if self.page:
            self._show(self.page.vehicle_id)
        self.browser.reload((self.page.vehicle_id or "") if self.page else None)
        if not self.page and readings.without_lot(self.workspace, limit=1):
            self._show(None)

    def _show(self, vehicle_id: UUID | None, reading_id: UUID | None = None) -> None:
        self.page = VehiclePage(self.desk, vehicle_id, reading_id)
        self.browser.detail.set(self.page)
        self.browser.mark(vehicle_id)

    def open_record(self, kind: str, key: UUID) -> None:
        if kind == "reading":
            self._show(readings.vehicle_of(self.workspace, key), key)
        else:
            self._show(key)
