"""Creating, editing and finding families and their vehicle types."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal
from uuid import UUID

from pydantic import Field, field_validator
from sqlalchemy import func, or_, select
from sqlalchemy.orm import Session

from core.errors import InvalidInput
from core.rules import monitors
from core.rules.finding import Finding
from core.rules.inputs import Input, field
from core.rules.quantities import Pollutant
from core.store.base import add, get, natural_id
from core.store.families import Family, Manufacturer, VehicleType
from core.workflows import approval_standing, periods, records
from core.workflows.workspace import Workspace

_Factor = Annotated[float, Field(gt=0, le=100)]


class FamilyInput(Input):
    name: str = field("Name", min_length=1, max_length=200)
    manufacturer: str = field("Manufacturer", min_length=1, max_length=200)
    kind: Literal["obd", "in-service", "both"] = field("Kind of family", "obd")
    regulation: Literal["R83", "R49"] = field("Regulation", "R83")
    regime: Literal["full", "relaxed"] = field(
        "IUPR regime", "full", hint="Once a type is approved, the granted characters decide."
    )
    first_sale: date | None = field("First sale", None)
    single_country: bool = field("Sold in one country only", False)
    declared_monitors: list[str] = field(
        "Declared monitors", [], hint="With none ticked, every monitor that has run is judged."
    )
    relaxed_monitors: list[str] = field("Certified to the relaxed minimum (7.1.5)", [])

    @field_validator("declared_monitors", "relaxed_monitors")
    @classmethod
    def _known(cls, names: list[str]) -> list[str]:
        if unknown := [name for name in names if not monitors.is_known(name)]:
            raise ValueError(f"Unknown monitor {unknown[0]!r}")
        return list(dict.fromkeys(names))


class TypeInput(Input):
    name: str = field("Name", min_length=1, max_length=200)
    registrations: int = field("Registrations", unit="vehicles", ge=0, le=100_000_000)
    vin_prefixes: list[str] = field(
        "VIN prefixes", [], hint="They suggest this type when a car is read; ? is any character."
    )
    category: Literal["M1", "M2", "M3", "N1", "N2", "N3"] = field("Category", "M1")
    reference_mass_kg: float = field("Reference mass", unit="kg", ge=100, le=100_000)
    max_mass_kg: float | None = field("Maximum mass", None, unit="kg", ge=100, le=100_000)
    engine: Literal["PI", "CI"] = field("Engine", "PI")
    direct_injection: bool = field("Direct injection", False)
    hybrid: bool = field("Hybrid", False)
    series: Literal["07", "06", "05", "03"] = field("Series of amendments", "07")
    limit_row: Literal["A", "B"] | None = field("Row of limits (05 series)", None)
    reference_fuel: Literal["E10", "E5", "B7", "B5", "LPG", "NG", "E85"] = field("Reference fuel")
    second_fuel: Literal["LPG", "NG", "hydrogen", "E85", "biodiesel"] | None = field(
        "Second fuel (bi- or flex-fuel)", None
    )
    pn_limit: Literal["final", "preliminary"] = field("Particle number limit", "final")
    obd_thresholds: Literal["final", "preliminary", "interim"] = field("OBD thresholds", "final")
    iupr: bool = field("Approved with IUPR", True)
    tested_before: bool = field("Sampled in a period that this workspace does not hold", False)
    extended_on: date | None = field("Approval last extended", None)
    calibration_ids: list[str] = field("Approved calibration ids", [])
    cvns: list[str] = field("Approved CVNs", [])
    deterioration_factors: dict[Pollutant, _Factor] = field(
        "Measured deterioration factors", {}, hint="With none, the assigned ones apply."
    )
    ki: dict[Pollutant, _Factor] = field("Ki, for periodic regeneration", {})

    @field_validator("vin_prefixes")
    @classmethod
    def _prefixes(cls, given: list[str]) -> list[str]:
        return _codes(given, "[A-Z0-9?-]{3,17}", "3 to 17 letters, digits or ?")

    @field_validator("cvns")
    @classmethod
    def _cvns(cls, given: list[str]) -> list[str]:
        return _codes(given, "[0-9A-F]{8}", "8 hexadecimal digits")


def _codes(given: list[str], pattern: str, form: str) -> list[str]:
    codes = ["".join(text.upper().split()) for text in given]
    if wrong := [code for code in codes if not re.fullmatch(pattern, code)]:
        raise ValueError(f"{wrong[0]!r} is not {form}")
    return list(dict.fromkeys(codes))


@dataclass(frozen=True)
class FamilyRow:
    id: UUID
    name: str
    manufacturer: str
    kind: str
    regulation: str


@dataclass(frozen=True)
class TypeView:
    record: VehicleType
    character: Finding | None  # None where the approval has no character
    granted: str | None = None  # the character in the approval register

    @property
    def values(self) -> dict[str, Any]:
        return {name: getattr(self.record, name) for name in TypeInput.model_fields}


@dataclass(frozen=True)
class FamilyView:
    record: Family
    manufacturer: str
    types: list[TypeView]

    @property
    def values(self) -> dict[str, Any]:
        own = (name for name in FamilyInput.model_fields if name != "manufacturer")
        return {n: getattr(self.record, n) for n in own} | {"manufacturer": self.manufacturer}


def _manufacturer_id(name: str) -> UUID:
    return natural_id("manufacturer", " ".join(name.casefold().split()))


def put_family(
    session: Session,
    given: FamilyInput,
    family_id: UUID | None = None,
    before: Mapping[str, Any] | None = None,
) -> UUID:
    others = select(Family.id).where(func.lower(Family.name) == func.lower(given.name))
    if session.scalar(others.where(Family.id != family_id)):
        raise InvalidInput({"name": "There is a family of this name already."})
    if given.regulation == "R83" and any(map(monitors.is_spn, given.declared_monitors)):
        raise InvalidInput({"declared_monitors": "Monitors with an SPN belong to R49."})
    moved = family_id and given.regulation != get(session, Family, family_id).regulation
    if family_id and moved and periods.types_of(session, family_id):
        raise InvalidInput({"regulation": "This cannot change once the family has types."})
    maker = _manufacturer_id(given.manufacturer)
    if not session.get(Manufacturer, maker):
        add(session, Manufacturer(id=maker, name=given.manufacturer))
    values = given.model_dump(exclude={"manufacturer"}) | {"manufacturer_id": maker}
    if family_id is None:
        return add(session, Family(**values)).id
    if before is not None:
        before = {**before, "manufacturer_id": _manufacturer_id(before["manufacturer"])}
    records.edit(get(session, Family, family_id), values, before)
    return family_id


def save_family(
    workspace: Workspace,
    given: FamilyInput,
    family_id: UUID | None = None,
    before: Mapping[str, Any] | None = None,
) -> UUID:
    with workspace.write("Save a family") as session:
        saved = put_family(session, given, family_id, before)
        periods.follow_types(workspace, session, saved)
        return saved


def character(workspace: Workspace, family: Family, vehicle_type: VehicleType) -> Finding | None:
    if family.regulation != "R83" or vehicle_type.series not in ("06", "07"):
        return None
    keys = ("series", "category", "reference_mass_kg", "engine", "direct_injection")
    keys_of_level = ("reference_fuel", "pn_limit", "obd_thresholds")
    inputs = {key: getattr(vehicle_type, key) for key in (*keys, *keys_of_level)}
    return workspace.apply("approval-character", inputs)


def put_type(
    workspace: Workspace,
    session: Session,
    family_id: UUID,
    given: TypeInput,
    type_id: UUID | None = None,
    before: Mapping[str, Any] | None = None,
) -> UUID:
    others = periods.types_of(session, family_id)
    if any(t.name.casefold() == given.name.casefold() and t.id != type_id for t in others):
        raise InvalidInput({"name": "This family has a type of this name already."})
    if type_id is None:
        record = add(session, VehicleType(family_id=family_id, **given.model_dump()))
    else:
        record = get(session, VehicleType, type_id)
        records.edit(record, given.model_dump(), before)
    # This refuses what the regulation does not know, such as positive ignition on B7.
    character(workspace, get(session, Family, family_id), record)
    periods.follow_types(workspace, session, family_id)
    return record.id


def save_type(
    workspace: Workspace,
    family_id: UUID,
    given: TypeInput,
    type_id: UUID | None = None,
    before: Mapping[str, Any] | None = None,
) -> UUID:
    with workspace.write("Save a vehicle type") as session:
        return put_type(workspace, session, family_id, given, type_id, before)


def search(
    workspace: Workspace, text: str = "", offset: int = 0, limit: int | None = None
) -> list[FamilyRow]:
    query = select(Family.id, Family.name, Manufacturer.name, Family.kind, Family.regulation)
    query = query.join(Manufacturer).order_by(Family.name, Family.id).offset(offset).limit(limit)
    if part := text.strip():
        own, maker = (n.icontains(part, autoescape=True) for n in (Family.name, Manufacturer.name))
        makers = select(Manufacturer.id).where(maker).correlate(None)
        query = query.where(or_(own, Family.manufacturer_id.in_(makers)))
    with workspace.read() as session:
        return [FamilyRow(*row) for row in session.execute(query)]


def load(workspace: Workspace, family_id: UUID) -> FamilyView:
    with workspace.read() as session:
        family = get(session, Family, family_id)
        maker = get(session, Manufacturer, family.manufacturer_id)
        types = periods.types_of(session, family_id)
        granted = approval_standing.characters(session, family_id)
    views = [TypeView(t, character(workspace, family, t), granted.get(t.id)) for t in types]
    return FamilyView(family, maker.name, views)
