"""In-service emission tests for the demo's families."""

from typing import Any
from uuid import UUID

from core.rules.eligibility import CHECKLIST, TAILPIPE_CHECKLIST
from core.store.base import natural_id
from core.workflows import emissions, placement, tailpipe
from core.workflows.demo.fleet import DemoFamily, Fleet, days_ago
from core.workflows.emissions import TestInput

LABORATORY = "Demo emissions laboratory"


def results(fleet: Fleet, diesel: bool, nox: float | None = None) -> dict[str, float]:
    def about(value: float) -> float:
        return float(f"{value * fleet.chance.uniform(0.85, 1.15):.3g}")

    usual = {"co": about(170), "thc": about(28), "nox": nox or about(42 if diesel else 22)}
    return usual | {"pm": about(0.9), "pn": about(2e11)} | ({} if diesel else {"nmhc": about(21)})


def add_test(fleet: Fleet, type_id: UUID, purpose: str, days: int, **more: Any) -> UUID:
    given = {"type_id": type_id, "purpose": purpose, "tested_on": days_ago(days)}
    return emissions.add_test(fleet.session, TestInput(**given | more, laboratory=LABORATORY))


def _sample(fleet: Fleet, family: DemoFamily, lot: int, vin: str, nox: float | None) -> UUID:
    odometer = fleet.chance.randint(24_000, 48_000)
    measured = {"fuel": "B7" if family.diesel else "E10", "odometer_km": odometer}
    values = results(fleet, family.diesel, nox)
    test = add_test(
        fleet, family.types[vin[:9]], "in-service", 0, vin=vin, results=values, **measured
    )
    lot_id = natural_id("lot", family.period_id, "tailpipe", lot)
    checklist = dict.fromkeys(CHECKLIST | TAILPIPE_CHECKLIST, True)
    given = fleet.selection(family, lot_id, vin, odometer).model_copy(
        update={"checklist": checklist}
    )
    return tailpipe.add_vehicle(fleet.workspace, fleet.session, test, given)


def fill(fleet: Fleet, families: dict[str, DemoFamily]) -> None:
    for n, nox in ((1, 171.0), (2, 96.0), (4, 214.0), (5, 58.0), (10, 49.0)):
        member = _sample(fleet, families["kestrel"], 1, f"ZZSKESTR1D00000{n:02}", nox)
        if nox > 120:
            cause = {"cause": "Reagent dosing unit clogged", "cause_agreed": True}
            placement.supersede(fleet.session, member, "Cause recorded.", **cause)
    for n in range(9):
        vin = f"ZZSNRVAN{1 + (n % 3 == 0)}P00000{n + 1:02}"
        _sample(fleet, families["norvane"], 1 + n // 3, vin, None)
