"""A searchable list of records on the left, and the chosen one on the right."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Slot, label
from desktop.gui.widgets.table import Column, Table


class Browser(QWidget):
    """Rows have an `id`. `fetch` takes the search text, an offset and a limit."""

    def __init__(
        self,
        title: str,
        columns: list[Column],
        fetch: Callable[[str, int, int], list[Any]],
        chosen: Callable[[Any], None],
        *,
        hint: str,
        buttons: Sequence[QWidget] = (),
        width: int = 220,
    ) -> None:
        super().__init__()
        self._fetch, self._chosen, self._quiet = fetch, chosen, False
        self.search = QLineEdit()
        self.search.setPlaceholderText(hint)
        self.search.setAccessibleName(hint)
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(lambda: self.reload())
        self.table = Table(columns)
        self.table.setAccessibleName(title)
        self.table.chosen.connect(self._choose)
        self.detail = Slot()
        self.side = QWidget()
        self.side.setFixedWidth(width)
        side = QVBoxLayout(self.side)
        side.setContentsMargins(0, 0, 0, 0)
        for widget in (label(title, "title"), self.search, self.table, *buttons):
            side.addWidget(widget, widget is self.table)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(16)
        layout.addWidget(self.side)
        layout.addWidget(self.detail, 1)

    def _choose(self, row: object) -> None:
        if row is not None and not self._quiet:
            self._chosen(row)

    def reload(self, shown: object = None) -> None:
        """Fetch again. `shown` is the id of the record on show; with none, the first is opened."""
        text = self.search.text()
        self._quiet = True
        self.table.set_empty(tr("Nothing found.") if text else tr("None yet."))
        self.table.set_source(lambda offset, limit: self._fetch(text, offset, limit))
        self._quiet = False
        if shown is None:
            self.table.select(lambda row: True)
        else:
            self.mark(shown)

    def mark(self, key: object) -> None:
        """Move the selection without opening the record again."""
        self._quiet = True
        self.table.select(lambda row: row.id == key)
        self._quiet = False
