"""Carrying records between workspaces."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop.gui.bundles.export_dialog import ExportDialog, file_filter
from desktop.gui.bundles.import_dialog import ImportDialog
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.dialogs import choose_file


def start_export(desk: Desk, parent: QWidget) -> None:
    ExportDialog(desk.workspace, parent).open()


def start_import(desk: Desk, parent: QWidget, path: Path | None = None) -> None:
    window = parent.window()
    if path is None:
        filters = f"{file_filter()};;{tr('All files')} (*)"
        choose_file(window, tr("Import a bundle"), filters, lambda p: start_import(desk, window, p))
    else:
        ImportDialog(desk.workspace, window, path, desk.refresh).open()
