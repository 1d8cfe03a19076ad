"""Every legal value in force, and the loading of an authority's own."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from core.errors import CannotDo, InvalidInput
from core.own_rulebook.writing import readable
from core.rules.law import Entry
from core.workflows import own_rulebook
from core.workflows.workspace import Workspace
from desktop.gui import formats, tasks
from desktop.gui.i18n import tr
from desktop.gui.settings.entries import ChangesDialog, details, status
from desktop.gui.widgets.basic import Banner, Slot, button, label, row, scrolled
from desktop.gui.widgets.check_box import CheckBox
from desktop.gui.widgets.dialogs import choose_file, confirm
from desktop.gui.widgets.table import Column, Table

_MOST_FAULTS = 5


def _brief(entry: Entry) -> str:
    text = f"{readable(entry.value)} {entry.unit}"
    return text if len(text) <= 22 and "\n" not in text else tr("Table")


def _faults(problems: dict[str, str]) -> str:
    first = str(InvalidInput(dict(list(problems.items())[:_MOST_FAULTS])))
    more = len(problems) - _MOST_FAULTS
    return first + ("\n" + tr("And {} more.").format(more) if more > 0 else "")


class RulebookTab(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._entries: list[Entry] = []
        self._filter = tr("Rulebook files (*.toml);;All files (*)")
        self.origin, self.banner, self.detail = label("", "muted"), Banner(), Slot()
        self.search = QLineEdit()
        self.search.setPlaceholderText(tr("Title, clause, value or source"))
        self.search.setAccessibleName(tr("Search the rulebook"))
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self._list)
        self.unconfirmed = CheckBox(tr("Unconfirmed only"))
        self.unconfirmed.toggled.connect(self._list)
        columns = [
            Column(tr("Entry"), lambda entry: entry.title, stretch=True),
            Column(tr("Value"), _brief),
            Column(tr("Clause"), lambda entry: entry.clause, stretch=True),
            Column(tr("Series"), lambda entry: ", ".join(entry.series)),
            Column(tr("Status"), status),
        ]
        self.table = Table(columns, empty=tr("Nothing found."))
        self.table.setAccessibleName(tr("Rulebook"))
        self.table.chosen.connect(lambda entry: self.detail.set(details(entry)))
        self.back_button = button(tr("Go back"), self._ask_back)
        actions = (button(tr("Load…"), self._choose), button(tr("Save template…"), self._template))
        layout = QVBoxLayout(self)
        layout.addWidget(row(self.origin, None, *actions, self.back_button))
        layout.addWidget(self.banner)
        layout.addWidget(row(self.search, self.unconfirmed))
        layout.addWidget(self.table, 3)
        layout.addWidget(scrolled(self.detail), 2)

    def refresh(self) -> None:
        book, loaded = self._workspace.rulebook, own_rulebook.loaded(self._workspace)
        self._entries = list(book.entries.values())
        origin = tr("Homologa's own values.")
        self.banner.clear()
        if loaded:
            origin = tr("With {}, loaded by {} on {}.")
            origin = origin.format(loaded.name, loaded.author, formats.moment(loaded.at))
            if loaded.lapsed:
                lapsed = tr("These entries have lapsed, and Homologa's values apply:")
                self.banner.say(f"{lapsed}\n{_faults(loaded.lapsed)}", "warning")
        self.origin.setText(f"{origin} {tr('Version {}').format(book.version)}")
        self.back_button.setEnabled(loaded is not None)
        self._list()

    def _list(self) -> None:
        wanted, shown = self.search.text().casefold().split(), self.table.current()

        def fits(entry: Entry) -> bool:
            text = " ".join([*map(readable, vars(entry).values()), status(entry)]).casefold()
            listed = entry.status == "U" or not self.unconfirmed.isChecked()
            return listed and all(word in text for word in wanted)

        self.detail.set(None)
        self.table.set_rows(list(filter(fits, self._entries)))
        if not (shown and self.table.select(lambda entry: entry.key == shown.key)):
            self.table.select(lambda entry: True)

    def _do(self, work: Callable[[], object], success: str) -> None:
        def done(result: object) -> None:
            self.refresh()
            self.banner.say(success, "good")

        tasks.run(self, lambda task: work(), done, self._failed)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InvalidInput):
            self.banner.say(f"{tr('Nothing was loaded.')}\n{_faults(error.problems)}", "bad")
        elif isinstance(error, CannotDo):
            self.banner.say(str(error), "bad")
        else:
            raise error

    def _choose(self) -> None:
        def check(path: Path) -> None:
            self.refresh()
            space = self._workspace
            tasks.run(self, lambda _: own_rulebook.propose(space, path), self._offer, self._failed)

        choose_file(self, tr("Load a rulebook"), self._filter, check)

    def _offer(self, proposal: own_rulebook.Proposal) -> None:
        def load() -> None:
            self._do(lambda: own_rulebook.load(self._workspace, proposal), tr("Loaded."))

        if proposal.changes:
            ChangesDialog(self, proposal, load).open()
        else:
            self.banner.say(tr("This file changes nothing. A line that starts with # is ignored."))

    def _template(self) -> None:
        def write(path: Path) -> None:
            saved = tr("Saved {}. Edit it in a text editor, then load it.").format(path.name)
            self._do(lambda: own_rulebook.write_template(self._workspace, path), saved)

        choose_file(self, tr("Save template"), self._filter, write, "rulebook.toml")

    def _ask_back(self) -> None:
        def back() -> None:
            self._do(lambda: own_rulebook.go_back(self._workspace), tr("Homologa's values apply."))

        question = tr("Go back to Homologa's values? Recorded decisions stay as they are.")
        confirm(self, question, tr("Go back"), back)
