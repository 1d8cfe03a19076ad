"""A laboratory's table of emission results."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from statistics import median
from typing import Any, get_args
from uuid import UUID

from sqlalchemy.orm import Session

from core.errors import InvalidInput
from core.rules.inputs import parse
from core.rules.quantities import OBSERVED, TITLES, UNITS, Purpose, Test
from core.workflows import emissions, inspection, vehicles
from core.workflows.imports.cells import Entry, Keys, choose
from core.workflows.imports.headers import COUNT, DISTANCE, MASS
from core.workflows.imports.model import Options, Preview, Question, Target
from core.workflows.workspace import Workspace

VIN = Target(
    "vin",
    "VIN",
    names="(vehicle |n |no |numero )?vin( (no|nr|number|code))?|fin( vin)?|vin fin"
    "|vehicle identification (no|number)( vin)?|chassis( (no|number))?"
    "|(fahrgestell|fahrzeug ident(ifizierungs|ifikations)?) (nummer|nr)( fin)?"
    "|((numero|no|n) (de |di )?)?(bastidor|chassis|telaio)( vin)?"
    "|(numero|no|n) d identification( du vehicule)?( vin)?",
)
_NAMES = {
    "co": "(carbon monoxide|kohlen(stoff)?monoxid|monox[yi]d[eo] carbon[eo])( co)?",
    "thc": "hc|hct|total hc|(total |gesamt)?(hydrocarbons|kohlenwasserstoffe|hydrocarbures"
    "|hidrocarburos)( totaux| totales)?( t?hc)?",
    "nmhc": "non methane hydrocarbons( nmhc)?|hcnm|nichtmethan kohlenwasserstoffe( nmhc)?",
    "nox": "no x|(nitrogen oxides|oxides nitrogen|stick(stoff)?oxide?|oxydes azote"
    "|oxidos nitrogeno)( nox)?",
    "thc_nox": "(t?hc|hct) (and |plus |und |et |y )?nox|nox t?hc",
    "pm": "(particulates?( matter)?|particles?|partikel(masse)?|particul[ae]s)( pm)?",
    "pn": "((particle|particulate)s? (number|count)|number particles|partikel (an)?zahl"
    "|(nombre|numero) particul[ae]s)( pn)?|particles|particulates|partikel|particul[ae]s"
    "|s?pn( 23)?",
    "co_idle": "idle co",
    "co_high_idle": "high idle co",
    "lambda_high_idle": "lambda",
    "evaporative": "evap(orative)?( (hc|emissions))?",
}
_FACTORS = {"mg/km": MASS, "#/km": COUNT, "km": DISTANCE, "": {}}
_ODOMETER = "odo|odometer reading|mileage|kilometerstand|laufleistung|kilometra[gj]e"
TARGETS = [
    VIN,
    Target(
        "tested_on",
        "Test date",
        "date",
        "date( (of test|tested|time))?|(test|testing|measurement) (day|date( time)?)|tested"
        "|(test|pruf|mess)?datum|datum der (prufung|messung)|pruftag"
        "|date (d|de l|du|de) (essai|test|mesure)|fecha( del?( la)? (ensayo|prueba))?",
    ),
    Target("test_type", "Test type", "choice", "type of test", choices=get_args(Test)),
    Target("purpose", "Purpose", "choice", "test purpose", choices=get_args(Purpose)),
    Target(
        "fuel",
        "Fuel",
        names="(test|reference) fuel|fuel type|kraftstoff(art)?|carburant|combustible",
    ),
    Target(
        "laboratory",
        "Laboratory",
        names="(test )?lab(oratory)?|(pruf)?labor|laborato(ire|rio)|prufstelle|technical service",
    ),
    Target("odometer_km", "Odometer", "whole", _ODOMETER, DISTANCE),
    *(
        Target(key, TITLES[key], "number", _NAMES.get(key, ""), _FACTORS.get(u, {u: Decimal(1)}))
        for key, u in UNITS.items()
    ),
    Target("passed", "Passed", "yes-no"),
    Target(
        "remark", "Remark", names="remarks|comments?|notes?|bemerkung(en)?|remarques?|observaciones"
    ),
]
# Our own bounds, not the regulation's: beyond them the unit or the decimal mark is wrong.
_PLAUSIBLE = dict.fromkeys(("thc", "nmhc", "nox", "thc_nox"), (0.0, 2e4))
_PLAUSIBLE |= {"co": (0, 1e5), "pm": (0, 2e3), "pn": (1e4, 1e16)}
# Possible, but more often grams under a header of milligrams, or the reverse.
_USUAL = dict.fromkeys(("thc", "nmhc", "nox", "thc_nox"), (0.1, 5e3)) | {"co": (1.5, 3e4)}
_FUELS = get_args(emissions.Fuel)
_STAND_IN = UUID(int=0)  # lets a row be checked while its type is an open question


def _test(entry: Entry, options: Options, view: Preview) -> dict[str, Any]:
    given = dict(entry.values)
    given["results"] = {key: given.pop(key) for key in UNITS if key in given}
    given["vin"] = vehicles.typed_vin(given.get("vin", "")) or ""
    given["test"] = given.pop("test_type", options.test)
    if named := given.get("fuel"):
        given["fuel"] = choose(named, _FUELS)
        if not given["fuel"]:
            given["remark"] = f"Fuel: {named}. {given.get('remark', '')}"
            view.note(f"A fuel other than {', '.join(_FUELS)} is kept in the test's remark.")
    implausible = {
        key: f"{value:g} {UNITS[key]} is implausible. Check the unit and the decimal mark."
        for key, value in given["results"].items()
        if value and key in _PLAUSIBLE and not _PLAUSIBLE[key][0] <= value <= _PLAUSIBLE[key][1]
    }
    if implausible:
        raise InvalidInput(implausible)
    usual = {"purpose": options.purpose, "fuel": options.fuel, "laboratory": options.laboratory}
    return usual | given | {"below_detection": sorted(entry.below_detection)}


def _place(
    given: dict[str, Any], types: list[inspection.TypeChoice], options: Options, view: Preview
) -> None:
    suggested = inspection.suggest_type(types, given["vin"]) if given["vin"] else None
    given["type_id"] = suggested.id if suggested else options.type_id
    if given["vin"] and not given["type_id"]:
        view.note("Where a VIN fits no type's prefix, the test has no type and so no limits.")
    elif suggested and options.type_id not in (None, suggested.id):
        view.note("Where a VIN fits another type's prefix, the test goes to that type.")
    elif not given["type_id"]:
        view.ask(Question("type_id", "Which vehicle type are the rows without a VIN of?", ()))
        given["type_id"] = _STAND_IN
    if not given["purpose"]:
        given["purpose"] = "in-service"
        if given["vin"]:
            view.note("Rows with a VIN and no purpose are taken as in-service tests.")
        else:
            asked = "What were the rows without a VIN tested for?"
            view.ask(Question("purpose", asked, get_args(Purpose)))


def _doubt_units(view: Preview) -> None:
    for key, (least, most) in _USUAL.items():
        values = [value for row in view.rows if (value := row["results"].get(key))]
        if values and not least <= (middle := median(values)) <= most:
            view.note(f"{TITLES[key]} is typically {middle:g} mg/km here. Check the column's unit.")


def _doubt_rows(unnamed: list[int], tests: list[emissions.TestInput], view: Preview) -> None:
    """Among vehicles, a row of bare results is often their limit or their mean."""
    if any(test.vin and test.tested_on for test in tests):
        for row in unnamed:
            text = "It has no VIN and no date. Add one, or delete the row if it is not a test."
            view.fault(row, "vin", text)
    elif unnamed and any(test.vin for test in tests):
        listed = ", ".join(map(str, unnamed[:20]))
        view.note(f"Rows without a VIN are read as tests: {listed}. Delete any limit or mean.")


def check(
    workspace: Workspace | None, entries: Iterable[Entry], options: Options, view: Preview
) -> list[tuple[UUID, emissions.TestInput]]:
    types = inspection.type_choices(workspace) if workspace else []
    if workspace and options.type_id not in (None, *(choice.id for choice in types)):
        raise InvalidInput({"type_id": "This workspace has no such vehicle type."})
    keys, records = Keys("imported test"), []
    unnamed: list[int] = []
    for entry in entries:
        observed = entry.values.get("test_type", options.test) in OBSERVED
        if not (entry.values.keys() & UNITS.keys() or (observed and "passed" in entry.values)):
            view.skipped += 1
            continue
        try:
            given = _test(entry, options, view)
            _place(given, types, options, view)
            test = parse(emissions.TestInput, given)
        except InvalidInput as error:
            for name, why in error.problems.items():
                view.fault(entry.row, name.removeprefix("results."), why)
            continue
        values = test.values
        if not test.vin and entry.values.keys() <= UNITS.keys():
            unnamed.append(entry.row)
        # What was measured, on what and when: other wording or options make no new test.
        measured = (sorted(values.items()), test.below_detection, test.passed)
        key = keys.of(test.vin or test.type_id, test.test, test.tested_on, *measured)
        records.append((key, test))
        view.rows.append(
            {"vin": test.vin or None, "date": test.tested_on and test.tested_on.isoformat()}
            | {"results": values, "below_detection": test.below_detection}
            | {"test": test.test, "fuel": test.fuel, "odometer_km": test.odometer_km}
            | {"laboratory": test.laboratory, "passed": test.passed}
        )
    _doubt_rows(unnamed, [test for _, test in records], view)
    _doubt_units(view)
    return records


def add(
    workspace: Workspace,
    session: Session,
    batch: Sequence[tuple[UUID, emissions.TestInput]],
    origin: str,
) -> int:
    return emissions.add_tests(session, batch, origin)
