"""A family's remedial plans: where each stands, its deadline and its steps."""

from collections.abc import Callable
from datetime import date
from functools import partial
from uuid import UUID

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.rules.in_service.remedial import CONTENTS
from core.store.families import Lot
from core.store.remedies import RemedialStep
from core.workflows import audits, remedies
from core.workflows import remedy_steps as steps
from core.workflows.remedies import RemedyView
from desktop.gui import formats, words
from desktop.gui.families.audit_page import listing
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.basic import Banner, EmptyState, button, card, column, label, row, scrolled
from desktop.gui.widgets.dialogs import FormDialog
from desktop.gui.widgets.table import Column
from desktop.gui.widgets.verdict import VerdictView


def _titles() -> dict[type[steps.Step], str]:
    return {
        steps.Submission: tr("Record submission"),
        steps.Approval: tr("Approve"),
        steps.Rejection: tr("Reject"),
        steps.Extension: tr("Extend deadline"),
        steps.Progress: tr("Record repairs"),
        steps.Closing: tr("Close plan"),
    }


def _standing(plan: RemedyView) -> Banner:
    text = {
        "awaiting-plan": tr("Waiting for the manufacturer's plan."),
        "awaiting-answer": tr("Waiting for the authority's answer."),
        "awaiting-resubmission": tr("Rejected. Waiting for the manufacturer's new plan."),
        "approved": tr("Approved."),
        "closed": tr("Closed."),
    }[plan.state]
    if plan.due:
        due = tr("Overdue: it was due on {}.") if plan.overdue else tr("Due on {}.")
        text += " " + due.format(formats.day(plan.due))
    if plan.affected and plan.state in ("approved", "closed"):
        counts = map(formats.number, (plan.repaired, plan.affected))
        text += " " + tr("{} of {} vehicles are repaired.").format(*counts)
    banner = Banner()
    banner.say(text, "bad" if plan.overdue else "good" if plan.state == "approved" else "info")
    return banner


def _details(step: RemedialStep) -> str | None:
    details = step.details
    if details.get("until"):
        return tr("Until {}").format(formats.day(date.fromisoformat(details["until"])))
    if "checklist" in details:
        present = sum(bool(details["checklist"].get(key)) for key in CONTENTS)
        return tr("{} of {} contents").format(present, len(CONTENTS))
    if "repaired" in details:
        counts = (formats.number(details[key]) for key in ("repaired", "affected"))
        return tr("{} of {} repaired").format(*counts)
    return None


class RemedyPage(QWidget):
    def __init__(
        self, desk: Desk, family_id: UUID, period_id: UUID, changed: Callable[[], None]
    ) -> None:
        super().__init__()
        self._desk, self._workspace, self._changed = desk, desk.workspace, changed
        plans = remedies.of_family(desk.workspace, family_id)
        self.plans = sorted(plans, key=lambda plan: plan.state == "closed")
        covered = {plan.lot.id for plan in plans if plan.state != "closed"}
        title = tr("Open a plan for {}…")
        starts = [
            button(title.format(audits.lot_name(x.lot)), partial(self._open, x.lot), not plans)
            for x in audits.lots_of(desk.workspace, period_id)
            if remedies.has_failed(x.case) and x.lot.id not in covered
        ]
        layout = QVBoxLayout(self)
        if plans:
            offers = [row(start, None) for start in starts]
            layout.addWidget(scrolled(column(*offers, *map(self._plan, self.plans), None)))
        else:
            text = tr("A plan is opened here from a lot that has failed.")
            none = tr("No lot of this period has.") if not starts else ""
            layout.addWidget(EmptyState(tr("No remedial plan"), f"{text} {none}", column(*starts)))

    def _plan(self, plan: RemedyView) -> QWidget:
        origin = tr("For {}. The manufacturer was notified on {}.").format(
            audits.lot_name(plan.lot), formats.day(plan.record.notified_on)
        )
        actions = [
            button(f"{_titles()[step]}…", partial(self._step, plan, step), primary=place == 0)
            for place, step in enumerate(steps.NEXT[plan.state])
        ]
        show_lot = button(tr("Show the lot"), partial(self._desk.open_record, "lot", plan.lot.id))
        lacking = Banner()
        if plan.lacking and any(step.step == "submitted" for step in plan.steps):
            lacking.say(tr("The plan lacks: {}.").format("; ".join(plan.lacking)), "warning")
        columns = [
            Column(tr("Date"), lambda step: step.day),
            Column(tr("Step"), lambda step: words.outcome(step.step)),
            Column(tr("Details"), _details),
            Column(tr("Recorded by"), lambda step: step.author),
            Column(tr("Reason or remark"), lambda step: step.reason or None, stretch=True),
        ]
        return card(
            plan.record.name,
            label(origin, "muted"),
            _standing(plan),
            lacking,
            row(*actions, None, show_lot),
            listing(columns, plan.steps, tr("No step is recorded yet.")),
            VerdictView(plan.finding, tr("Deadlines, by the holidays under Settings")),
        )

    def _open(self, lot: Lot) -> None:
        FormDialog(
            self,
            tr("New remedial plan"),
            remedies.PlanInput,
            partial(remedies.open_plan, self._workspace, lot.id),
            {"notified_on": date.today()},
            intro=tr("The time for the manufacturer's plan runs from the notification."),
            action=tr("Open"),
            done=lambda _: self._changed(),
        ).open()

    def _step(self, plan: RemedyView, step: type[steps.Step]) -> None:
        known = {"day": date.today(), "affected": plan.affected}
        FormDialog(
            self,
            _titles()[step],
            step,
            partial(steps.record, self._workspace, plan),
            {key: value for key, value in known.items() if key in step.model_fields},
            choices={"checklist": list(CONTENTS.items())},
            intro=tr("{}: the step is kept for good.").format(plan.record.name),
            action=tr("Record"),
            done=lambda _: self._changed(),
        ).open()
