"""A vehicle's limits in each type of test."""

from datetime import date
from fractions import Fraction
from typing import Any

from core.rules.approval_tests.common import SUBJECT
from core.rules.approval_tests.vehicle import VehicleSpec
from core.rules.finding import Finding, Reason
from core.rules.inputs import field
from core.rules.law import Law
from core.rules.quantities import Test, named
from core.rules.registry import rule
from core.rules.vehicle_class import CLASSES, class_index

CLAUSE = "R83 5.3.1.4"
_Chosen = tuple[dict[str, Any], list[Reason]]
_PI_ONLY = {"II": "limits.type2", "IV": "limits.type4", "VI": "limits.type6"}


class Question(VehicleSpec):
    test: Test = field("Test", "I")


class _Unknown(Exception):
    """No limit can be named. The arguments are those of a Reason."""


@rule("limits", title="Limits of a vehicle", clause=CLAUSE, subject=SUBJECT)
def limits(given: Question, law: Law) -> Finding:
    """The limits that apply to a vehicle in one type of test and, for Type I, the assigned
    deterioration factors. Masses are in mg/km, PN per km, Type II in % vol and Type IV in g/test.
    Outcomes: computed, and incomplete where no limit is known.

    Reading: the limits of Types II and VI and the OBD thresholds are those of the 06 and 07
    series, and are not applied to earlier ones.

    Reading: a car of the 05 series needs its maximum mass whenever that could change its limits.
    """
    return limits_of(given, given.test, law)


def limits_of(vehicle: VehicleSpec, test: Test, law: Law) -> Finding:
    """For other rules: the values are Fractions, and the first reason names the limits' clause."""
    values: dict[str, Any] = {"limits": {}} | ({"deterioration_factors": {}} if test == "I" else {})
    try:
        found, reasons = _choose(vehicle, test, law)
    except _Unknown as unknown:
        return Finding.of("incomplete", values, [Reason(*unknown.args)])
    if vehicle.engine == "PI" and not vehicle.direct_injection:
        found.pop("pm", None)
    values["limits"] = {name: Fraction(limit) for name, limit in found.items()}
    if test == "I":
        key = f"deterioration.{vehicle.series}.{vehicle.engine}"
        assigned = law.value(key) if key in law.rulebook.entries else {}
        values["deterioration_factors"] = {n: Fraction(assigned[n]) for n in found if n in assigned}
        if missing := [name for name in found if name not in assigned]:
            text = f"The rulebook assigns no deterioration factor for {named(missing)}."
            reasons.append(Reason("R83 5.3.6.2", text))
    return Finding.of("computed", values, reasons)


def _choose(vehicle: VehicleSpec, test: Test, law: Law) -> _Chosen:
    if test in ("I", "V"):
        return {"03": _series_03, "05": _series_05}.get(vehicle.series, _later)(vehicle, law)
    if test == "OBD":
        return _thresholds(vehicle, law)
    if test == "III":
        return {}, [Reason("R83 5.3.3", "Type III has no limit: no crankcase gas may escape.")]
    if vehicle.engine == "CI":
        raise _Unknown("R83 5.2 Table A", f"Type {test} does not apply to compression ignition.")
    entry = law.rulebook.entries[_PI_ONLY[test]]
    if vehicle.series not in entry.series:
        text = f"The rulebook has no Type {test} limits for the {vehicle.series} series."
        raise _Unknown(entry.clause, text)
    return _row(entry.key, law, _class(vehicle, law) if test == "VI" else None)


def _class(vehicle: VehicleSpec, law: Law) -> int:
    return class_index(vehicle.category, vehicle.reference_mass_kg, law)


def _row(key: str, law: Law, index: int | None = None) -> _Chosen:
    table, title = law.value(key), law.rulebook.entries[key].title
    if index is None:
        return table, [Reason(law.clause(key), f"{title}.")]
    return table[index], [Reason(law.clause(key), f"{title}: the row for {CLASSES[index]}.")]


def _series_03(vehicle: VehicleSpec, law: Law) -> _Chosen:
    if vehicle.category.startswith("N"):
        raise _Unknown(CLAUSE, "The rulebook has no limits for category N in the 03 series.")
    key = f"limits.03.{vehicle.engine}"
    found, reasons = _row(key, law)
    clause = law.clause(key)
    if vehicle.engine == "CI" and vehicle.direct_injection:
        last = date(**law.value("limits.03.direct_injection_until"))
        text = f"Direct-injection diesels have higher limits for THC + NOx and PM up to {last}"
        if vehicle.on is None:
            raise _Unknown(clause, f"{text}: enter the date.")
        if vehicle.on <= last:
            found |= law.value("limits.03.direct_injection")
        reasons.append(Reason(clause, f"{text}; the date given is {vehicle.on}."))
    text = "Footnote 5 to category M is not in the rulebook: check that it does not except the car."
    return found, [*reasons, Reason(clause, text)]


def _series_05(vehicle: VehicleSpec, law: Law) -> _Chosen:
    if vehicle.category == "N2":
        raise _Unknown(CLAUSE, "The rulebook has no limits for category N2 in the 05 series.")
    if vehicle.limit_row is None:
        raise _Unknown(CLAUSE, "The 05 series has two rows of limits: choose A or B.")
    index, notes = class_index("N1", vehicle.reference_mass_kg, law), []
    if index and vehicle.category != "N1":
        most = law.whole("limits.05.heavy_m_above")
        text = f"Category M above {most:,} kg maximum mass takes the N1 limits"
        if max(vehicle.max_mass_kg or 0, vehicle.reference_mass_kg) > most:
            notes.append(Reason(CLAUSE, f"{text}."))
        elif vehicle.max_mass_kg is None:
            raise _Unknown(CLAUSE, f"{text}: enter the maximum mass.")
        else:
            index = 0
    found, reasons = _row(f"limits.05.{vehicle.limit_row}.{vehicle.engine}", law, index)
    return found, reasons + notes


def _later(vehicle: VehicleSpec, law: Law) -> _Chosen:
    found, reasons = _row(f"limits.{vehicle.series}.{vehicle.engine}", law, _class(vehicle, law))
    if vehicle.engine == "CI":
        found["pn"] = law.number("limits.pn.final")
    elif vehicle.direct_injection and vehicle.series == "07":
        key = f"limits.pn.{vehicle.pn_limit}"
        found["pn"] = law.number(key)
        reasons.append(Reason(law.clause(key), f"The {vehicle.pn_limit} PN limit was chosen."))
    return found, reasons


def _thresholds(vehicle: VehicleSpec, law: Law) -> _Chosen:
    clause = "R83 Annex 11 3.3.2"
    level = vehicle.obd_thresholds if vehicle.series == "07" else vehicle.series
    if level is None:
        raise _Unknown(clause, "The 07 series has several levels of OBD thresholds: choose one.")
    key = f"limits.obd.{level}.{vehicle.engine}"
    if key in law.rulebook.entries:
        return _row(key, law, _class(vehicle, law))
    if level == "interim":
        raise _Unknown(clause, "Interim OBD thresholds do not exist for positive ignition.")
    raise _Unknown(clause, f"The rulebook has no OBD thresholds for the {level} series.")
