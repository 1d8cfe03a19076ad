"""Families, their types and registrations: one row a type. A blank cell changes nothing."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal, get_args, get_origin

from sqlalchemy.orm import Session

from core.errors import InvalidInput
from core.rules.inputs import Input, parse
from core.store.families import Family, Manufacturer, VehicleType
from core.workflows import families, periods
from core.workflows.families import FamilyInput, TypeInput
from core.workflows.imports.cells import Entry
from core.workflows.imports.model import Form, Options, Preview, Target
from core.workflows.workspace import Workspace

_FORMS: dict[Any, Form] = {
    str: "text",
    bool: "yes-no",
    int: "whole",
    float: "number",
    date: "date",
    list[str]: "list",
}
_NAMES = {
    "manufacturer": "make|manufacturer name",
    "registrations": "registered( vehicles)?|(number of )?registrations|sales",
    "vin_prefixes": "vin prefix",
    "category": "vehicle category",
    "reference_fuel": "fuel",
}
_CONSEQUENTIAL = ("category", "engine", "series", "direct_injection")


def _targets(model: type[Input]) -> Iterable[Target]:
    for key, info in model.model_fields.items():
        kind = info.annotation
        kind = get_args(kind)[0] if type(None) in get_args(kind) else kind
        title, names = info.title or key, _NAMES.get(key, "")
        if get_origin(kind) is Literal:
            yield Target(key, title, "choice", names, choices=get_args(kind))
        elif key != "name" and kind in _FORMS:
            factors = {"kg": Decimal(1)} if key.endswith("_kg") else {}
            yield Target(key, title, _FORMS[kind], names, factors)


TARGETS = [
    Target("family", "Family", names="(obd |iupr )?family( name)?"),
    *_targets(FamilyInput),
    Target("type", "Vehicle type", names="(vehicle )?type name"),
    *_targets(TypeInput),
]
# The row, and what it says of the family and of the type.
_Record = tuple[int, dict[str, Any], dict[str, Any]]


def _part(model: type[Input], name: str, entry: Entry) -> dict[str, Any]:
    own = {key: value for key, value in entry.values.items() if key in model.model_fields}
    return own | {"name": entry.values[name]}


def _stored(session: Session, family: str, name: str) -> tuple[Family | None, VehicleType | None]:
    found = next((f for f in session.query(Family) if f.name.casefold() == family.casefold()), None)
    types = periods.types_of(session, found.id) if found else []
    return found, next((t for t in types if t.name.casefold() == name.casefold()), None)


def _before(session: Session, record: Family | VehicleType | None) -> dict[str, Any]:
    if isinstance(record, Family):
        maker = session.get_one(Manufacturer, record.manufacturer_id)
        return families.FamilyView(record, maker.name, []).values
    return families.TypeView(record, None).values if record else {}


def _merged(before: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Names keep the letter case in which they are stored."""
    same = (
        k
        for k in ("name", "manufacturer")
        if before.get(k, "").casefold() == given.get(k, "").casefold()
    )
    return before | given | {key: before[key] for key in same if key in before}


def _check_row(
    workspace: Workspace | None, family: dict[str, Any], own: dict[str, Any], view: Preview
) -> None:
    old_family: dict[str, Any] = {}
    old_type: dict[str, Any] = {}
    if workspace:
        with workspace.read() as session:
            stored = _stored(session, family["name"], own["name"])
            old_family, old_type = (_before(session, record) for record in stored)
    whole_family = parse(FamilyInput, old_family | family)
    whole_type = parse(TypeInput, old_type | own)
    for key in () if old_type else _CONSEQUENTIAL:
        if key not in own:
            info = TypeInput.model_fields[key]
            view.note(f"{info.title}: new types that do not give it get {info.default}.")
    if workspace:
        regulation = Family(regulation=whole_family.regulation)
        families.character(workspace, regulation, VehicleType(**whole_type.model_dump()))


def check(
    workspace: Workspace | None, entries: Iterable[Entry], options: Options, view: Preview
) -> list[_Record]:
    said: dict[str, dict[str, Any]] = {}
    rows: dict[tuple[str, str], int] = {}
    records = []
    for entry in entries:
        if not entry.values:
            view.skipped += 1
        elif missing := [key for key in ("family", "type") if key not in entry.values]:
            view.fault(entry.row, missing[0], f"The name of the {missing[0]} is missing.")
        elif entry.below_detection:
            view.fault(entry.row, entry.below_detection[0], "Give the number itself, without <.")
        else:
            given, own = _part(FamilyInput, "family", entry), _part(TypeInput, "type", entry)
            names = (given["name"].casefold(), own["name"].casefold())
            family = said.setdefault(names[0], {})
            for key, value in given.items():
                if str(family.setdefault(key, value)).casefold() != str(value).casefold():
                    view.fault(entry.row, key, f"An earlier row gives this family {family[key]}.")
            if rows.setdefault(names, entry.row) != entry.row:
                view.fault(entry.row, "type", f"This type is in row {rows[names]} already.")
            records.append((entry.row, family, own))
            plain = {k: str(v) if isinstance(v, date) else v for k, v in entry.values.items()}
            view.rows.append(plain)
    titles = {target.key: target.title for target in TARGETS}
    for row, family, own in records:
        try:
            _check_row(workspace, family, own, view)
        except InvalidInput as error:
            for key, why in error.problems.items():
                view.fault(row, key, f"{titles.get(key, key)}: {why}")
    return records


def _put(
    workspace: Workspace, session: Session, given: dict[str, Any], own: dict[str, Any]
) -> bool:
    family, vehicle_type = _stored(session, given["name"], own["name"])
    before = _before(session, family), _before(session, vehicle_type)
    new_family = parse(FamilyInput, _merged(before[0], given))
    new_type = parse(TypeInput, _merged(before[1], own))
    if (new_family.model_dump(), new_type.model_dump()) == before:
        return False
    family_id = families.put_family(session, new_family, family.id if family else None)
    type_id = vehicle_type.id if vehicle_type else None
    families.put_type(workspace, session, family_id, new_type, type_id)
    return True


def add(workspace: Workspace, session: Session, batch: Sequence[_Record], origin: str) -> int:
    changed = 0
    for row, family, own in batch:
        try:
            changed += _put(workspace, session, family, own)
        except InvalidInput as error:
            raise InvalidInput({f"row {row}": str(error)}) from None
    return changed
