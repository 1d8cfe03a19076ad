"""Shows who signed a bundle and what it will change, then imports it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.errors import CannotDo
from core.exchange import bundle_file
from core.workflows.evidence.merge import Merge, import_bundle
from core.workflows.workspace import Workspace
from desktop.gui import formats, tasks, words
from desktop.gui.bundles.work import WorkDialog
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Facts, button
from desktop.gui.widgets.check_box import CheckBox
from desktop.gui.widgets.table import Column, Table


class ImportDialog(WorkDialog):
    def __init__(
        self, workspace: Workspace, parent: QWidget, path: Path, done: Callable[[], None]
    ) -> None:
        super().__init__(parent, tr("Import {}").format(path.name))
        self._workspace, self._path, self._done = workspace, path, done
        self._seen: Merge | None = None
        self._facts = Facts()
        columns = [
            Column(tr("Records"), lambda r: words.records(r[0]), stretch=True),
            Column(tr("New"), lambda r: r[1]),
            Column(tr("Changed"), lambda r: r[2]),
        ]
        self.table = Table(columns, tr("Nothing to add or change."))
        self.table.setAccessibleName(tr("Records in the bundle"))
        self.trust = CheckBox(tr("I trust this key: I have compared it with its owner"))
        self._import = button(tr("Import"), self._store, primary=True)
        self.trust.toggled.connect(self._import.setEnabled)
        for widget, stretch in ((self._facts, 0), (self.table, 1), (self.trust, 0)):
            self.body.addWidget(widget, stretch)
        self.end_with(self._import)
        self.trust.hide()
        self._import.setEnabled(False)
        self.resize(660, 560)
        self.work.start(
            lambda task: import_bundle(workspace, path, False, True, task.report, task.cancelled),
            self._preview,
        )

    def _show(self, merge: Merge) -> None:
        manifest = merge.manifest
        scope = [manifest.scope or tr("A whole workspace")]
        scope += [tr("demo")] * manifest.demo + [tr("masked")] * manifest.masked
        self._facts.set_facts(
            [
                (tr("Signed by"), ", ".join(filter(None, (manifest.author, manifest.authority)))),
                (tr("Key"), merge.fingerprint),
                (tr("Holds"), ", ".join(scope)),
                (tr("Already here"), formats.number(merge.repeated)),
                (tr("Conflicting edits"), formats.number(merge.conflicts)),
            ]
        )
        names = sorted(merge.added + merge.changed, key=words.records)
        self.table.set_rows([(name, merge.added[name], merge.changed[name]) for name in names])

    def _preview(self, merge: Merge) -> None:
        self._seen = merge
        self._show(merge)
        self.trust.setVisible(not merge.known_signer)
        self._import.setEnabled(merge.known_signer)
        text = tr("Nothing is stored yet.")
        if not merge.known_signer:
            text += " " + tr("This key is new here. Ask its owner to read out theirs, and compare.")
        # Only an empty workspace gets this far, and it cannot be turned back.
        turns = merge.manifest.demo and not self._workspace.is_demo
        if turns:
            text += " " + tr("Importing makes this workspace a demo, no longer for real records.")
        self.work.banner.say(text, "warning" if turns else "info")

    def _store(self) -> None:
        seen, trust = self._seen, self.trust.isChecked()

        def store(task: tasks.Task) -> Merge:
            # The trust was given to the file as it was shown.
            with bundle_file.opened(self._path) as (manifest, _):
                if seen is None or manifest != seen.manifest:
                    raise CannotDo(tr("The file has changed meanwhile. Open it again."))
            return import_bundle(
                self._workspace, self._path, trust, False, task.report, task.cancelled
            )

        self.work.start(store, self._stored)

    def _stored(self, merge: Merge) -> None:
        self._show(merge)
        self.trust.hide()
        self._import.hide()
        text = tr("Imported.")
        if merge.conflicts:
            text += " " + tr("Choose between the conflicting edits under Settings, Exchange.")
        self.work.banner.say(text, "good")
        self._done()
