"""Vehicles, known by their VIN."""

import re
from dataclasses import dataclass
from uuid import UUID

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from can_interface.readout import identifies_vehicle, is_standard_vin
from core.errors import InvalidInput
from core.store.base import add, get, natural_id
from core.store.vehicles import Vehicle
from core.workflows import text_search
from core.workflows.workspace import Workspace


@dataclass(frozen=True)
class VehicleRow:
    id: UUID
    vin: str | None


def _squeezed(text: str) -> str:
    return re.sub(r"[\s\u200b\ufeff]", "", text).upper()


def typed_vin(text: str, field: str = "vin") -> str | None:
    """A VIN or chassis number as people type or scan it; None if blank."""
    vin = _squeezed(text)
    if not vin:
        return None
    if is_standard_vin(vin.replace("-", "")):
        return vin.replace("-", "")
    if len(vin) == 18 and is_standard_vin(vin[1:]):
        problem = f"Barcodes can add a letter in front. If the VIN is {vin[1:]}, enter that."
    elif len(vin) == 17 and re.search("[IOQ]", vin):
        problem = "A VIN has no I, O or Q. Is it a 1 or a 0?"
    elif len(vin) > 14 or not identifies_vehicle(vin):
        # A chassis number is shorter; anything near 17 is a VIN with a slip in it.
        problem = f"A VIN has 17 letters and digits; {vin[:20]!r} ({len(vin)}) is none."
    else:
        return vin
    raise InvalidInput({field: problem})


def find_or_add(session: Session, vin: str | None) -> Vehicle:
    if vin is None:
        return add(session, Vehicle(vin=None))
    key = natural_id("vehicle", vin)
    return session.get(Vehicle, key) or add(session, Vehicle(id=key, vin=vin))


def vin_holds(workspace: Workspace, session: Session, text: str) -> ColumnElement[bool]:
    part = _squeezed(text)
    vins = text_search.holding(workspace, session, Vehicle.vin, part)
    return Vehicle.vin.contains(part, autoescape=True) if vins is None else Vehicle.vin.in_(vins)


def search(workspace: Workspace, text: str, offset: int = 0, limit: int = 200) -> list[VehicleRow]:
    """Vehicles whose VIN holds the text anywhere."""
    query = select(Vehicle.id, Vehicle.vin).order_by(Vehicle.vin.nulls_first(), Vehicle.id)
    with workspace.read() as session:
        if _squeezed(text):
            query = query.where(vin_holds(workspace, session, text))
        return [VehicleRow(*row) for row in session.execute(query.offset(offset).limit(limit))]


def vin_of(workspace: Workspace, vehicle_id: UUID) -> str | None:
    with workspace.read() as session:
        return get(session, Vehicle, vehicle_id).vin
