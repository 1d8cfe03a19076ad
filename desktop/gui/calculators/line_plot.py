"""Measured points and their regression line."""

from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from desktop.gui import theme
from desktop.gui.i18n import tr
from desktop.gui.widgets import plots


class LinePlot(QWidget):
    def __init__(
        self, x: Sequence[float], y: Sequence[float], slope: float, intercept: float
    ) -> None:
        super().__init__()
        self._view = plots.still_view()
        self._plot = self._view.getPlotItem()
        self._plot.setContentsMargins(6, 10, 12, 6)
        ends = [float(min(x)), float(max(x))]
        self.line = self._plot.plot(ends, [intercept + slope * end for end in ends], antialias=True)
        self.points = pg.ScatterPlotItem(list(x), list(y), size=8, pen=None)
        self._plot.addItem(self.points)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._view)
        self.setFixedHeight(250)
        self.setAccessibleName(tr("The measured points and their regression line"))
        self._colour()

    def _colour(self) -> None:
        self.line.setPen(plots.pen(self, "muted", 1.5))
        self.points.setBrush(theme.colour("accent"))
        plots.paint(self._view, tr("Measured value"), tr("Reference value"))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()
        super().changeEvent(event)
