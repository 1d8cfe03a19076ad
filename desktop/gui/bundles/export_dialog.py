"""Writing a bundle."""

from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from core import workstation
from core.exchange.bundle_file import Manifest
from core.workflows import families
from core.workflows.evidence.export import export
from core.workflows.evidence.masking import export_masked
from core.workflows.workspace import Workspace
from desktop.gui.bundles.work import WorkDialog
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import button, label
from desktop.gui.widgets.check_box import CheckBox
from desktop.gui.widgets.dialogs import choose_file

_SUFFIX = ".homologa"


def file_filter() -> str:
    return f"{tr('Homologa bundle')} (*{_SUFFIX})"


class ExportDialog(WorkDialog):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent, tr("Export a bundle"))
        self._workspace, self._families = workspace, families.search(workspace)
        self.scope = QComboBox()
        self.scope.setAccessibleName(tr("What to export"))
        self.scope.addItem(tr("Everything in this workspace"))
        self.scope.addItems([f"{family.name} ({family.manufacturer})" for family in self._families])
        self.masked = CheckBox(tr("Mask it, for sharing outside the authority"))
        hint = tr(
            "Masking replaces VIN serials and leaves out plates, raw frames and attached files. "
            "A masked bundle cannot be merged with real records. No bundle is encrypted."
        )
        left_out = label(tr("A single family leaves out readings that are in no lot."), "muted")
        for widget in (self.scope, left_out, self.masked, label(hint, "muted")):
            self.body.addWidget(widget)
        self.body.addStretch(1)
        self.end_with(button(tr("Save as…"), self._ask, primary=True))
        self.resize(600, 300)

    def _ask(self) -> None:
        name = f"{date.today()}{'-masked' * self.masked.isChecked()}{_SUFFIX}"
        choose_file(self, self.windowTitle(), file_filter(), self._write, name)

    def _write(self, path: Path) -> None:
        def done(manifest: Manifest) -> None:
            text = tr("The bundle is in {}, signed with the key {}.")
            self.work.banner.say(
                text.format(path, workstation.fingerprint(manifest.signer)), "good"
            )

        place = self.scope.currentIndex()
        family = self._families[place - 1].id if place else None
        write = export_masked if self.masked.isChecked() else export
        self.work.start(lambda t: write(self._workspace, path, family, t.report, t.cancelled), done)
