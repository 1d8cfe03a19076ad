"""Line icons, drawn in the theme's colours of the moment."""

from collections.abc import Callable

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

_RING = "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0"
# SVG paths on a grid of 24 by 24.
_PATHS = {
    "overview": "M4 4h6v8H4zM14 4h6v4h-6zM14 12h6v8h-6zM4 16h6v4H4z",
    "inspect": "M2 7h20l-3 11H5zM8 11h8M9 14.5h6",
    "families": "M9 3h6v5H9zM3 16h6v5H3zM15 16h6v5h-6zM12 8v4M6 16v-4h12v4",
    "vehicles": "M3 12l3-7h12l3 7v5H3zM3 12h18M6 17v3M18 17v3",
    "emissions": "M7 18a4 4 0 0 1-.5-8a5.5 5.5 0 0 1 10.5-1a4.5 4.5 0 0 1 0 9z",
    "approvals": "M5 3h10l4 4v14H5zM9 13l2 2l4-5",
    "production": "M3 20V10l6 3v-3l6 3V4h6v16z",
    "calculators": "M5 3h14v18H5zM9 7h6M9 12h.1M15 12h.1M9 17h.1M15 17h.1",
    "settings": "M4 6h16M4 12h16M4 18h16M9 4v4M16 10v4M8 16v4",
    "app": "M12 2l8 3v7c0 5-4 8-8 10c-4-2-8-5-8-10V5zM8.5 12l2.5 2.5l4.5-5",
    "good": _RING + "M8 12l3 3l5-6",
    "bad": _RING + "M9 9l6 6M15 9l-6 6",
    "warning": "M12 3l10 17H2zM12 10v3.5M12 17h.1",
    "info": _RING + "M12 11v5M12 8h.1",
    "muted": _RING + "M8 12h8",
}


class LineIcon(QIconEngine):
    def __init__(self, name: str, colour: Callable[[], QColor]) -> None:
        super().__init__()
        self._name, self._path, self._colour = name, _PATHS[name], colour

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        svg = (
            f'<svg viewBox="0 0 24 24"><path d="{self._path}" stroke="{self._colour().name()}" '
            'fill="none" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/></svg>'
        )
        renderer = QSvgRenderer(svg.encode())
        renderer.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
        renderer.render(painter, QRectF(rect))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, pixmap.rect(), mode, state)
        return pixmap

    def clone(self) -> QIconEngine:
        return LineIcon(self._name, self._colour)
