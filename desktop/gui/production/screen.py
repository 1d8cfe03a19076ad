"""The list of production audits, and the chosen one beside it."""

from uuid import UUID

from core.workflows import production
from desktop.gui.i18n import tr
from desktop.gui.production import dialogs
from desktop.gui.production.audit_page import AuditPage
from desktop.gui.screen import Desk, Screen
from desktop.gui.widgets.basic import EmptyState, button
from desktop.gui.widgets.browser import Browser
from desktop.gui.widgets.table import Column


class ProductionScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.page: AuditPage | None = None
        self.browser = Browser(
            tr("Production"),
            [Column(tr("Audit"), lambda row: row.name, stretch=True)],
            lambda text, offset, limit: production.search(self.workspace, text, offset, limit),
            lambda row: self.open_record("audit", row.id),
            hint=tr("Audit, type or family"),
            buttons=[button(tr("New audit…"), self._new)],
        )
        self.body.addWidget(self.browser)
        text = tr("An audit tests new vehicles of one type. Enter the type under Families first.")
        first = button(tr("New audit…"), self._new, primary=True)
        self.browser.detail.set(EmptyState(tr("Start with an audit"), text, first))

    def refresh(self) -> None:
        if self.page:
            self._show(self.page.view.audit.id)
        else:
            self.browser.reload()

    def open_record(self, kind: str, key: UUID) -> None:
        self.page = AuditPage(self.desk, key, self.refresh)
        self.browser.detail.set(self.page)
        self.browser.mark(key)

    def _show(self, key: UUID) -> None:
        self.browser.reload(key)
        self.open_record("audit", key)

    def _new(self) -> None:
        dialogs.edit_audit(self, self.workspace, None, self._show)
