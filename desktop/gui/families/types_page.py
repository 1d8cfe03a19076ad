"""A family's vehicle types, each with its approval character."""

from collections.abc import Callable

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.workflows import families
from core.workflows.families import FamilyView, TypeView
from desktop.gui import words
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import Slot, button, column, row, scrolled
from desktop.gui.widgets.dialogs import FormDialog
from desktop.gui.widgets.table import Column, Table
from desktop.gui.widgets.verdict import VerdictView


def _character(view: TypeView) -> str | None:
    return view.character.values.get("character") if view.character else None


class TypesPage(QWidget):
    def __init__(self, desk: Desk, family: FamilyView, changed: Callable[[], None]) -> None:
        super().__init__()
        self._workspace, self._family, self._changed = desk.workspace, family, changed
        columns = [
            Column(tr("Type"), lambda t: t.record.name, stretch=True),
            Column(tr("Registrations"), lambda t: t.record.registrations),
            Column(tr("Category"), lambda t: t.record.category),
            Column(tr("Engine"), lambda t: f"{t.record.engine}, {t.record.reference_fuel}"),
            Column(tr("VIN prefixes"), lambda t: ", ".join(t.record.vin_prefixes)),
            Column(tr("Character"), _character),
            Column(tr("Granted"), lambda t: t.granted),
        ]
        self.table = Table(columns, empty=tr("Add the family's types with their registrations."))
        self.table.setAccessibleName(tr("Types"))
        self.table.set_rows(family.types)
        self.table.fit_rows(8)
        self.table.chosen.connect(self._explain)
        self.table.opened.connect(self._edit)
        self._why = Slot()
        self.new_button = button(tr("New type…"), lambda: self._edit(None), not family.types)
        self.edit_button = button(tr("Edit…"), lambda: self._edit(self.table.current()))
        self.edit_button.setEnabled(bool(family.types))
        buttons = row(self.new_button, self.edit_button, None)
        QVBoxLayout(self).addWidget(scrolled(column(buttons, self.table, self._why, None)))
        self.table.select(lambda _: True)

    def _explain(self, view: TypeView | None) -> None:
        if view and view.character:
            title = tr("{}: approval character {}").format(view.record.name, _character(view))
            self._why.set(VerdictView(view.character, title))
        else:
            self._why.set(QWidget())

    def _edit(self, view: TypeView | None) -> None:
        family_id = self._family.record.id
        type_id, before = (view.record.id, view.values) if view else (None, None)
        FormDialog(
            self,
            tr("Edit the type") if view else tr("New type"),
            families.TypeInput,
            lambda given: families.save_type(self._workspace, family_id, given, type_id, before),
            before,
            choices=words.type_choices(),
            done=lambda _: self._changed(),
        ).open()
