"""What the window keeps from one start to the next."""

from PySide6.QtCore import QSettings

from core import folders


def settings() -> QSettings:
    return QSettings(str(folders.data() / "window.ini"), QSettings.Format.IniFormat)
