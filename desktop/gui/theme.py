"""The look: colours by role, for a light and a dark scheme."""

from functools import cache
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from desktop.gui.icons import LineIcon

TONES = ("info", "good", "warning", "bad", "muted")

_COLOURS = {  # light, dark
    "window": ("#f5f6f8", "#1b1e23"),
    "side": ("#e9ecf1", "#14161a"),
    "card": ("#ffffff", "#24282f"),
    "border": ("#d5dae1", "#3b414b"),
    "text": ("#1b2330", "#e7eaee"),
    "disabled": ("#98a0ab", "#6d7581"),
    "accent": ("#1d5fc2", "#7db0ff"),
    "on_accent": ("#ffffff", "#0e1a2c"),
    "selection": ("#d7e5fa", "#2b4166"),
    "info": ("#1d5fc2", "#7db0ff"),
    "info_tint": ("#e6effc", "#202e45"),
    "good": ("#166c3a", "#69d394"),
    "good_tint": ("#e2f4e8", "#1c3528"),
    "warning": ("#875400", "#f0bd5a"),
    "warning_tint": ("#fcf1d8", "#3b311b"),
    "bad": ("#b3261e", "#ff958c"),
    "bad_tint": ("#fce8e6", "#432426"),
    "muted": ("#586272", "#a2abb8"),
    "muted_tint": ("#e9ecf1", "#30353e"),
}

_PALETTE = {
    "window": ("Window",),
    "card": ("Base", "Button", "ToolTipBase"),
    "muted_tint": ("AlternateBase",),
    "text": ("WindowText", "Text", "ButtonText", "ToolTipText"),
    "muted": ("PlaceholderText",),
    "accent": ("Highlight", "Accent", "Link"),
    "on_accent": ("HighlightedText",),
    "border": ("Mid",),
}

_SHEET = """
QLabel[kind="title"] { font-size: ${title}pt; font-weight: 600; }
QLabel[kind="heading"] { font-size: ${heading}pt; font-weight: 600; }
QLabel[kind="muted"] { color: $muted; }
QLabel[kind="error"] { color: $bad; }
*[kind="mono"] { font-family: "$mono"; }
QFrame#card { background: $card; border: 1px solid $border; border-radius: 8px; }
QFrame#side { background: $side; border-right: 1px solid $border; }
QListWidget#sidebar { background: transparent; border: none; outline: none; }
QListWidget#sidebar::item { padding: 7px 6px; margin: 1px 0; border-radius: 6px;
    border: 1px solid transparent; }
QListWidget#sidebar::item:hover { background: $window; }
QListWidget#sidebar::item:selected { background: $selection; color: $text; }
QListWidget#sidebar::item:focus { border-color: $accent; }
QPushButton { background: $card; border: 1px solid $border; border-radius: 6px;
    padding: 5px 14px; outline: none; }
QPushButton:hover { background: $muted_tint; }
QPushButton:pressed { background: $selection; }
QPushButton:focus { border: 2px solid $accent; padding: 4px 13px; }
QPushButton[primary="true"] { background: $accent; color: $on_accent; border-color: $accent;
    font-weight: 600; }
QPushButton[primary="true"]:hover, QPushButton[primary="true"]:focus { border-color: $text; }
QPushButton:disabled { background: $muted_tint; color: $disabled; border-color: $border; }
QLineEdit, QPlainTextEdit { background: $card; border: 1px solid $border; border-radius: 5px;
    padding: 3px 5px; placeholder-text-color: $muted; }
QCheckBox::indicator { width: 14px; height: 14px; }
QCheckBox::indicator:unchecked { width: 12px; height: 12px; background: $card;
    border: 1px solid $muted; border-radius: 2px; }
QLineEdit:disabled, QPlainTextEdit:disabled { background: $window; }
QComboBox { min-height: 18px; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QTableView { background: $card; border: 1px solid $border; selection-color: $text;
    selection-background-color: $selection; }
QTableView::item { padding: 0 4px; border: none; }
QTableView::item:selected { background: $selection; color: $text; }
QLineEdit:focus, QPlainTextEdit:focus, QTableView:focus { border-color: $accent; }
QHeaderView { background: $card; }
QHeaderView::section { background: $card; color: $muted; border: none; padding: 5px 7px;
    border-bottom: 1px solid $border; }
QTabWidget::pane { border: none; border-top: 1px solid $border; }
QTabBar { outline: none; }
QTabBar::tab { background: transparent; color: $muted; padding: 7px 8px;
    border-bottom: 2px solid transparent; }
QTabBar::tab:disabled { color: $disabled; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:selected:focus { background: $selection; }
QProgressBar { background: $muted_tint; border: none; border-radius: 4px; text-align: center; }
QProgressBar::chunk { background: $accent; border-radius: 4px; }
QScrollBar { background: transparent; }
QScrollBar:vertical { width: 12px; }
QScrollBar:horizontal { height: 12px; }
QScrollBar::handle { background: $disabled; border-radius: 3px; margin: 3px; }
QScrollBar::handle:vertical { min-height: 28px; }
QScrollBar::handle:horizontal { min-width: 28px; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
""" + "".join(
    f'QFrame[tone="{tone}"] {{ background: ${tone}_tint; border-radius: 6px; }}'
    f'QLabel[ink="{tone}"] {{ color: ${tone}; font-weight: 600; }}'
    for tone in TONES
)


def colour(role: str) -> QColor:
    dark = QApplication.palette().window().color().lightness() < 128
    return QColor(_COLOURS[role][dark])


@cache
def icon(name: str) -> QIcon:
    """A screen's icon, "app", or the icon of one of the TONES."""
    role = name if name in TONES else "accent" if name == "app" else "muted"
    return QIcon(LineIcon(name, lambda: colour(role)))


def apply(app: QApplication, dark: bool | None = None) -> None:
    """With `dark` None, follow the system, also when it changes."""
    if app.property("follows_system") is None:
        app.setStyle("Fusion")
        app.styleHints().colorSchemeChanged.connect(
            lambda: apply(app) if app.property("follows_system") else None
        )
    app.setProperty("follows_system", dark is None)
    if dark is None:
        dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    colours = {role: pair[dark] for role, pair in _COLOURS.items()}
    palette = QPalette(QColor(colours["card"]), QColor(colours["window"]))
    for role, names in _PALETTE.items():
        for name in names:
            palette.setColor(QPalette.ColorRole[name], QColor(colours[role]))
    for name in _PALETTE["text"]:
        faint = QColor(colours["disabled"])
        palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[name], faint)
    app.setPalette(palette)
    size = app.font().pointSize()
    mono = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    sheet = Template(_SHEET).substitute(colours, title=size + 5, heading=size + 1, mono=mono)
    app.setStyleSheet(sheet)
