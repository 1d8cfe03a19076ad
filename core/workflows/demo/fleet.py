"""Three families: one that passes, one that fails, and one that the simulator's cars finish."""

import random
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any
from uuid import UUID

from sqlalchemy.orm import Session

from can_interface.simulator import offline, vehicles
from core.rules.eligibility import CHECKLIST
from core.store.base import natural_id
from core.workflows import families, periods, placement, readings
from core.workflows.families import FamilyInput, TypeInput
from core.workflows.workspace import Workspace

_PETROL = ["catalyst_bank1", "oxygen_sensor_bank1", "egr_vvt", "evap"]
_PETROL += ["secondary_oxygen_sensor_bank1"]
_DIESEL = ["nmhc_catalyst", "nox_catalyst", "pm_filter", "exhaust_gas_sensor", "egr_vvt"]
_DIESEL += ["boost_pressure"]
_COUNTRIES = ("Netherlands", "Spain", "Sweden", "Poland")


def days_ago(days: int) -> date:
    return date.today() - timedelta(days=days)


@dataclass
class DemoFamily:
    id: UUID
    period_id: UUID
    types: dict[str, UUID]  # by VIN prefix
    diesel: bool

    def lot(self, number: int) -> UUID:
        return natural_id("lot", self.period_id, "iupr", number)


@dataclass
class Fleet:
    workspace: Workspace
    session: Session
    chance: random.Random

    def family(
        self, maker: str, name: str, age_days: int, types: list[dict[str, Any]]
    ) -> DemoFamily:
        diesel = types[0].get("engine") == "CI"
        given = FamilyInput(
            name=name,
            manufacturer=maker,
            kind="both",
            first_sale=days_ago(age_days),
            declared_monitors=_DIESEL if diesel else _PETROL,
        )
        family_id = families.put_family(self.session, given)
        ids = {
            values["vin_prefixes"][0]: families.put_type(
                self.workspace, self.session, family_id, TypeInput(**values)
            )
            for values in types
        }
        period = periods.add_period(self.workspace, self.session, family_id, days_ago(age_days))
        return DemoFamily(family_id, period, ids, diesel)

    def read(self, family: DemoFamily, vin: str, weak: str | None = None) -> tuple[UUID, int]:
        """`weak` names a monitor that runs too seldom."""
        general = self.chance.randint(260, 620)
        ratios = {}
        for monitor in _DIESEL if family.diesel else _PETROL:
            low, high = (0.12, 0.31) if monitor == weak else (0.4, 1.1)
            if monitor == "evap":
                low, high = 0.5, 0.95
            denominator = general // (3 if monitor in ("evap", "pm_filter", "nmhc_catalyst") else 1)
            ratios[monitor] = (round(denominator * self.chance.uniform(low, high)), denominator)
        odometer = general * self.chance.randint(62, 90)
        vehicle = (vehicles.diesel if family.diesel else vehicles.petrol)(
            vin,
            ratios=ratios,
            general=general,
            ignitions=general * 3,
            odometer_km=odometer,
            pending=("P20EE",) if weak and self.chance.random() < 0.5 else (),
        )
        recording = offline.record(vehicle)
        return readings.add_recording(self.session, recording, "vehicle", "Simulator"), odometer

    def selection(
        self, family: DemoFamily, lot: UUID, vin: str, odometer: int
    ) -> placement.Selection:
        return placement.Selection(
            vin=vin,
            type_id=family.types[vin[:9]],
            lot_id=lot,
            odometer_km=odometer,
            first_registration=days_ago(self.chance.randint(260, 330)),
            read_on=date.today(),
            country=_COUNTRIES[int(vin[-2:]) % len(_COUNTRIES)],
            checklist=dict.fromkeys(CHECKLIST, True),
        )

    def sample(
        self,
        family: DemoFamily,
        lot: int,
        vin: str,
        weak: str | None = None,
        rejection: str | None = None,
    ) -> None:
        reading, odometer = self.read(family, vin, weak)
        given = self.selection(family, family.lot(lot), vin, odometer)
        placement.add_member(self.workspace, self.session, reading, given, rejection)


def _type(name: str, prefix: str, registrations: int, mass: int, **more: Any) -> dict[str, Any]:
    named = {"name": name, "vin_prefixes": [prefix], "registrations": registrations}
    built = {"reference_mass_kg": mass, "direct_injection": True, "reference_fuel": "E10"}
    return named | built | more


def fill(workspace: Workspace, session: Session) -> tuple[Fleet, dict[str, DemoFamily]]:
    fleet = Fleet(workspace, session, random.Random(83))

    types = [
        _type("Avela Hatch", "ZZSAVELA1", 2900, 1240),
        _type("Avela Estate", "ZZSAVELA2", 1300, 1335, reference_fuel="E5"),
    ]
    avela = fleet.family("Avela Motori", "Avela 1.2 petrol", 495, types)
    for n in range(1, 4):
        fleet.sample(avela, 1, f"ZZSAVELA1P00000{n:02}")

    fleet.read(avela, "ZZSAVELA1P0000004")

    diesel = {"engine": "CI", "reference_fuel": "B7"}
    types = [
        _type("Kestrel Tourer", "ZZSKESTR1", 41_000, 1620, **diesel),
        _type("Kestrel Van", "ZZSKESTR2", 17_500, 1890, category="N1", **diesel),
    ]
    kestrel = fleet.family("Kestrel Fahrzeugbau", "Kestrel 2.0 diesel", 420, types)
    for n in range(1, 16):
        weak = "nox_catalyst" if n % 5 else None
        fleet.sample(kestrel, 1, f"ZZSKESTR{1 + (n % 3 == 0)}D00000{n:02}", weak)
    fleet.sample(kestrel, 1, "ZZSKESTR1D0000016", rejection="A tuning box is fitted.")

    types = [
        _type("Nørvane City", "ZZSNRVAN1", 152_000, 1180),
        _type("Nørvane Cross", "ZZSNRVAN2", 81_000, 1410),
    ]
    norvane = fleet.family("Nørvane Bilfabrik", "Nørvane 1.5 petrol", 380, types)
    for n in range(45):
        fleet.sample(norvane, 1 + n // 15, f"ZZSNRVAN{1 + (n % 3 == 0)}P00000{n + 1:02}")
    return fleet, {"avela": avela, "kestrel": kestrel, "norvane": norvane}
