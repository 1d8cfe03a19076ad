"""Sends a dropped file to where its content belongs."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from desktop.gui.window import MainWindow

_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_TABLE_OF_SCREEN = {"families": "types", "vehicles": "iupr"}


def open_file(window: "MainWindow", path: Path) -> None:
    """A table holds what the screen in front lists. On Inspect, a CSV file is a CAN log."""
    from core.exchange import bundle_file
    from desktop.gui import bundles
    from desktop.gui.importing.dialog import ImportDialog
    from desktop.gui.inspect.screen import InspectScreen

    start = b""
    with suppress(OSError), path.open("rb") as file:  # whoever opens it next says what is wrong
        start = file.read(len(bundle_file.MAGIC))
    suffix = path.suffix.lower()
    if start == bundle_file.MAGIC:
        bundles.start_import(window, window, path)
    elif suffix in _TABLES and (window.front, suffix) != ("inspect", ".csv"):
        kind = _TABLE_OF_SCREEN.get(window.front, "results")
        ImportDialog(window, window, kind, path, window.refresh).open()
    else:
        screen = window.go("inspect")
        assert isinstance(screen, InspectScreen)
        screen.open_log(path)
