"""The forms of a production audit."""

from collections.abc import Callable
from functools import partial
from uuid import UUID

from pydantic import create_model
from PySide6.QtWidgets import QWidget

from core.rules import quantities
from core.rules.inputs import Input, field
from core.workflows import inspection, production
from core.workflows.audit_finding import APPROVAL_A, Entry
from core.workflows.emissions import TestInput, Values
from core.workflows.production import AuditView
from core.workflows.workspace import Workspace
from desktop.gui import formats, words
from desktop.gui.i18n import tr
from desktop.gui.widgets.dialogs import FormDialog
from desktop.gui.widgets.editors import Choices

Done = Callable[[UUID], None]


class _NewTest(TestInput):
    role: str = field("Counts as", "sample")


class _Grams(Values):
    co: float | None = field("CO", None, unit="g/test", ge=0, le=1000)
    thc_nox: float | None = field("THC + NOx", None, unit="g/test", ge=0, le=1000)


_NewTestA = create_model("_NewTestA", __base__=_NewTest, results=(_Grams, field("Results")))


class _Stored(Input):
    test_id: UUID = field("Test")
    role: str = field("A Type I test counts as", "sample")


def plans() -> dict[str, str]:
    return {
        "unknown": tr("Unknown standard deviation"),
        "known": tr("Known standard deviation"),
        "approval-a": tr("Approval A (leaded petrol)"),
    }


def roles() -> dict[str, str]:
    return {
        "sample": tr("Vehicle of the sample"),
        "zero-km": tr("First vehicle at zero km"),
        "repeat": tr("Repeat on the first vehicle"),
    }


def _tests(workspace: Workspace, view: AuditView) -> Choices:
    return [
        (t.id, f"{t.vin or t.type_name}, {words.test(t.test)}, {formats.day(t.tested_on)}")
        for t in production.candidates(workspace, view)
    ]


def _roles(view: AuditView) -> Choices:
    return [(role, roles()[role]) for role in production.roles(view.audit)]


def _needless(view: AuditView) -> list[str]:
    return [] if production.roles(view.audit)[1:] else ["role"]


def edit_audit(parent: QWidget, workspace: Workspace, view: AuditView | None, done: Done) -> None:
    types = [(t.id, t.title) for t in inspection.type_choices(workspace)]
    FormDialog(
        parent,
        tr("Edit audit") if view else tr("New audit"),
        production.AuditInput,
        partial(production.save, workspace, seen=view),
        view.values if view else None,
        choices={"type_id": types, "plan": list(plans().items())},
        done=done,
    ).open()


def enter_test(
    parent: QWidget, workspace: Workspace, view: AuditView, test: str, done: Done
) -> None:
    def save(given: _NewTest) -> UUID:
        entered = TestInput(**given.model_dump(exclude={"role"}))
        return production.add_new(workspace, view.audit.id, entered, given.role)

    in_grams = test == "I" and view.audit.plan == "approval-a"
    measured = APPROVAL_A if in_grams else quantities.MEASURED[test]
    hidden = ["type_id", "test", "purpose", *(_needless(view) if test == "I" else ["role"])]
    hidden += [f"results.{name}" for name in quantities.TITLES if name not in measured]
    hidden += ["passed"] if measured else ["results", "below_detection"]
    bounds = [(name, quantities.TITLES[name]) for name in measured]
    FormDialog(
        parent,
        words.test(test),
        _NewTestA if in_grams else _NewTest,
        save,
        {"type_id": view.audit.type_id, "test": test, "purpose": "production"},
        choices={"role": _roles(view), "below_detection": bounds},
        hidden=hidden,
        done=done,
    ).open()


def add_stored(parent: QWidget, workspace: Workspace, view: AuditView, done: Done) -> None:
    choices = {"test_id": _tests(workspace, view), "role": _roles(view)}
    FormDialog(
        parent,
        tr("Add a stored test"),
        _Stored,
        lambda given: production.add_stored(workspace, view.audit.id, given.test_id, given.role),
        {"test_id": choices["test_id"][0][0]} if choices["test_id"] else None,
        choices=choices,
        hidden=_needless(view),
        intro=tr("Add the vehicles in the order in which they were tested."),
        action=tr("Add"),
        done=done,
    ).open()


def withdraw(
    parent: QWidget, workspace: Workspace, view: AuditView, entry: Entry, done: Done
) -> None:
    FormDialog(
        parent,
        tr("Withdraw {}").format(entry.name),
        production.Withdrawal,
        partial(production.withdraw, workspace, entry.record.id),
        choices={"test_id": _tests(workspace, view)},
        intro=tr("The entry stays on record. To correct a result, open its test instead."),
        action=tr("Withdraw"),
        done=done,
    ).open()
