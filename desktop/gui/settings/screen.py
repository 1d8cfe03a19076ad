"""The tabs of the settings."""

from PySide6.QtWidgets import QTabWidget

from desktop.gui.bundles.exchange_tab import ExchangeTab
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk, Screen
from desktop.gui.settings.backups import backups_tab
from desktop.gui.settings.evidence import EvidenceTab
from desktop.gui.settings.holidays import HolidaysTab
from desktop.gui.settings.profile_tab import ProfileTab
from desktop.gui.settings.rulebook_tab import RulebookTab
from desktop.gui.widgets.basic import label


class SettingsScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.profile, self.rulebook = ProfileTab(), RulebookTab(self.workspace)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.profile, tr("Profile"))
        self.tabs.addTab(self.rulebook, tr("Rulebook"))
        self.holidays = HolidaysTab(self.workspace)
        self.tabs.addTab(self.holidays, tr("Holidays"))
        self.evidence, self.exchange = EvidenceTab(self.workspace), ExchangeTab(desk)
        self.tabs.addTab(self.evidence, tr("Evidence"))
        self.tabs.addTab(self.exchange, tr("Exchange"))
        self.backups = backups_tab(self.workspace)
        self.tabs.addTab(self.backups, tr("Backups"))
        self.tabs.currentChanged.connect(self._refresh_front)
        self.body.addWidget(label(tr("Settings"), "title"))
        self.body.addWidget(self.tabs, 1)

    def refresh(self) -> None:
        self.profile.refresh()
        self.rulebook.refresh()
        self.holidays.refresh()
        self._refresh_front()

    def _refresh_front(self) -> None:
        """These tabs go through the journal and the revisions, so only when they are looked at."""
        for tab in (self.evidence, self.exchange):
            if tab is self.tabs.currentWidget():
                tab.refresh()
