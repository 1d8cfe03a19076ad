"""What the plots share."""

import pyqtgraph as pg

from desktop.gui import theme


def still_view() -> pg.PlotWidget:
    """Without menu, zoom or dragging."""
    view = pg.PlotWidget(enableMenu=False)
    view.wheelEvent = lambda event: event.ignore()  # the page around it scrolls
    view.setMouseEnabled(False, False)
    view.hideButtons()
    return view


def paint(view: pg.PlotWidget, left: str = "", bottom: str = "") -> None:
    """The background and the axes in the theme's colours, with the axes' titles."""
    view.setBackground(theme.colour("card"))
    for side, title in (("left", left), ("bottom", bottom)):
        axis = view.getAxis(side)
        axis.setPen(theme.colour("border"))
        axis.setTextPen(theme.colour("muted"))
        if title:
            axis.enableAutoSIPrefix(False)
            axis.setLabel(title, color=theme.colour("muted").name())
