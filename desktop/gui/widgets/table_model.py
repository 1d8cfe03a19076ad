"""Rows of any kind, shown through columns that pick their values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from html import escape
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from desktop.gui import formats, theme, words
from desktop.gui.i18n import tr
from desktop.gui.widgets.verdict import outcome_tone

Index = QModelIndex | QPersistentModelIndex
Fetch = Callable[[int, int], Sequence[Any]]

PAGE = 100
_EXPORT_PAGE = 5000
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole


@dataclass(frozen=True)
class Column:
    title: str
    value: Callable[[Any], Any]
    stretch: bool = False
    outcome: bool = False
    show: Callable[[Any], str] | None = None  # such as formats.ratio

    def text(self, row: object) -> str:
        value = self.value(row)
        if value is None:
            return formats.NOTHING
        if self.show:
            return self.show(value)
        if self.outcome:
            return words.outcome(value)
        if isinstance(value, bool):
            return tr("Yes") if value else tr("No")
        if isinstance(value, date):
            return formats.moment(value) if isinstance(value, datetime) else formats.day(value)
        return formats.number(value) if _is_number(value) else str(value)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


class RowModel(QAbstractTableModel):
    def __init__(self, parent: QObject, columns: Sequence[Column]) -> None:
        super().__init__(parent)
        self.columns = columns
        self.rows: list[Any] = []
        self._fetch: Fetch | None = None
        self._numeric = [False] * len(columns)

    def load(self, rows: Sequence[Any], more: Fetch | None = None) -> None:
        numeric = [any(_is_number(c.value(row)) for row in rows[:PAGE]) for c in self.columns]
        self.beginResetModel()
        self.rows, self._fetch, self._numeric = list(rows), more, numeric
        self.endResetModel()

    def all_rows(self) -> Callable[[], list[Any]]:
        """A function for any thread, which gives the rows that are not yet fetched too."""
        loaded, fetch = list(self.rows), self._fetch

        def collect() -> list[Any]:
            if fetch is None:
                return loaded
            rows: list[Any] = []  # from the start: new records may have shifted the pages
            while page := fetch(len(rows), _EXPORT_PAGE):
                rows += page
            return rows

        return collect

    def canFetchMore(self, parent: Index = _ROOT) -> bool:
        return self._fetch is not None and not parent.isValid()

    def fetchMore(self, parent: Index = _ROOT) -> None:
        page = self._fetch(len(self.rows), PAGE) if self._fetch else []
        if len(page) < PAGE:
            self._fetch = None
        if page:
            self.beginInsertRows(_ROOT, len(self.rows), len(self.rows) + len(page) - 1)
            self.rows += page
            self.endInsertRows()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def _alignment(self, place: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self._numeric[place] else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _Role.DisplayRole:
            return self.columns[section].title
        return self._alignment(section) if role == _Role.TextAlignmentRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        if not index.isValid():
            return None
        column, row = self.columns[index.column()], self.rows[index.row()]
        if role == _Role.DisplayRole:
            return column.text(row)
        if role == _Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role == _Role.DecorationRole and column.outcome and column.value(row):
            return theme.icon(outcome_tone(column.value(row)))
        if role == _Role.ToolTipRole and len(text := column.text(row)) > 12:
            return f"<p style='white-space: pre-wrap'>{escape(text)}</p>"  # Qt guesses at markup
        return None
