"""The list of emission tests, and the chosen one beside it."""

from functools import partial
from uuid import UUID

from PySide6.QtWidgets import QMenu

from core.rules import quantities
from core.workflows import emissions
from desktop.gui import words
from desktop.gui.emissions import entry
from desktop.gui.emissions.result_page import ResultPage
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk, Screen
from desktop.gui.widgets.basic import EmptyState, button, row
from desktop.gui.widgets.browser import Browser
from desktop.gui.widgets.table import Column


class EmissionsScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.page: ResultPage | None = None
        self.tests = QMenu(self)
        for test in quantities.MEASURED:
            self.tests.addAction(words.test(test), partial(self.enter, test))
        new = button(tr("New test"), lambda: None)
        new.setMenu(self.tests)
        buttons = (button(tr("Import…"), self._import), button(tr("Template…"), self._template))
        self.browser = Browser(
            tr("Emissions"),
            [
                Column(tr("Tested"), lambda r: r.tested_on),
                Column(tr("Vehicle or type"), lambda r: r.vin or r.type_name, stretch=True),
                Column(tr("Test"), lambda r: r.test, show=words.test),
            ],
            partial(emissions.search, self.workspace),
            lambda r: self.open_record("test", r.id),
            hint=tr("VIN, type or laboratory"),
            buttons=[row(new, *buttons)],
            width=380,
        )
        self.body.addWidget(self.browser)
        text = tr("Import a laboratory's table (CSV, Excel or ODS), or enter a test by hand.")
        first = button(tr("Import…"), self._import, primary=True)
        self.browser.detail.set(EmptyState(tr("No emission tests yet"), text, first))

    def refresh(self) -> None:
        if self.page:
            self.open_record("test", self.page.view.record.id)
        self.browser.reload(self.page.view.record.id if self.page else None)

    def open_record(self, kind: str, key: UUID) -> None:
        self.page = ResultPage(self.desk, key, self._stored)
        self.browser.detail.set(self.page)
        self.browser.mark(self.page.view.record.id)

    def _stored(self, key: UUID) -> None:
        self.browser.reload(key)
        self.open_record("test", key)

    def enter(self, test: str) -> None:
        entry.ask(self, self.desk, {"test": test}, self._stored)

    def _import(self) -> None:
        from desktop.gui.importing import dialog

        dialog.start(self.desk, self, "results", self.refresh)

    def _template(self) -> None:
        from desktop.gui.importing import dialog

        dialog.save_template(self, "results")
