"""The list of families, and the chosen one beside it."""

from uuid import UUID

from core.workflows import audits, families, periods, remedies
from desktop.gui import words
from desktop.gui.families.family_page import FamilyPage
from desktop.gui.i18n import tr
from desktop.gui.importing import dialog as importing
from desktop.gui.screen import Desk, Screen
from desktop.gui.widgets.basic import EmptyState, button
from desktop.gui.widgets.browser import Browser
from desktop.gui.widgets.dialogs import FormDialog
from desktop.gui.widgets.table import Column


class FamiliesScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.page: FamilyPage | None = None
        self.new_button = button(tr("New family…"), self._new)
        self.browser = Browser(
            tr("Families"),
            [Column(tr("Family"), lambda row: row.name, stretch=True)],
            lambda text, offset, limit: families.search(self.workspace, text, offset, limit),
            lambda row: self.open_record("family", row.id),
            hint=tr("Family or manufacturer"),
            buttons=[self.new_button, importing.buttons(desk, self, "types", self.refresh)],
        )
        self.body.addWidget(self.browser)
        text = tr(
            "A family groups the vehicle types that are sampled together. "
            "If you were sent a plan, choose File, Import a bundle."
        )
        first = button(tr("New family…"), self._new, primary=True)
        self.browser.detail.set(EmptyState(tr("Start with a family"), text, first))

    def refresh(self) -> None:
        if self.page:
            self.page.reload()
        self.browser.reload(self.page.family_id if self.page else None)

    def open_record(self, kind: str, key: UUID) -> None:
        family_id = self._family_of(kind, key)
        self.page = FamilyPage(self.desk, family_id, lambda: self.browser.reload(family_id))
        if kind == "remedy":
            self.page.show_period(remedies.load(self.workspace, key).lot.period_id, "remedies")
        elif kind == "period":
            self.page.show_period(key, "audit")
        elif kind == "lot":
            self.page.show_lot(key)
        else:
            self.page.show_first()
        self.browser.detail.set(self.page)
        self.browser.mark(family_id)

    def _family_of(self, kind: str, key: UUID) -> UUID:
        if kind == "remedy":
            return remedies.load(self.workspace, key).family.id
        if kind == "period":
            return audits.family_of(self.workspace, key)
        return periods.family_of_lot(self.workspace, key) if kind == "lot" else key

    def _new(self) -> None:
        def show(key: object) -> None:
            assert isinstance(key, UUID)
            self.browser.reload(key)
            self.open_record("family", key)

        FormDialog(
            self,
            tr("New family"),
            families.FamilyInput,
            lambda given: families.save_family(self.workspace, given),
            choices=words.family_choices(),
            done=show,
        ).open()
