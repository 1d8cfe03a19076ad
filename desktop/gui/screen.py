"""What the window and its screens know of each other."""

from typing import TYPE_CHECKING, Protocol
from uuid import UUID

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QVBoxLayout, QWidget

from desktop.gui.widgets import tab_order

if TYPE_CHECKING:
    from core.workflows.workspace import Workspace


class Desk(Protocol):
    workspace: "Workspace"
    settings: QSettings

    def open_record(self, kind: str, key: UUID) -> None:
        """Go to the screen that shows this kind of record: "family", "lot", "reading", …"""

    def refresh(self) -> None:
        """Show the records as they are now."""


class Screen(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.workspace = desk.workspace
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(18, 14, 18, 12)
        self.body.setSpacing(10)

    @property
    def unsaved(self) -> bool:
        """Whether quitting would lose something that was typed."""
        return False

    def focusNextPrevChild(self, forward: bool) -> bool:
        tab_order.follow_layout(self)
        return super().focusNextPrevChild(forward)

    def refresh(self) -> None:
        """Called whenever the screen comes to the front."""

    def open_record(self, kind: str, key: UUID) -> None:
        raise LookupError(kind)
