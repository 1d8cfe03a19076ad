"""The forms for an application and for each later step."""

from collections.abc import Callable
from datetime import date
from typing import Any
from uuid import UUID

from PySide6.QtWidgets import QWidget

from core.workflows import approval_steps
from core.workflows.approvals import ApprovalView
from core.workflows.workspace import Workspace
from desktop.gui import words
from desktop.gui.i18n import tr
from desktop.gui.widgets.dialogs import FormDialog


def states() -> dict[str, str]:
    return {
        "applied": tr("Applied for"),
        "granted": tr("Granted"),
        "refused": tr("Refused"),
        "extended": tr("Extended"),
        "withdrawn": tr("Withdrawn"),
        "discontinued": tr("Discontinued"),
    }


def actions() -> dict[str, str]:
    return {
        "granted": tr("Grant"),
        "refused": tr("Refuse"),
        "extended": tr("Extend"),
        "withdrawn": tr("Withdraw"),
        "discontinued": tr("Production discontinued"),
    }


def apply(parent: QWidget, workspace: Workspace, done: Callable[[UUID], None]) -> None:
    types = approval_steps.type_choices(workspace)
    FormDialog(
        parent,
        tr("New application"),
        approval_steps.ApplicationInput,
        lambda given: approval_steps.apply(workspace, given),
        {"day": date.today()},
        choices={"type_id": types},
        intro="" if types else tr("There is no R83 type yet. Enter one under Families first."),
        done=done,
    ).open()


def take(
    parent: QWidget, workspace: Workspace, view: ApprovalView, step: str, done: Callable[[], None]
) -> None:
    values: dict[str, Any] = {"day": date.today()}
    known = approval_steps.characters(workspace, view)
    hidden = ["number", "character"]
    if step in approval_steps.GRANTS:
        hidden = [] if known else ["character"]
        values["number"] = approval_steps.next_number(view)
        values["character"] = view.character or view.finding.values["character"]
    intro = tr("A step cannot be changed or erased afterwards.")
    if step in (*approval_steps.GRANTS, "refused"):
        found = (words.outcome(view.finding.outcome), view.finding.values["character"])
        text = tr("The finding: {}. If you depart from it, say why.")
        intro += " " + text.format(", ".join(filter(None, found)))
    FormDialog(
        parent,
        f"{actions()[step]}: {view.type.name}",
        approval_steps.StepInput,
        lambda given: approval_steps.take(workspace, view, step, given),
        values,
        choices={"character": [(letters, letters) for letters in known]},
        hidden=hidden,
        intro=intro,
        action=tr("Record"),
        done=lambda _: done(),
    ).open()
