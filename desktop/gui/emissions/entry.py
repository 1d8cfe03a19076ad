"""Entering or correcting a test."""

from collections.abc import Callable, Mapping
from typing import Any
from uuid import UUID

from PySide6.QtWidgets import QWidget

from core.rules import quantities
from core.rules.inputs import field
from core.workflows import emissions, inspection
from core.workflows.emissions import TestInput
from desktop.gui import formats, words
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.dialogs import FormDialog
from desktop.gui.widgets.editors import Choices


class _Correction(TestInput):
    reason: str = field("Reason for the correction", min_length=1, max_length=10_000)


def ask(
    parent: QWidget,
    desk: Desk,
    values: Mapping[str, Any],
    done: Callable[[UUID], None],
    corrects: UUID | None = None,
) -> None:
    """`values` names at least the test, which decides the fields."""
    workspace, test = desk.workspace, values["test"]
    types, measured = inspection.type_choices(workspace), quantities.MEASURED[test]

    def save(given: TestInput) -> UUID:
        entered = given.model_dump(exclude={"reason"})
        if not given.type_id and (suggested := inspection.suggest_type(types, given.vin.upper())):
            entered["type_id"] = suggested.id
        if corrects and isinstance(given, _Correction):
            return emissions.correct(workspace, corrects, TestInput(**entered), given.reason)
        return emissions.save(workspace, TestInput(**entered))

    hidden = ["test", *(f"results.{name}" for name in quantities.TITLES if name not in measured)]
    hidden += [] if test in quantities.OBSERVED else ["passed"]
    hidden += [] if measured else ["results", "below_detection"]
    choices: dict[str, Choices] = {
        "type_id": [(t.id, t.title) for t in types],
        "purpose": list(words.purposes().items()),
        "below_detection": [(name, quantities.TITLES[name]) for name in measured],
    }
    model = _Correction if corrects else TestInput
    title = words.test(test)
    FormDialog(parent, title, model, save, values, choices=choices, hidden=hidden, done=done).open()


def describe(results: Mapping[str, float]) -> str:
    parts = (
        f"{quantities.TITLES[name]} {formats.amount(value)} {quantities.UNITS[name]}".strip()
        for name, value in results.items()
    )
    return "; ".join(parts) or tr("No values")
