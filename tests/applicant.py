"""A type with its approval tests, and the steps of its approval."""

from datetime import date, timedelta

from core.workflows import approval_steps, approvals, emissions, families
from tests.office import type_input

CLEAN = {"co": 170, "thc": 28, "nmhc": 21, "nox": 22, "pm": 0.9, "pn": 2e11}
OTHERS = {
    "II": {
        "results": {
            "co_idle": 0.04,
            "co_high_idle": 0.03,
            "lambda_high_idle": 1,
            "high_idle_speed": 2500,
            "probe_depth_mm": 320,
        }
    },
    "III": {"passed": True},
    "IV": {"results": {"evaporative": 0.8}},
    "VI": {"results": {"co": 3900, "thc": 710}},
    "OBD": {"passed": True},
}


def ago(days):
    return date.today() - timedelta(days=days)


def store(workspace, type_id, fuel="E10", **more):
    given = {"type_id": type_id, "purpose": "approval", "fuel": fuel} | more
    return emissions.save(workspace, emissions.TestInput(**given))


def store_others(workspace, type_id):
    for test, more in OTHERS.items():
        store(workspace, type_id, test=test, **more)


class Applicant:
    def __init__(self, office, name="Coupé", **built):
        self.workspace = workspace = office.workspace
        given = type_input(name, direct_injection=True, **built)
        self.type = families.save_type(workspace, office.family, given)
        store_others(workspace, self.type)
        applied = approval_steps.ApplicationInput(type_id=self.type, day=ago(50))
        self.id = approval_steps.apply(workspace, applied)

    def type1(self, fuel="E10", **results):
        return store(self.workspace, self.type, fuel, results=CLEAN | results)

    @property
    def view(self):
        return approvals.load(self.workspace, self.id)

    def take(self, step, days=0, **more):
        given = approval_steps.StepInput(day=ago(days), **more)
        approval_steps.take(self.workspace, self.view, step, given)
