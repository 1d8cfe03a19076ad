"""A check box whose tick is as plain in the dark scheme as in the light one."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QCheckBox, QStyle, QStyleOptionButton

from desktop.gui import theme

_TICK = ((0.26, 0.52), (0.44, 0.70), (0.75, 0.32))


class CheckBox(QCheckBox):
    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.isChecked():
            return
        option = QStyleOptionButton()
        self.initStyleOption(option)
        part = QStyle.SubElement.SE_CheckBoxIndicator
        box = QRectF(self.style().subElementRect(part, option, self))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("accent" if self.isEnabled() else "disabled"))
            painter.drawRoundedRect(box, 2, 2)
            painter.setPen(QPen(theme.colour("on_accent"), 1.8))
            painter.drawPolyline([box.topLeft() + QPointF(x, y) * box.width() for x, y in _TICK])
