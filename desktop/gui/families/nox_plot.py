"""Each tested vehicle's NOx against the ratio of the monitor that watches over it."""

from collections.abc import Sequence
from html import escape

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.rules import monitors
from core.workflows.audit_evidence import NoxPoint
from desktop.gui import formats, theme
from desktop.gui.i18n import tr
from desktop.gui.widgets import plots


def _tip(x: float, y: float, data: NoxPoint) -> str:
    ratio = f"{monitors.title(data.monitor)}: {formats.ratio(data.ratio)}"
    return f"<p>{escape(data.name)}<br>{ratio}<br>{formats.number(data.nox)} mg/km</p>"


class NoxPlot(QWidget):
    def __init__(self, points: Sequence[NoxPoint]) -> None:
        super().__init__()
        self._points = points
        self._view = plots.still_view()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._view)
        self.setFixedHeight(270)
        self.setAccessibleName(tr("NOx against the related monitor's ratio"))
        self._draw()

    def _draw(self) -> None:
        plot, points, accent = self._view.getPlotItem(), self._points, theme.colour("accent")
        plot.clear()
        titles = "; ".join(sorted({monitors.title(point.monitor) for point in points}))
        plots.paint(self._view, tr("NOx, mg/km"), tr("Ratio: {}").format(titles))
        limits, minima = {p.limit for p in points if p.limit}, {p.minimum for p in points}
        for places, angle, role, text in (
            (limits, 0, "bad", tr("Limit")),
            (minima, 90, "good", tr("Minimum")),
        ):
            pen = plots.pen(self, role, style=Qt.PenStyle.DashLine)
            look = {"color": theme.colour(role), "position": 0.95}
            for place in places:
                plot.addItem(pg.InfiniteLine(place, angle, pen, label=text, labelOpts=look))
        spots = [
            {"pos": (p.ratio, p.nox), "data": p, "brush": pg.mkBrush(accent if p.counts else None)}
            for p in points
        ]
        rim = plots.pen(self, "accent", 1.3)
        plot.addItem(pg.ScatterPlotItem(spots, size=9, pen=rim, hoverable=True, tip=_tip))
        right = 1.15 * max([*minima, *(p.ratio for p in points)])
        top = 1.2 * max([1, *limits, *(p.nox for p in points)])
        plot.setRange(xRange=(0, right), yRange=(0, top), padding=0.02)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw()
