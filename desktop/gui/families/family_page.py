"""One family: its sampling period with plan and lots, and its types."""

from collections.abc import Callable
from functools import partial
from uuid import UUID

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from core.workflows import families, periods
from core.workflows.periods import PeriodView
from desktop.gui import formats, words
from desktop.gui.families.audit_page import AuditPage
from desktop.gui.families.lot_page import LotPage
from desktop.gui.families.remedy_page import RemedyPage
from desktop.gui.families.tailpipe_page import TailpipePage
from desktop.gui.families.types_page import TypesPage
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import Banner, EmptyState, Slot, button, column, label, row, scrolled
from desktop.gui.widgets.dialogs import FormDialog
from desktop.gui.widgets.report_button import ReportButton
from desktop.gui.widgets.verdict import VerdictView


class FamilyPage(QWidget):
    """It has no tabs until `show_first`, `show_lot` or `show_period` says which is in front."""

    def __init__(self, desk: Desk, family_id: UUID, renamed: Callable[[], None]) -> None:
        super().__init__()
        self._desk, self._workspace, self._renamed = desk, desk.workspace, renamed
        self.family_id = family_id
        self._periods: list[PeriodView] = []
        # Each tab's key and how to build it; only the one in front is built.
        self._pages: list[tuple[object, Callable[[], QWidget]]] = []
        self.current: QWidget | None = None
        self._title, self._subtitle = label("", "title"), label("", "muted")
        self.period_list = QComboBox()
        self.period_list.setAccessibleName(tr("Sampling period"))
        self.period_list.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.period_list.activated.connect(lambda: self._fill_tabs(None))
        self.period_button = button(tr("New period…"), self._new_period)
        self.edit_button = button(tr("Edit…"), self._edit)
        self.tabs = QTabWidget()
        self.tabs.currentChanged.connect(self._build_tab)
        self.top = QHBoxLayout()
        self.top.addWidget(self._title, 1)
        self._report = Slot()
        for widget in (self.period_list, self.period_button, self.edit_button, self._report):
            self.top.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(self.top)
        layout.addWidget(self._subtitle)
        layout.addWidget(self.tabs, 1)
        self._load()

    @property
    def period(self) -> PeriodView | None:
        return self._periods[self.period_list.currentIndex()] if self._periods else None

    def reload(self) -> None:
        tab = self._pages[self.tabs.currentIndex()][0]
        known, place = len(self._periods), self.period_list.currentIndex()
        self._load()
        if known == len(self._periods):
            self.period_list.setCurrentIndex(place)
        else:
            tab = "plan"
        self._fill_tabs(tab)

    def _load(self) -> None:
        self.family = families.load(self._workspace, self.family_id)
        record = self.family.record
        self._title.setText(record.name)
        self._report.set(ReportButton(self._desk, "family", self.family_id, record.name))
        kind = dict(words.family_choices()["kind"])[record.kind]
        self._subtitle.setText(f"{self.family.manufacturer} · {kind} · UN {record.regulation}")
        self._periods = periods.of_family(self._workspace, self.family_id)
        self.period_list.clear()
        for period in (view.record for view in self._periods):
            span = (formats.day(period.starts), formats.day(period.ends))
            self.period_list.addItem(tr("Period {}: {} to {}").format(period.number, *span))
        self.period_list.setVisible(bool(self._periods))

    def show_first(self) -> None:
        self._fill_tabs(None)

    def show_lot(self, lot_id: UUID) -> None:
        for place, period in enumerate(self._periods):
            if any(lot.id == lot_id for lot in period.lots):
                self.period_list.setCurrentIndex(place)
        self._fill_tabs(lot_id)

    def show_period(self, period_id: UUID, tab: str) -> None:
        self.period_list.setCurrentIndex([p.record.id for p in self._periods].index(period_id))
        self._fill_tabs(tab)

    def show_tab(self, key: object) -> None:
        self.tabs.setCurrentIndex([page[0] for page in self._pages].index(key))

    def _tab_list(self) -> list[tuple[object, str, Callable[[], QWidget]]]:
        desk, lots = self._desk, self.period.lots if self.period else []
        kinds: dict[str, tuple[str, Callable[..., QWidget]]] = {
            "iupr": (tr("Lot {}"), LotPage),
            "tailpipe": (tr("Tailpipe {}"), TailpipePage),
        }
        return [
            *(
                (lot.id, title.format(lot.number), partial(page, desk, lot.id, self.reload))
                for lot in lots
                for title, page in [kinds[lot.kind]]
            ),
            *(self._outcome_tabs(self.period.record.id) if self.period else []),
            ("plan", tr("Sampling plan"), self._plan),
            ("types", tr("Types"), partial(TypesPage, desk, self.family, self.reload)),
        ]

    def _outcome_tabs(self, period_id: UUID) -> list[tuple[object, str, Callable[[], QWidget]]]:
        plans = partial(RemedyPage, self._desk, self.family_id, period_id, self.reload)
        return [
            ("audit", tr("Audit"), partial(AuditPage, self._desk, period_id, self.reload)),
            ("remedies", tr("Remedies"), plans),
        ]

    def _fill_tabs(self, front: object) -> None:
        tabs = self._tab_list()
        self.tabs.blockSignals(True)
        while old := self.tabs.widget(0):
            self.tabs.removeTab(0)
            old.deleteLater()
        self._pages = [(key, build) for key, _, build in tabs]
        for _, title, _ in tabs:
            self.tabs.addTab(Slot(), title)
        if not self.family.types:
            front = "types"
        elif front is None and self.period and not self.period.lots:
            front = "plan"
        if any(key == front for key, _ in self._pages):
            self.show_tab(front)
        self.tabs.blockSignals(False)
        self._build_tab(self.tabs.currentIndex())

    def _build_tab(self, place: int) -> None:
        slot = self.tabs.widget(place)
        if isinstance(slot, Slot):
            self.current = self._pages[place][1]()
            slot.set(self.current)

    def _plan(self) -> QWidget:
        period = self.period
        if period is None:
            text = tr("The registrations of the types decide how many lots and vehicles are due.")
            start = button(tr("Plan the first period…"), self._new_period, primary=True)
            return EmptyState(tr("No sample is planned yet"), text, start)
        titles = {"iupr": tr("IUPR lots"), "tailpipe": tr("Tailpipe lots")}
        parts: list[QWidget | None] = [
            *(VerdictView(plan, titles[kind]) for kind, plan in period.plans.items()),
            None,
        ]
        if period.stale:
            banner = Banner()
            banner.say(tr("The types have changed since this plan was made."), "warning")
            update = button(tr("Update the plan"), partial(self._update_plan, period))
            parts[:0] = [banner, row(update, None)]
        page = QWidget()
        QVBoxLayout(page).addWidget(scrolled(column(*parts)))
        return page

    def _update_plan(self, period: PeriodView) -> None:
        periods.update_plan(self._workspace, period.record.id)
        self.reload()

    def _new_period(self) -> None:
        FormDialog(
            self,
            tr("New sampling period"),
            periods.PeriodInput,
            lambda given: periods.open_period(self._workspace, self.family_id, given),
            {"starts": periods.next_start(self._workspace, self.family_id)},
            intro=tr("The plan is made from the registrations that the types have now."),
            action=tr("Plan"),
            done=lambda _: self.reload(),
        ).open()

    def _edit(self) -> None:
        def done(_: object) -> None:
            self.reload()
            self._renamed()

        before = self.family.values
        FormDialog(
            self,
            tr("Edit the family"),
            families.FamilyInput,
            lambda given: families.save_family(self._workspace, given, self.family_id, before),
            before,
            choices=words.family_choices(),
            done=done,
        ).open()
