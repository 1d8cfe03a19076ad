"""Verifying the workspace, and its journal."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QTabWidget, QVBoxLayout, QWidget

from core import workstation
from core.errors import CannotDo
from core.workflows.evidence import listing
from core.workflows.evidence.verification import Remark, Verification, verify
from core.workflows.workspace import Workspace
from desktop.gui import formats, words
from desktop.gui.bundles.work import Work
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Facts, button, row
from desktop.gui.widgets.table import Column, Table


def _kind(remark: Remark) -> str:
    return {
        "altered": tr("Altered"),
        "added": tr("Added"),
        "removed": tr("Removed"),
        "note": tr("Note"),
    }.get(remark.kind) or tr("Intact; today's {} differs").format(remark.kind)


class EvidenceTab(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.work, self._facts, self.digest = Work(), Facts(), QLineEdit()
        self.digest.setPlaceholderText(tr("Optional: a report's evidence digest, to check it too"))
        self.digest.setAccessibleName(tr("Evidence digest"))
        start = row(button(tr("Verify"), self._verify, primary=True), self.digest)
        self.work.running.connect(start.setDisabled)
        self.digest.returnPressed.connect(self._verify)
        unverified = tr("Verify checks every record against the signed journal.")
        remarks = [
            Column(tr("Result"), _kind),
            Column(tr("Among"), lambda r: words.records(r.table)),
            Column(tr("What"), lambda r: r.text, stretch=True),
            Column(tr("Record"), lambda r: r.id),
        ]
        signers = [
            Column(tr("Key"), lambda s: s[0]),
            Column(tr("Names used"), lambda s: ", ".join(s[1])),
        ]
        entries = [
            Column(tr("Entry"), lambda e: e.position),
            Column(tr("When"), lambda e: e.at),
            Column(tr("Who"), lambda e: e.author),
            Column(tr("What"), lambda e: e.action or tr("Does not match its signature")),
            Column(tr("Records"), lambda e: words.tally(e.records or {}), stretch=True),
            Column(tr("Imported"), lambda e: e.imported),
            Column(tr("Key"), lambda e: e.fingerprint),
        ]
        self.remarks, self.signers = Table(remarks, unverified), Table(signers, unverified)
        self.journal = Table(entries, tr("Every change will be entered here."))
        self.signers.setAccessibleName(tr("Signers"))
        self.remarks.setAccessibleName(tr("Remarks"))
        self.journal.setAccessibleName(tr("Journal"))
        self.pages = QTabWidget()
        self.pages.addTab(self.journal, tr("Journal"))
        self.pages.addTab(self.remarks, tr("Remarks"))
        self.pages.addTab(self.signers, tr("Signers"))
        layout = QVBoxLayout(self)
        for widget in (self._facts, start, self.work):
            layout.addWidget(widget)
        layout.addWidget(self.pages, 1)

    def refresh(self) -> None:
        try:
            key = workstation.fingerprint(workstation.signer())
        except CannotDo as error:
            key = str(error)
        self._facts.set_facts([(tr("This workstation's key"), key)])
        self.journal.set_source(partial(listing.entries, self._workspace))

    def _verify(self) -> None:
        digest = "".join(self.digest.text().split()) or None
        if digest and len(digest) != 64:
            self.work.banner.say(tr("An evidence digest has 64 hexadecimal digits."), "bad")
            return
        self.remarks.set_rows([])
        self.work.start(
            lambda t: verify(self._workspace, t.report, t.cancelled, digest), self._show
        )

    def _show(self, result: Verification) -> None:
        notes = [Remark("note", "", "", text) for text in result.notes]
        self.remarks.set_rows([*result.problems, *result.corrections, *notes])
        self.signers.set_rows(list(result.signers.items()))
        self.pages.setCurrentWidget(self.remarks if self.remarks.rows() else self.signers)
        verdict = (
            tr("The evidence is intact.") if result.ok else tr("The evidence does not verify.")
        )
        counts = (result.records, result.entries, len(result.problems), len(result.corrections))
        text = tr("Records: {}. Journal entries: {}. Problems: {}. Computed differently today: {}.")
        digest = tr("Evidence digest: {}").format(result.digest or formats.NOTHING)
        self.work.banner.say(
            f"{verdict} {text.format(*map(formats.number, counts))}\n{digest}",
            "good" if result.ok else "bad",
        )
