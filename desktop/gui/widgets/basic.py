"""The small parts that pages are made of. Text is always shown as text, never as markup."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from desktop.gui import theme


def label(text: str = "", kind: str = "body") -> QLabel:
    """Kinds: body, title, heading, muted, mono and error."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(True)
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    widget.setProperty("kind", kind)
    return widget


def button(text: str, on_click: Callable[[], object], primary: bool = False) -> QPushButton:
    widget = QPushButton(text.replace("&", "&&"))
    widget.setProperty("primary", primary)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: on_click())
    return widget


def set_primary(widget: QPushButton, primary: bool) -> None:
    if widget.property("primary") != primary:
        widget.setProperty("primary", primary)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def _fill(layout: QBoxLayout, widgets: Sequence[QWidget | None], margin: int = 0) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(8)
    for widget in widgets:
        if widget is None:
            layout.addStretch(1)
        else:
            layout.addWidget(widget)


def row(*widgets: QWidget | None) -> QWidget:
    """None is a stretch. Beside one, a title keeps to one line while there is room."""
    box = QWidget()
    layout = QHBoxLayout(box)
    _fill(layout, widgets)
    for widget in widgets:
        if isinstance(widget, QLabel) and None in widgets:
            layout.setStretchFactor(widget, 100)
    return box


def column(*widgets: QWidget | None) -> QWidget:
    box = QWidget()
    _fill(QVBoxLayout(box), widgets)
    return box


def card(title: str, *widgets: QWidget | None) -> QFrame:
    frame = QFrame()
    frame.setObjectName("card")
    _fill(QVBoxLayout(frame), [label(title, "heading"), *widgets] if title else widgets, 12)
    return frame


def scrolled(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidgetResizable(True)
    area.setWidget(widget)
    return area


class ToneIcon(QWidget):
    def __init__(self, tone: str) -> None:
        super().__init__()
        self.tone = tone
        self.setFixedSize(18, 18)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            theme.icon(self.tone).paint(painter, self.rect())


class Banner(QFrame):
    """A message with an icon. Takes no room while it has nothing to say."""

    def __init__(self) -> None:
        super().__init__()
        self._icon, self._label = ToneIcon("info"), label()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 7, 10, 7)
        layout.addWidget(self._icon, 0, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(self._label, 1)
        self.hide()

    def say(self, text: str, tone: str = "info") -> None:
        self._label.setText(text)
        self._icon.tone = tone
        self.setProperty("tone", tone)
        self.style().unpolish(self)
        self.style().polish(self)
        self.update()
        if text and self.parentWidget() is None:
            # show() would open a window; this lets the layout that it joins show it.
            self.setAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide, False)
        else:
            self.setVisible(bool(text))

    def clear(self) -> None:
        self.say("")

    def text(self) -> str:
        return self._label.text()


class EmptyState(QWidget):
    """Says what to do first."""

    def __init__(self, title: str, text: str, *buttons: QWidget) -> None:
        super().__init__()
        labels = [label(title, "title"), label(text, "muted")]
        for line in labels:
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
        _fill(QVBoxLayout(self), [None, *labels, row(None, *buttons, None), None], 40)


class Facts(QWidget):
    """Names beside their values."""

    def __init__(self, facts: Sequence[tuple[str, str]] = ()) -> None:
        super().__init__()
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setHorizontalSpacing(18)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.set_facts(facts)

    def set_facts(self, facts: Sequence[tuple[str, str]]) -> None:
        while self._layout.rowCount():
            self._layout.removeRow(0)
        for name, value in facts:
            caption = label(name, "muted")
            caption.setWordWrap(False)
            self._layout.addRow(caption, label(value))


class Slot(QWidget):
    """A place for one widget at a time."""

    def __init__(self) -> None:
        super().__init__()
        self.widget: QWidget | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def set(self, widget: QWidget | None) -> None:
        if widget is self.widget:
            return
        if self.widget is not None:
            self._layout.removeWidget(self.widget)
            self.widget.hide()
            self.widget.deleteLater()  # one of its own buttons may be the caller
        self.widget = widget
        if widget is not None:
            self._layout.addWidget(widget)
