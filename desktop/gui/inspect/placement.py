"""The panel beside a reading: does this car count, and what does its lot still lack?"""

from collections.abc import Callable
from datetime import date
from uuid import UUID

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.errors import CannotDo, InvalidInput
from core.rules.eligibility import CHECKLIST
from core.workflows import inspection, placement
from core.workflows.inspection import Prospect
from core.workflows.lots import LotView
from core.workflows.placement import Justification, Selection
from core.workflows.readings import Stored
from desktop.gui import formats
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import Banner, button, column, row, scrolled, set_primary
from desktop.gui.widgets.dialogs import FormDialog
from desktop.gui.widgets.editors import Choices
from desktop.gui.widgets.form import Form

_COUNTRY = "inspect/country"


def progress_line(prospect: Prospect) -> str:
    counts = 0 if prospect.obstacle else prospect.counts_for
    parts = [tr("Counts for {} of {} monitors").format(counts, len(prospect.judged))]
    if lot := prospect.lot:
        parts.append(tr("lot {} has {} of {}").format(lot.lot.number, lot.counted, lot.needed))
        parts += [tr("type {} still missing").format(name) for name in lot.missing_types]
    return "; ".join(parts) + "."


class PlacementPanel(QWidget):
    def __init__(self, desk: Desk, stored: Stored, on_change: Callable[[Prospect], None]) -> None:
        super().__init__()
        self._desk, self._workspace, self._stored = desk, desk.workspace, stored
        self._on_change = on_change
        self._lots: list[LotView] = []
        self._type_id: object = None
        self._updating = False
        self._types = inspection.type_choices(self._workspace, with_lots=True)
        values = {"country": str(desk.settings.value(_COUNTRY, ""))}
        values |= inspection.known_details(self._workspace, stored)
        checklist = list(CHECKLIST.items())
        choices: dict[str, Choices] = {"type_id": self._type_choices(), "lot_id": []}
        choices["checklist"] = checklist
        self.form = Form(Selection, values, choices=choices)
        self.status, self.message = Banner(), Banner()
        self.add_button = button(tr("Add to lot"), self._add, primary=True)
        self.add_button.setToolTip(tr("Ctrl+Return"))
        shortcut = QShortcut(self)  # a button loses its own when its text changes
        shortcut.setKeys([QKeySequence("Ctrl+Return"), QKeySequence("Ctrl+Enter")])
        shortcut.activated.connect(self.add_button.click)
        self.confirm_button = button(tr("Confirm all"), self._confirm_all)
        self.reject_button = button(tr("Reject…"), self._reject)
        self.lot_button = button(tr("Show lot"), self._show_lot)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.status)
        layout.addWidget(scrolled(column(self.form, None)), 1)
        layout.addWidget(self.message)
        layout.addWidget(
            row(self.confirm_button, None, self.lot_button, self.reject_button, self.add_button)
        )
        self._update(values.get("lot_id"))
        self.form.changed.connect(self._edited)

    def focus_first_blank(self) -> None:
        given = self.form.data()
        asked = ("vin", "type_id", "odometer_km", "first_registration", "read_on", "country")
        blank = next((name for name in asked if given.get(name) is None), None)
        (self.form.editor(blank) if blank else self.confirm_button).setFocus()

    def _type_choices(self) -> list[tuple[object, str]]:
        return [(choice.id, choice.title) for choice in self._types]

    def reload(self) -> None:
        """Families and lots may have changed on another screen."""
        self._types = inspection.type_choices(self._workspace, with_lots=True)
        given, self._type_id, self._updating = self.form.data(), None, True
        self.form.set_choices("type_id", self._type_choices())
        self.form.set_values({"type_id": given.get("type_id")})
        self._updating = False
        self._update(given.get("lot_id"))

    def _edited(self) -> None:
        if not self._updating:
            self.message.clear()
            self._update()

    def _update(self, keep_lot: object = None) -> None:
        self._updating = True
        try:
            self._suggest(keep_lot)
        finally:
            self._updating = False
        given = self.form.data()
        lot = next((view for view in self._lots if view.lot.id == given.get("lot_id")), None)
        self.prospect = inspection.prospect(self._workspace, self._stored, lot, given)
        self._say_status()
        self.lot_button.setEnabled(lot is not None)
        self.add_button.setEnabled(bool(self._types) and not self.prospect.obstacle)
        self.add_button.setText(tr("Replace…") if self.prospect.entry else tr("Add to lot"))
        entry = self.prospect.entry
        settled = entry is not None and entry.readout_id == self._stored.record.id
        set_primary(self.add_button, not settled)
        self._on_change(self.prospect)

    def _suggest(self, keep_lot: object) -> None:
        given = self.form.data()
        chosen = next((t for t in self._types if t.id == given.get("type_id")), None)
        if chosen is None:
            chosen = inspection.suggest_type(self._types, str(given.get("vin") or "").upper())
            self.form.set_values({"type_id": chosen.id if chosen else None})
        if chosen is None or chosen.id == self._type_id:
            return
        self._type_id = chosen.id
        self._lots = inspection.lot_choices(self._workspace, chosen.family_id)
        name = tr("Lot {}, period {}")
        choices = [(v.lot.id, name.format(v.lot.number, v.period.number)) for v in self._lots]
        self.form.set_choices("lot_id", choices)
        day = given.get("read_on")
        day = day if isinstance(day, date) else date.today()
        lot = next((view for view in self._lots if view.lot.id == keep_lot), None)
        lot = lot or inspection.suggest_lot(self._lots, chosen.name, day)
        self.form.set_values({"lot_id": lot.lot.id if lot else None})

    def _say_status(self) -> None:
        prospect, entry = self.prospect, self.prospect.entry
        line = progress_line(prospect)
        if entry and entry.rejection:
            self.status.say(tr("Rejected: {}").format(entry.rejection), "bad")
        elif entry and entry.readout_id == self._stored.record.id:
            self.status.say(tr("In the lot.") + " " + line, "good")
        elif prospect.obstacle:
            cut_off = not (self._stored.readout.complete or prospect.lines)
            advice = " " + tr("It is incomplete: read the vehicle again.") if cut_off else ""
            self.status.say(prospect.obstacle + advice, "bad")
        elif entry:
            text = tr("This vehicle is in a lot of this period already, with another reading.")
            self.status.say(text + " " + line, "warning")
        elif not self._types:
            text = tr("To put it in a lot, first plan a sample under Families.")
            self.status.say(line + " " + text, "info")
        elif barred := self._barred():
            self.status.say(tr("May not be sampled: {}").format(formats.local_days(barred)), "bad")
        else:
            whole = prospect.counts_for == len(prospect.judged)
            self.status.say(line, "info" if whole else "warning")

    def _barred(self) -> str | None:
        """Why the vehicle may not be sampled, as soon as the form says enough to tell."""
        if self.prospect.lot is None:
            return None
        try:
            family = self.prospect.lot.family
            finding = placement.eligibility(self._workspace, self.form.value(), family)
        except InvalidInput:
            return None
        # What rules it out comes first; what is not filled in yet is beside the point.
        failed = finding.reasons[: len(finding.values["failed"])]
        return " ".join(reason.text for reason in failed) or None

    def _confirm_all(self) -> None:
        self.form.set_values({"checklist": dict.fromkeys(CHECKLIST, True)})
        self._edited()

    def _place(self, rejection: str | None = None, replacing: str | None = None) -> bool:
        try:
            given: Selection = self.form.value()
            placement.place(self._workspace, self._stored.record.id, given, rejection, replacing)
        except InvalidInput as error:
            self.form.show_problems(error.problems)
            return False
        except CannotDo as error:
            self.message.say(str(error), "bad")
            return False
        self.form.show_problems({})
        self.form.dirty = False
        self._desk.settings.setValue(_COUNTRY, given.country)
        self.reload()
        return True

    def _add(self) -> None:
        if self.prospect.entry is None:
            self._place()
            return
        FormDialog(
            self,
            tr("Replace the earlier entry"),
            Justification,
            lambda why: self._place(replacing=why.reason),
            intro=tr("A vehicle counts once in a period. The earlier entry stays on record."),
            action=tr("Replace"),
        ).open()

    def _reject(self) -> None:
        FormDialog(
            self,
            tr("Reject the vehicle"),
            Justification,
            lambda why: self._place(rejection=why.reason),
            {"reason": self.prospect.obstacle or self._barred() or ""},
            intro=tr("It is listed with the lot, and takes no part in the verdict."),
            action=tr("Reject"),
        ).open()

    def _show_lot(self) -> None:
        lot_id = self.form.data().get("lot_id")
        if isinstance(lot_id, UUID):
            self._desk.open_record("lot", lot_id)
