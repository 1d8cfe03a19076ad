"""Storing emission tests, correcting them, and finding them again."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, Self
from uuid import UUID

from pydantic import model_validator
from sqlalchemy import ColumnElement, false, or_, select
from sqlalchemy.orm import Session

from core import __version__
from core.errors import CannotDo, InvalidInput
from core.rules import quantities
from core.rules.finding import Finding
from core.rules.inputs import Input, field
from core.rules.quantities import Purpose, Test
from core.store.base import add, get, natural_id
from core.store.emissions import Calculation, EmissionTest
from core.store.families import VehicleType
from core.store.vehicles import Vehicle
from core.workflows import records, text_search, vehicles
from core.workflows.workspace import Workspace

Fuel = Literal["E10", "E5", "B7", "B5", "LPG", "NG", "E85", "E75", "petrol", "diesel"]


def _value(name: str, most: float) -> Any:
    return field(quantities.TITLES[name], None, unit=quantities.UNITS[name], ge=0, le=most)


class Values(Input):
    co: float | None = _value("co", 1e6)
    thc: float | None = _value("thc", 1e6)
    nmhc: float | None = _value("nmhc", 1e6)
    nox: float | None = _value("nox", 1e6)
    thc_nox: float | None = _value("thc_nox", 1e6)
    pm: float | None = _value("pm", 1e5)
    pn: float | None = _value("pn", 1e17)
    co_idle: float | None = _value("co_idle", 100)
    co_high_idle: float | None = _value("co_high_idle", 100)
    lambda_high_idle: float | None = _value("lambda_high_idle", 10)
    high_idle_speed: float | None = _value("high_idle_speed", 20_000)
    probe_depth_mm: float | None = _value("probe_depth_mm", 10_000)
    evaporative: float | None = _value("evaporative", 1e3)
    distance_km: float | None = _value("distance_km", 1e7)


class TestInput(Input):
    __test__ = False  # not one of pytest's

    vin: str = field("VIN", "", max_length=40)
    type_id: UUID | None = field("Vehicle type", None)
    test: Test = field("Test", "I")
    purpose: Purpose = field("Purpose")
    fuel: Fuel | None = field("Fuel", None)
    tested_on: date | None = field("Tested on", None)
    laboratory: str = field("Laboratory", "", max_length=200)
    odometer_km: int | None = field("Odometer", None, unit="km", ge=0, le=9_999_999)
    results: Values = field("Results as measured, before any factor", Values())
    below_detection: list[str] = field("Below the detection limit", [])
    passed: bool | None = field(
        "Passed", None, hint="Type III: no crankcase gas escaped. OBD: the MI was activated."
    )
    remark: str = field("Remark", "", max_length=2000)

    @property
    def values(self) -> dict[str, float]:
        return self.results.model_dump(exclude_none=True)

    @model_validator(mode="after")
    def _fits_its_test(self) -> Self:
        if foreign := [name for name in self.values if name not in quantities.MEASURED[self.test]]:
            raise InvalidInput(
                {f"results.{foreign[0]}": f"Type {self.test} does not measure this."}
            )
        if self.test in quantities.OBSERVED and self.passed is None:
            raise InvalidInput({"passed": "Say whether the test was passed."})
        if self.test not in quantities.OBSERVED and not self.values:
            raise InvalidInput({"results": "Enter at least one result."})
        if not (self.vin or self.type_id):
            raise InvalidInput({"type_id": "A test belongs to a vehicle or a type: name one."})
        if self.tested_on and self.tested_on > date.today():
            raise InvalidInput({"tested_on": "This day is in the future."})
        return self


@dataclass(frozen=True)
class TestRow:
    __test__ = False

    id: UUID
    vin: str | None
    type_name: str | None
    test: str
    purpose: str
    fuel: str | None
    tested_on: date | None
    laboratory: str
    results: dict[str, float]


def _record(session: Session, given: TestInput, **more: Any) -> EmissionTest:
    vin = vehicles.typed_vin(given.vin)
    return EmissionTest(
        **given.model_dump(exclude={"vin", "results", "below_detection"}),
        author=session.info["author"],
        vehicle_id=natural_id("vehicle", vin) if vin else None,
        results=given.values,
        below_detection=[name for name in given.below_detection if name in given.values],
        **more,
    )


def add_tests(session: Session, batch: Sequence[tuple[UUID, TestInput]], origin: str | None) -> int:
    """Adds those whose fingerprint is new, and counts them. For some hundreds at a time."""
    keys = [key for key, _ in batch]
    stored = EmissionTest.fingerprint
    known = set(session.scalars(select(stored).where(stored.in_(keys))))
    new = {key: given for key, given in batch if key not in known}
    vins = {vehicles.typed_vin(given.vin) for given in new.values()}
    wanted = {natural_id("vehicle", vin): vin for vin in vins if vin}
    present = set(session.scalars(select(Vehicle.id).where(Vehicle.id.in_(wanted))))
    session.add_all(Vehicle(id=key, vin=vin) for key, vin in wanted.items() if key not in present)
    session.flush()
    session.add_all(
        _record(session, given, fingerprint=key, origin=origin) for key, given in new.items()
    )
    session.flush()
    return len(new)


def add_test(session: Session, given: TestInput) -> UUID:
    if vin := vehicles.typed_vin(given.vin):
        vehicles.find_or_add(session, vin)
    return add(session, _record(session, given)).id


def save(workspace: Workspace, given: TestInput) -> UUID:
    with workspace.write("Store an emission test") as session:
        return add_test(session, given)


def vin_of(session: Session, test: EmissionTest) -> str:
    return (get(session, Vehicle, test.vehicle_id).vin if test.vehicle_id else None) or ""


def values_of(session: Session, test: EmissionTest) -> dict[str, Any]:
    """The test as it would be entered."""
    stored = {name: getattr(test, name) for name in TestInput.model_fields if name != "vin"}
    return stored | {"vin": vin_of(session, test)}


def correct(workspace: Workspace, test_id: UUID, given: TestInput | None, reason: str) -> UUID:
    """Supersede a test by the corrected one or, with None, withdraw it."""
    with workspace.write("Correct an emission test") as session:
        old = get(session, EmissionTest, test_id)
        if latest(session, test_id).id != test_id:
            raise CannotDo("This test has been corrected meanwhile. Look at it again.")
        new = given or TestInput(**values_of(session, old))
        if vin := vehicles.typed_vin(new.vin):
            vehicles.find_or_add(session, vin)
        link = {"supersedes_id": test_id, "reason": reason, "withdrawn": given is None}
        return add(session, _record(session, new, origin=old.origin, **link)).id


def latest(session: Session, test_id: UUID) -> EmissionTest:
    """The test as it stands after all corrections. It may be withdrawn."""
    test = get(session, EmissionTest, test_id)
    newest_first = select(EmissionTest).order_by(EmissionTest.created_at.desc(), EmissionTest.id)
    while later := session.scalars(newest_first.filter_by(supersedes_id=test.id)).first():
        test = later
    return test


def in_force() -> ColumnElement[bool]:
    return records.current(EmissionTest) & ~EmissionTest.withdrawn


def rows(
    session: Session, *conditions: ColumnElement[bool], offset: int = 0, limit: int | None = None
) -> list[TestRow]:
    """Newest first."""
    t = EmissionTest
    columns = (t.test, t.purpose, t.fuel, t.tested_on, t.laboratory, t.results)
    query = select(t.id, Vehicle.vin, VehicleType.name, *columns).select_from(t)
    query = query.outerjoin(Vehicle).outerjoin(VehicleType).where(in_force(), *conditions)
    query = query.order_by(t.tested_on.desc().nulls_last(), t.id.desc()).offset(offset).limit(limit)
    return [TestRow(*row) for row in session.execute(query)]


def search(
    workspace: Workspace, text: str = "", offset: int = 0, limit: int = 200
) -> list[TestRow]:
    with workspace.read() as session:
        found = [_holding(workspace, session, text.strip())] if text.strip() else []
        return rows(session, *found, offset=offset, limit=limit)


def _holding(workspace: Workspace, session: Session, text: str) -> ColumnElement[bool]:
    t = EmissionTest
    vin = vehicles.vin_holds(workspace, session, text)
    name, lab = (c.icontains(text, autoescape=True) for c in (VehicleType.name, t.laboratory))
    ways = [(t.vehicle_id, Vehicle.id, vin), (t.type_id, VehicleType.id, name)]
    laboratories = text_search.distinct(workspace, session, t.laboratory)
    if any(text.lower() in laboratory.lower() for laboratory in laboratories):
        ways.append((t.id, t.id, lab))
    by_key = []
    for column, key, condition in ways:
        if (keys := records.few(session, select(key).where(condition))) is None:
            return or_(vin, name, lab)
        if keys:
            by_key.append(column.in_(keys))
    return or_(false(), *by_key)


def of_vehicle(workspace: Workspace, vehicle_id: UUID) -> list[TestRow]:
    with workspace.read() as session:
        return rows(session, EmissionTest.vehicle_id == vehicle_id)


def specification(vehicle_type: VehicleType, on: date | None = None) -> dict[str, Any]:
    """The type as the rules on limits take it."""
    keys = ("series", "category", "reference_mass_kg", "max_mass_kg", "engine", "direct_injection")
    given = {key: getattr(vehicle_type, key) for key in (*keys, "pn_limit", "limit_row")}
    if vehicle_type.series == "07":
        given["obd_thresholds"] = vehicle_type.obd_thresholds
    return given | {"on": on.isoformat() if on else None}


def limits_for(
    workspace: Workspace, vehicle_type: VehicleType, test: str = "I", on: date | None = None
) -> Finding:
    """Its values are `limits` and, for Type I, the assigned `deterioration_factors`."""
    return workspace.apply("limits", specification(vehicle_type, on) | {"test": test})


def save_calculation(
    workspace: Workspace, test_id: UUID, rule: str, inputs: dict[str, Any]
) -> UUID:
    """`inputs` is plain JSON."""
    finding = workspace.apply(rule, inputs).to_json()
    with workspace.write("Save a calculation") as session:
        test = get(session, EmissionTest, test_id)
        record = Calculation(
            test_id=test.id, inputs=inputs, finding=finding, app_version=__version__
        )
        return add(session, record).id
