"""Asks which emission test a calculation supports."""

from collections.abc import Callable
from functools import partial
from uuid import UUID

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QVBoxLayout, QWidget

from core.errors import CannotDo, InvalidInput
from core.workflows import emissions
from core.workflows.workspace import Workspace
from desktop.gui import words
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Banner, button, row
from desktop.gui.widgets.table import Column, Table


class EmissionTestPicker(QDialog):
    """Stays open, showing why, for as long as `save` refuses."""

    def __init__(self, parent: QWidget, workspace: Workspace, save: Callable[[UUID], None]) -> None:
        super().__init__(parent.window())
        self._workspace, self._save = workspace, save
        self.setWindowTitle(tr("Save with a test"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.search, self.banner = QLineEdit(), Banner()
        self.search.setPlaceholderText(tr("Search by VIN, type or laboratory"))
        self.search.setAccessibleName(self.search.placeholderText())
        self.search.textChanged.connect(self._find)
        columns = [
            Column(tr("VIN"), lambda test: test.vin),
            Column(tr("Vehicle type"), lambda test: test.type_name, stretch=True),
            Column(tr("Test"), lambda test: words.test(test.test)),
            Column(tr("Tested on"), lambda test: test.tested_on),
        ]
        self.table = Table(columns, tr("No test found. Enter or import tests under Emissions."))
        self.table.setAccessibleName(tr("Emission tests"))
        self.table.opened.connect(lambda: self._submit())
        layout = QVBoxLayout(self)
        buttons = button(tr("Cancel"), self.reject), button(tr("Save"), self._submit, primary=True)
        for widget in (self.search, self.table, self.banner, row(None, *buttons)):
            layout.addWidget(widget)
        self.resize(680, 440)
        self._find("")

    def _find(self, text: str) -> None:
        self.table.set_source(partial(emissions.search, self._workspace, text))

    def _submit(self) -> None:
        if (test := self.table.current()) is None:
            self.banner.say(tr("Choose a test in the list."), "warning")
            return
        try:
            self._save(test.id)
        except (CannotDo, InvalidInput) as error:
            self.banner.say(str(error), "bad")
        else:
            self.accept()
