"""Export, import, and the choice between conflicting edits."""

from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.errors import CannotDo, InvalidInput
from core.store.history import Revision
from core.workflows.evidence import conflicts
from core.workflows.evidence.conflicts import Conflict
from desktop.gui import formats, tasks, words
from desktop.gui.bundles import start_export, start_import
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import Banner, Slot, button, column, label, row
from desktop.gui.widgets.table import Column, Table


def _words(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _value(value: Any) -> Any:
    if isinstance(value, dict):
        return ", ".join(f"{name}: {item}" for name, item in value.items())
    return "; ".join(str(_value(item)) for item in value) if isinstance(value, list) else value


class ExchangeTab(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._workspace = desk.workspace
        columns = [
            Column(tr("Record"), lambda c: c.name),
            Column(tr("Among"), lambda c: words.records(c.table)),
            Column(tr("Differs in"), lambda c: ", ".join(map(_words, c.differences)), stretch=True),
        ]
        self.table = Table(columns, tr("None. A record edited on two laptops at once shows here."))
        self.table.setAccessibleName(tr("Conflicting edits"))
        self.table.fit_rows(5)
        self.table.chosen.connect(self._compare)
        self.banner, self._versions = Banner(), Slot()
        intro = tr("A bundle is one signed file: it takes a plan to a laptop, or readings back.")
        importing = button(tr("Import a bundle…"), lambda: start_import(desk, self), primary=True)
        exporting = button(tr("Export a bundle…"), lambda: start_export(desk, self))
        layout = QVBoxLayout(self)
        heading = label(tr("Conflicting edits"), "heading")
        for widget in (label(intro, "muted"), row(importing, exporting, None), heading, self.table):
            layout.addWidget(widget)
        layout.addWidget(self.banner)
        layout.addWidget(self._versions, 1)

    def refresh(self) -> None:
        self.banner.clear()
        tasks.run(self, lambda _: conflicts.open_conflicts(self._workspace), self._list)

    def _list(self, found: list[Conflict]) -> None:
        self._versions.set(None)
        self.table.set_rows(found)
        self.table.select(lambda _: True)

    def _compare(self, conflict: Conflict) -> None:
        def parts(place: int, version: Revision) -> tuple[Column, QWidget]:
            title = f"{place + 1}: {version.author}, {formats.moment(version.created_at)}"
            title += "" if place else tr(" (in force)")
            keep = tr("Keep version {}").format(place + 1)
            return (
                Column(title, lambda field: _value(field[1][place]), stretch=True),
                button(keep, lambda: self._keep(conflict, version)),
            )

        columns, buttons = zip(
            *(parts(*pair) for pair in enumerate(conflict.versions)), strict=True
        )
        fields = Table([Column(tr("Field"), lambda field: _words(field[0])), *columns])
        fields.setAccessibleName(tr("Versions"))
        fields.set_rows(list(conflict.differences.items()))
        self._versions.set(column(fields, row(*buttons, None)))

    def _keep(self, conflict: Conflict, version: Revision) -> None:
        try:
            conflicts.choose(self._workspace, conflict, version.id)
            text, tone = tr("Kept. The other versions stay in the record's history."), "good"
        except (CannotDo, InvalidInput) as error:
            text, tone = str(error), "bad"
        self.refresh()
        self.banner.say(text, tone)
