"""One approval at the latest level, later extended, and one that its E5 test holds at W."""

from typing import Any
from uuid import UUID

from core.workflows import approval_steps, approvals
from core.workflows.approval_steps import ApplicationInput, StepInput
from core.workflows.demo import laboratory
from core.workflows.demo.fleet import DemoFamily, Fleet, days_ago

_IDLE = {
    "co_idle": 0.04,
    "co_high_idle": 0.03,
    "lambda_high_idle": 1.004,
    "high_idle_speed": 2500,
    "probe_depth_mm": 320,
}
_OTHER_TESTS: dict[str, dict[str, Any]] = {
    "II": {"results": _IDLE},
    "III": {"passed": True},
    "IV": {"results": {"evaporative": 0.82}},
    "VI": {"results": {"co": 3900, "thc": 710}},
    "OBD": {"passed": True},
}


def _step(fleet: Fleet, key: UUID, step: str, days: int, **more: Any) -> None:
    view = approvals.view(fleet.workspace, fleet.session, key)
    given = StepInput(day=days_ago(days), **more)
    approval_steps.add_step(fleet.workspace, fleet.session, view, step, given)


def _approve(fleet: Fleet, type_id: UUID, fuel: str, number: str) -> UUID:
    given = ApplicationInput(type_id=type_id, day=days_ago(600))
    key = approval_steps.add_application(fleet.session, given)
    values = laboratory.results(fleet, False)
    laboratory.add_test(fleet, type_id, "approval", 585, fuel=fuel, results=values)
    for days, (test, more) in enumerate(_OTHER_TESTS.items()):
        laboratory.add_test(fleet, type_id, "approval", 580 - days, test=test, fuel="E10", **more)
    _step(fleet, key, "granted", 550, number=number)
    return key


def fill(fleet: Fleet, families: dict[str, DemoFamily]) -> None:
    types = families["avela"].types
    hatch = _approve(fleet, types["ZZSAVELA1"], "E10", "E4*83R07/09*2439*00")
    _step(fleet, hatch, "extended", 140, reason="A six-speed gearbox is added.")
    _approve(fleet, types["ZZSAVELA2"], "E5", "E4*83R07/09*2440*00")
