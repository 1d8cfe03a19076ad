"""The Calculators screen: the rules by subject, and the chosen one's form."""

from dataclasses import dataclass

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QStackedWidget

from core.rules import registry
from desktop.gui.calculators.page import CalculatorPage
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk, Screen
from desktop.gui.widgets.browser import Browser
from desktop.gui.widgets.table import Column


@dataclass(frozen=True)
class _Row:
    id: str
    subject: str
    title: str


def _search(text: str, offset: int, limit: int) -> list[_Row]:
    found = []
    for rule in registry.rules().values():
        row = _Row(rule.name, tr(rule.subject), tr(rule.title))
        known_as = f"{row.id} {row.subject} {row.title} {rule.clause}".casefold()
        if all(word in known_as for word in text.casefold().split()):
            found.append(row)
    return found[offset : offset + limit]


class CalculatorsScreen(Screen):
    page: CalculatorPage

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._pages: dict[str, CalculatorPage] = {}  # kept, with all that was typed in them
        self._stack = QStackedWidget()
        columns = [
            Column(tr("Subject"), lambda row: row.subject),
            Column(tr("Calculator"), lambda row: row.title, stretch=True),
        ]
        self.browser = Browser(
            tr("Calculators"),
            columns,
            _search,
            lambda row: self._show(row.id),
            hint=tr("Search by name, subject or clause"),
            width=400,
        )
        self.browser.detail.set(self._stack)
        self.body.addWidget(self.browser)
        keys = [QKeySequence("Ctrl+Return"), QKeySequence("Ctrl+Enter")]
        shortcut = QShortcut(self)
        shortcut.setKeys(keys)
        shortcut.activated.connect(lambda: self.page.calculate())
        self.browser.reload()

    def _show(self, name: str) -> None:
        if name not in self._pages:
            self._pages[name] = CalculatorPage(self.desk, registry.find(name))
            self._stack.addWidget(self._pages[name])
        self.page = self._pages[name]
        self._stack.setCurrentWidget(self.page)
