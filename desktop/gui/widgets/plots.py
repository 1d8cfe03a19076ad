"""What the plots share."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPen
from PySide6.QtWidgets import QWidget

from desktop.gui import theme


def still_view() -> pg.PlotWidget:
    """Without menu, zoom or dragging."""
    view = pg.PlotWidget(enableMenu=False)
    view.wheelEvent = lambda event: event.ignore()  # the page around it scrolls
    view.setMouseEnabled(False, False)
    view.hideButtons()
    return view


def pen(
    view: QWidget, role: str, width: float = 2, style: Qt.PenStyle = Qt.PenStyle.SolidLine
) -> QPen:
    """A plot's pens count the screen's own pixels, so their width has to follow its scaling."""
    scaled = width * view.devicePixelRatioF()
    made: QPen = pg.mkPen(theme.colour(role), width=scaled, style=style)
    return made


def paint(view: pg.PlotWidget, left: str = "", bottom: str = "") -> None:
    """The background and the axes in the theme's colours, with the axes' titles."""
    view.setBackground(theme.colour("card"))
    for side, title in (("left", left), ("bottom", bottom)):
        axis = view.getAxis(side)
        axis.setPen(pen(view, "border", 1))
        axis.setTextPen(theme.colour("muted"))
        if title:
            axis.enableAutoSIPrefix(False)
            axis.setLabel(title, color=theme.colour("muted").name())
