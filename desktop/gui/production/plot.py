"""One pollutant's statistic on its way between the pass and fail lines."""

from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from desktop.gui import theme
from desktop.gui.i18n import tr
from desktop.gui.widgets import plots


class StatisticPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._found: dict[str, Any] = {}
        self._view = plots.still_view()
        self._view.addLegend(offset=(-10, 1), colCount=3).setEnabled(False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._view)
        self.setFixedHeight(230)
        self.setAccessibleName(tr("The statistic between the pass and fail lines"))

    def draw(self, found: dict[str, Any]) -> None:
        """`found` is one pollutant of a finding of the rule cop."""
        self._found, plot, lines = found, self._view.getPlotItem(), found["lines"]
        plot.clear()
        plots.paint(self._view, tr("Statistic"), tr("Vehicles tested"))
        plot.legend.setLabelTextColor(theme.colour("muted"))
        sizes = [line["n"] for line in lines]
        for key, name, role, style in (
            ("pass", tr("Pass"), "good", Qt.PenStyle.SolidLine),
            ("fail", tr("Fail"), "bad", Qt.PenStyle.DashLine),
        ):
            pen = plots.pen(self, role, style=style)
            plot.plot(sizes, [line[key] for line in lines], pen=pen, name=name, antialias=True)
        # One plan's fail line starts so high that it would press all else flat.
        reach = 2.5 * min(abs(lines[0]["pass"]), abs(lines[0]["fail"]))
        path = [p for p in found["path"] if p["statistic"] is not None or "infinite" in p]
        exact = [2 * reach * p["infinite"] if "infinite" in p else p["statistic"] for p in path]
        self.path = plot.plot(
            [point["n"] for point in path],
            [max(-reach, min(reach, y)) for y in exact],
            pen=plots.pen(self, "accent"),
            antialias=True,
            symbol=["t1" if y > reach else "t" if y < -reach else "o" for y in exact] or "o",
            symbolBrush=theme.colour("accent"),
            symbolPen=None,
        )
        plot.setRange(xRange=(sizes[0], sizes[-1]), yRange=(-reach, 1.15 * reach), padding=0.04)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._found:
            self.draw(self._found)
