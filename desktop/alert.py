"""Shows why the window did not open to someone who has no console."""

import ctypes
import subprocess
import sys
from contextlib import suppress

_OSASCRIPT = ("on run argv", 'display alert "Homologa" message (item 1 of argv)', "end run")


def with_qt(text: str) -> None:
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication, QMessageBox

    _app = QApplication.instance() or QApplication(["homologa"])
    box = QMessageBox(QMessageBox.Icon.Critical, "Homologa", text)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.exec()


def without_qt(text: str) -> None:
    """With the first of the system's own means that is there."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, "Homologa", 0x10)  # MB_ICONERROR
        return
    for command in (
        ["osascript", *(part for line in _OSASCRIPT for part in ("-e", line)), text],
        ["zenity", "--error", "--no-markup", "--title=Homologa", f"--text={text}"],
        ["kdialog", "--title", "Homologa", "--error", text],
        ["xmessage", "-center", text],
    ):
        with suppress(OSError):
            subprocess.call(command)
            return
