"""A read-only table of records."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QTableView

from desktop.gui import theme
from desktop.gui.widgets.table_model import PAGE, Column, Fetch, RowModel

if TYPE_CHECKING:
    from desktop.gui.widgets.table_export import Exporter

__all__ = ["Column", "Table"]

_PADDING = 12
_SLACK = 1  # against rounding; the theme gives the cells their padding
_LEAST_STRETCH = 110


class Table(QTableView):
    chosen = Signal(object)
    opened = Signal(object)

    def __init__(self, columns: Sequence[Column], empty: str = "") -> None:
        super().__init__()
        self._empty = empty
        self._most: int | None = None
        self._widths: list[int] = []
        self._model = RowModel(self, columns)

        self.setModel(self._model)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + _PADDING)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.selectionModel().selectionChanged.connect(self._choose)
        self.doubleClicked.connect(self._open)
        self.horizontalScrollBar().rangeChanged.connect(self._fit_height)
        self._measure()

    @cached_property
    def _exporter(self) -> "Exporter":
        from desktop.gui.widgets.table_export import Exporter  # too heavy for the window's start

        return Exporter(self, self._model)

    def set_empty(self, text: str) -> None:
        """What is shown while there are no rows."""
        self._empty = text
        self.viewport().update()

    def set_rows(self, rows: Sequence[Any]) -> None:
        self._model.load(rows)
        self._measure()

    def set_source(self, fetch: Fetch) -> None:
        """`fetch(offset, limit)` is asked for more as the user scrolls."""
        first = fetch(0, PAGE)
        self._model.load(first, fetch if len(first) >= PAGE else None)
        self._measure()

    def rows(self) -> list[Any]:
        """Those fetched so far."""
        return list(self._model.rows)

    def current(self) -> Any:
        selected = self.selectionModel().selectedRows()
        return self._model.rows[selected[0].row()] if selected else None

    def select(self, predicate: Callable[[Any], bool]) -> bool:
        """Select the first fetched row that fits, or none. Says whether there was one."""
        for place, row in enumerate(self._model.rows):
            if predicate(row):
                self.setCurrentIndex(self._model.index(place, 0))
                return True
        self.clearSelection()
        return False

    def fit_rows(self, most: int) -> None:
        """From now on be as tall as the rows, up to `most` of them."""
        self._most = most
        self._fit_height()

    def wrap_rows(self) -> None:
        """For short lists of sentences: a row grows instead of cutting its text off."""
        self.setWordWrap(True)
        header = self.verticalHeader()
        header.setMinimumSectionSize(header.defaultSectionSize())
        header.setSectionResizeMode(header.ResizeMode.ResizeToContents)

    def _choose(self) -> None:
        if (row := self.current()) is not None:
            self.chosen.emit(row)

    def _open(self) -> None:
        if (row := self.current()) is not None:
            self.opened.emit(row)

    def _measure(self) -> None:
        self.ensurePolished()
        header = self.horizontalHeader()
        self._widths = [
            max(self.sizeHintForColumn(place), header.sectionSizeHint(place)) + _SLACK
            for place in range(header.count())
        ]
        self._fit_width()
        self._fit_height()

    def _fit_width(self) -> None:
        """Stretching columns share what is left, but stay wide enough to be read."""
        places = range(len(self._widths))
        stretching = [p for p in places if self._model.columns[p].stretch] or places[-1:]
        spare = self.viewport().width() - sum(self._widths)
        wanted = sum(self._widths[place] for place in stretching)
        for place, width in enumerate(self._widths):
            share = spare * width // wanted if place in stretching else 0
            self.setColumnWidth(place, max(width + share, min(width, _LEAST_STRETCH)))

    def _fit_height(self) -> None:
        if self._most is not None:
            rows = min(len(self._model.rows) or 2, self._most)
            height = rows * self.verticalHeader().defaultSectionSize() + 2 * self.frameWidth()
            bar = self.horizontalScrollBar()
            height += bar.sizeHint().height() if bar.maximum() else 0
            self.setFixedHeight(height + self.horizontalHeader().sizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_width()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._open()
        elif event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif (
            event.key() == Qt.Key.Key_F10 and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        ):
            self._show_menu(self.visualRect(self.currentIndex()).bottomLeft())
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._show_menu(self.viewport().mapFromGlobal(event.globalPos()))

    def _show_menu(self, at: QPoint) -> None:
        self._exporter.menu(self.current()).popup(self.viewport().mapToGlobal(at))

    def _copy(self) -> None:
        if (row := self.current()) is None:
            self._exporter.copy_all()
        else:
            self._exporter.copy(row)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._model.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colour("muted"))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(8, 0, -8, 0), flags, self._empty)
