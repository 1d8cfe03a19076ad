"""Search across the workspace."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QVBoxLayout, QWidget

from core.workflows import lookup
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.table import Column, Table


class SearchDialog(QDialog):
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        super().__init__(parent)
        self._desk = desk
        self.setWindowTitle(tr("Search"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QLineEdit()
        self.text.setPlaceholderText(tr("VIN, family or approval number"))
        self.text.setAccessibleName(self.text.placeholderText())
        kinds = {"family": tr("Family"), "approval": tr("Approval"), "vehicle": tr("Vehicle")}
        columns = [
            Column(tr("Kind"), lambda hit: kinds[hit.kind]),
            Column(tr("Name"), lambda hit: hit.name),
            Column(tr("Of"), lambda hit: hit.detail, stretch=True),
        ]
        self.hits = Table(columns, empty=tr("Nothing found."))
        self.hits.setAccessibleName(tr("Found"))
        self.text.textChanged.connect(self._search)
        self.text.returnPressed.connect(lambda: self._open(self.hits.current()))
        self.hits.opened.connect(self._open)
        layout = QVBoxLayout(self)
        layout.addWidget(self.text)
        layout.addWidget(self.hits)
        self.resize(620, 420)

    def _search(self, text: str) -> None:
        self.hits.set_rows(lookup.everywhere(self._desk.workspace, text))
        self.hits.select(lambda hit: True)

    def _open(self, hit: lookup.Hit | None) -> None:
        if hit:
            self.accept()
            self._desk.open_record(hit.kind, hit.id)
