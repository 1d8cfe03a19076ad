"""The list of approvals, and the chosen one beside it."""

from uuid import UUID

from core.workflows import approvals
from desktop.gui.approvals import dialogs
from desktop.gui.approvals.approval_page import ApprovalPage
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk, Screen
from desktop.gui.widgets.basic import EmptyState, button
from desktop.gui.widgets.browser import Browser
from desktop.gui.widgets.table import Column


class ApprovalsScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.page: ApprovalPage | None = None
        self.browser = Browser(
            tr("Approvals"),
            [
                Column(tr("Type"), lambda row: row.type_name, stretch=True),
                Column(tr("State"), lambda row: dialogs.states()[row.state]),
            ],
            lambda text, offset, limit: approvals.search(self.workspace, text, offset, limit),
            lambda row: self.open_record("approval", row.id),
            hint=tr("Number, type or family"),
            buttons=[button(tr("New application…"), self._new)],
            width=260,
        )
        self.body.addWidget(self.browser)
        text = tr("An application is for one vehicle type. Enter the type under Families first.")
        first = button(tr("New application…"), self._new, primary=True)
        self.browser.detail.set(EmptyState(tr("Start with an application"), text, first))

    def refresh(self) -> None:
        if self.page:
            self._show(self.page.view.record.id)
        else:
            self.browser.reload()

    def open_record(self, kind: str, key: UUID) -> None:
        self.page = ApprovalPage(self.desk, key, self.refresh)
        self.browser.detail.set(self.page)
        self.browser.mark(key)

    def _show(self, key: UUID) -> None:
        self.browser.reload(key)
        self.open_record("approval", key)

    def _new(self) -> None:
        dialogs.apply(self, self.workspace, self._show)
