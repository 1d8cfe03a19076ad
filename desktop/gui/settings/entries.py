"""How rulebook entries are shown, alone and as changes."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from core.own_rulebook.writing import readable
from core.rules.law import Entry
from core.rules.own_entry import OwnEntry
from core.workflows.own_rulebook import Proposal
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Facts, button, card, column, label, row, scrolled


def status(entry: Entry) -> str:
    if isinstance(entry, OwnEntry):
        confirmed = entry.action == "confirm"
        return tr("Confirmed by the authority") if confirmed else tr("Authority's own value")
    words = {"T": tr("From the legal text"), "C": tr("Checked in a copy"), "U": tr("Unconfirmed")}
    return words[entry.status]


def details(entry: Entry, before: Entry | None = None) -> QWidget:
    own = entry if isinstance(entry, OwnEntry) else None
    facts = [(tr("Value"), readable(entry.value)), (tr("Unit"), entry.unit)]
    if before and before.value != entry.value:
        facts.append((tr("Until now"), readable(before.value)))
    elif own and own.action == "override":
        facts.append((tr("Homologa's value"), readable(own.shipped)))
    facts += [
        (tr("Status"), status(entry)),
        (tr("Source"), own.source if own else ""),
        (tr("Clause"), entry.clause),
        (tr("Series"), ", ".join(entry.series)),
        (tr("Key"), entry.key),
    ]
    return card(entry.title, Facts([fact for fact in facts if fact[1]]), None)


class ChangesDialog(QDialog):
    def __init__(self, parent: QWidget, proposal: Proposal, load: Callable[[], None]) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(tr("Load a rulebook"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.accepted.connect(load)
        title = tr("Entries that {} changes: {}").format(proposal.name, len(proposal.changes))
        scope = tr("It applies to everyone in this workspace. Recorded decisions stay as they are.")
        cards = [details(after, before) for before, after in proposal.changes]
        accept = button(tr("Use this rulebook"), self.accept, primary=True)
        layout = QVBoxLayout(self)
        layout.addWidget(label(title, "heading"))
        layout.addWidget(label(scope, "muted"))
        layout.addWidget(scrolled(column(*cards, None)), 1)
        layout.addWidget(row(None, button(tr("Cancel"), self.reject), accept))
        self.resize(780, 560)
