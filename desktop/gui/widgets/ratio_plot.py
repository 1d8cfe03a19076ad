"""Each vehicle's ratio for each monitor, against the minimum and the test value."""

from html import escape
from textwrap import fill
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from desktop.gui import formats, theme
from desktop.gui.i18n import tr
from desktop.gui.widgets import plots

_HALF = 0.36  # of a column's width
_LOOKS = (
    ("good", Qt.PenStyle.SolidLine),
    ("bad", Qt.PenStyle.DashLine),
    ("text", Qt.PenStyle.DotLine),
)


def _tip(x: float, y: float, data: dict[str, Any]) -> str:
    return f"<p>{escape(data['id'])}<br>{formats.ratio(data['ratio'])}</p>"


class RatioPlot(QWidget):
    """`monitors` by title: minimum, test_value, mean and points of id, ratio and counts."""

    picked = Signal(str)

    def __init__(self, monitors: dict[str, dict[str, Any]]) -> None:
        super().__init__()
        self._monitors = monitors
        self.top = self._scale()
        self._view = plots.still_view()
        self._plot = self._view.getPlotItem()
        self._plot.setContentsMargins(4, 36, 10, 4)
        self._plot.setRange(xRange=(-0.5, len(monitors) - 0.5), padding=0)
        self._plot.setRange(yRange=(-0.03 * self.top, 1.1 * self.top), padding=0)
        self._legend = pg.LegendItem(offset=(8, 1), colCount=6, horSpacing=1)
        self._legend.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._legend.setParentItem(self._plot)  # in the layout it would push dots out of sight
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._view)
        self.setMinimumHeight(220)
        self.setAccessibleName(tr("Each vehicle's ratio for each monitor"))
        self._draw()

    def _scale(self) -> float:
        ratios = [point["ratio"] for m in self._monitors.values() for point in m["points"]]
        minima = [m["minimum"] for m in self._monitors.values()]
        # One ratio of 8 must not press the minima flat against the axis.
        return float(max([0.1, *(1.4 * m for m in minima), min(max(ratios, default=0), 1.5)]))

    def _marks(self) -> dict[str, str]:
        """The three lines across each column, by their key."""
        return {"minimum": tr("Minimum"), "test_value": tr("Test value"), "mean": tr("Mean")}

    def _keys(self) -> dict[str, tuple[float, bool]]:
        return {tr("Counts"): (0.0, True), tr("Does not count"): (0.0, False)}

    def _draw(self) -> None:
        self._plot.clear()
        self._legend.clear()
        plots.paint(self._view)
        step = 0.5 if self.top > 2 else 0.25 if self.top > 0.7 else 0.1
        levels = [n * step for n in range(int(self.top / step) + 1)]
        self._plot.getAxis("left").setTicks([[(y, formats.number(y, 2)) for y in levels]])
        spots = [
            self._spot(point, place + _HALF * 1.7 * ((n + 0.5) / len(monitor["points"]) - 0.5))
            for place, monitor in enumerate(self._monitors.values())
            for n, point in enumerate(monitor["points"])
        ]
        self.dots = pg.ScatterPlotItem(spots, hoverable=True, hoverSize=12, tip=_tip)
        self.dots.sigClicked.connect(self._pick)
        self._plot.addItem(self.dots)
        keys = self._keys()
        if any(spot["symbol"] != "o" for spot in spots):
            keys[tr("Off scale")] = (self.top + 1, True)
        for text, (ratio, counts) in keys.items():
            spot = self._spot({"ratio": ratio, "counts": counts}, 0)
            look = {key: spot[key] for key in ("symbol", "size", "pen", "brush")}
            self._explain(pg.ScatterPlotItem(**look), text)
        for (key, text), (role, style) in zip(self._marks().items(), _LOOKS, strict=True):
            self._explain(self._mark(key, role, style), text)

    def _explain(self, item: Any, text: str) -> None:
        self._legend.setLabelTextColor(theme.colour("muted"))
        self._legend.addItem(item, escape(text) + "&nbsp;" * 3)  # apart from the next sample
        self._legend.items[-1][0].mouseClickEvent = lambda event: None  # would hide the marks

    def _height(self, ratio: float) -> float:
        return ratio if ratio <= self.top else 1.05 * self.top

    def _spot(self, point: dict[str, Any], x: float) -> dict[str, Any]:
        return {
            "pos": (x, self._height(point["ratio"])),
            "data": point,
            "symbol": "o" if point["ratio"] <= self.top else "t1",
            "size": 8,
            "pen": plots.pen(self, "accent", 1.3),
            "brush": pg.mkBrush(theme.colour("accent") if point["counts"] else None),
        }

    def _mark(self, key: str, role: str, style: Qt.PenStyle) -> Any:
        x, y = [], []
        for place, monitor in enumerate(self._monitors.values()):
            if monitor[key] is not None:
                x += [place - _HALF, place + _HALF]
                y += [self._height(monitor[key])] * 2
        pen = plots.pen(self, role, style=style)
        curve = pg.PlotCurveItem(x, y, connect="pairs", pen=pen)
        self._plot.addItem(curve)
        return curve

    def _pick(self, item: object, points: Any, event: object) -> None:
        self.picked.emit(points[0].data()["id"])

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Wrap the titles, as the axis leaves out one that does not fit."""
        room = (self.width() - 60) // max(len(self._monitors), 1)
        letters = max(room // (self.fontMetrics().averageCharWidth() + 1), 4)
        titles = [fill(title, letters, max_lines=4, placeholder="…") for title in self._monitors]
        lines = max((title.count("\n") + 1 for title in titles), default=1)
        axis = self._plot.getAxis("bottom")
        axis.setTicks([list(enumerate(titles))])
        axis.setHeight(lines * self.fontMetrics().lineSpacing() + 10)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw()
