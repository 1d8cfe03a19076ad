"""One vehicle's ratios as bars against their minima."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from core.workflows.ratios import RatioLine
from desktop.gui import formats, theme
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import ToneIcon, label


def _standing(line: RatioLine) -> tuple[str, str]:
    """A tone, and the same in words."""
    if not line.counts:
        text = tr("Does not count: denominator below {}")
        return "muted", text.format(formats.number(line.least_denominator))
    if line.meets:
        return "good", tr("Counts; meets the minimum of {}").format(formats.ratio(line.minimum))
    return "warning", tr("Counts; below the minimum of {}").format(formats.ratio(line.minimum))


class Bar(QWidget):
    """From 0 to 1, with a mark. A higher share fills it."""

    def __init__(self, share: float, mark: float, tone: str) -> None:
        super().__init__()
        self._share, self._mark, self._tone = share, mark, tone
        self.setMinimumWidth(120)
        self.setFixedHeight(16)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for role, share in (("border", 1.0), (self._tone, min(self._share, 1))):
                painter.setBrush(theme.colour(role))
                painter.drawRoundedRect(QRectF(0, 4, share * self.width(), 8), 4, 4)
            mark = QRectF(self._mark * self.width() - 1, 0, 2, 16)
            painter.fillRect(mark, theme.colour("text"))


class RatioBars(QWidget):
    def __init__(self, lines: Sequence[RatioLine]) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(1)
        grid.setColumnStretch(2, 1)
        for place, line in enumerate(line for line in lines if line.numerator or line.denominator):
            tone, standing = _standing(line)
            title, ratio = label(line.title), label(formats.ratio(line.ratio), "heading")
            counters = label(f"{line.numerator}/{line.denominator}", "muted")
            for part in (title, ratio, counters):
                part.setWordWrap(False)
            top = 3 * place
            grid.addWidget(ToneIcon(tone), top, 0)
            grid.addWidget(title, top, 1)
            grid.addWidget(Bar(line.ratio or 0, line.minimum, tone), top, 2)
            grid.addWidget(ratio, top, 3, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(label(standing, "muted"), top + 1, 1, 1, 2)
            grid.addWidget(counters, top + 1, 3, Qt.AlignmentFlag.AlignRight)
            grid.setRowMinimumHeight(top + 2, 7)
        if idle := [line.title for line in lines if not (line.numerator or line.denominator)]:
            text = tr("No data (0/0): {}.").format("; ".join(idle))
            grid.addWidget(label(text, "muted"), grid.rowCount(), 0, 1, 4)
