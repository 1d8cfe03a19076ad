"""A reference fuel's certificate against its specification."""

from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from core.errors import InvalidInput
from core.rules.approval_tests.common import SUBJECT, shown, worst
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule


def _parameter(title: str, unit: str, most: int, least: int = 0) -> Any:
    return field(title, None, unit=unit, ge=least, le=most)


class Certificate(Input):
    fuel: Literal["E10", "B7", "E10-VI"] = field("Reference fuel", hint="E10-VI is for Type VI.")
    octane_corrected: bool = field("RON and MON are already corrected", False)
    ron: Decimal | None = _parameter("Research octane number, RON", "", 200)
    mon: Decimal | None = _parameter("Motor octane number, MON", "", 200)
    cetane_index: Decimal | None = _parameter("Cetane index", "", 200)
    cetane_number: Decimal | None = _parameter("Cetane number", "", 200)
    density: Decimal | None = _parameter("Density at 15 °C", "kg/m³", 2000, least=100)
    vapour_pressure: Decimal | None = _parameter("Vapour pressure (DVPE)", "kPa", 500)
    water_pct: Decimal | None = _parameter("Water in petrol", "% m/m", 100)
    water_mg_kg: Decimal | None = _parameter("Water in diesel", "mg/kg", 10**6)
    clear_and_bright: bool | None = field("Clear and bright at -7 °C", None)
    evaporated_70: Decimal | None = _parameter("Evaporated at 70 °C", "% v/v", 100)
    evaporated_100: Decimal | None = _parameter("Evaporated at 100 °C", "% v/v", 100)
    evaporated_150: Decimal | None = _parameter("Evaporated at 150 °C", "% v/v", 100)
    distillation_50: Decimal | None = _parameter("Distillation, 50 % point", "°C", 1000)
    distillation_95: Decimal | None = _parameter("Distillation, 95 % point", "°C", 1000)
    final_boiling_point: Decimal | None = _parameter("Final boiling point", "°C", 1000)
    residue: Decimal | None = _parameter("Residue", "% v/v", 100)
    flash_point: Decimal | None = _parameter("Flash point", "°C", 1000, least=-100)
    cloud_point: Decimal | None = _parameter("Cloud point", "°C", 100, least=-100)
    viscosity: Decimal | None = _parameter("Viscosity at 40 °C", "mm²/s", 1000)
    olefins: Decimal | None = _parameter("Olefins", "% v/v", 100)
    aromatics: Decimal | None = _parameter("Aromatics", "% v/v", 100)
    benzene: Decimal | None = _parameter("Benzene", "% v/v", 100)
    saturates: Decimal | None = _parameter("Saturates", "% v/v", 100)
    polycyclic_aromatics: Decimal | None = _parameter("Polycyclic aromatics", "% m/m", 100)
    carbon_hydrogen_ratio: Decimal | None = _parameter("Carbon/hydrogen ratio", "", 1000)
    carbon_oxygen_ratio: Decimal | None = _parameter("Carbon/oxygen ratio", "", 10**6)
    induction_period: Decimal | None = _parameter("Induction period", "min", 10**6)
    oxygen: Decimal | None = _parameter("Oxygen", "% m/m", 100)
    gum: Decimal | None = _parameter("Solvent washed gum", "mg/100 ml", 10**5)
    sulphur: Decimal | None = _parameter("Sulphur", "mg/kg", 10**6)
    copper_corrosion: int | None = field("Copper corrosion", None, unit="class", ge=1, le=4)
    lead: Decimal | None = _parameter("Lead", "mg/l", 10**6)
    phosphorus: Decimal | None = _parameter("Phosphorus", "mg/l", 10**6)
    ethanol: Decimal | None = _parameter("Ethanol", "% v/v", 100)
    carbon_residue: Decimal | None = _parameter("Conradson carbon residue", "% m/m", 100)
    ash: Decimal | None = _parameter("Ash", "% m/m", 100)
    contamination: Decimal | None = _parameter("Total contamination", "mg/kg", 10**6)
    acid_number: Decimal | None = _parameter("Acid number", "mg KOH/g", 1000)
    lubricity: Decimal | None = _parameter("Lubricity (HFRR at 60 °C)", "µm", 10**4)
    oxidation_stability: Decimal | None = _parameter("Oxidation stability at 110 °C", "h", 10**4)
    fame: Decimal | None = _parameter("FAME", "% v/v", 100)


@rule(
    "fuel-certificate", title="Reference fuel certificate", clause="R83 Annex 10", subject=SUBJECT
)
def certificate(given: Certificate, law: Law) -> Finding:
    """A certificate against the specification of E10, B7 or the E10 for Type VI. The octane
    correction is subtracted from RON and MON unless the certificate has done so. Outcomes: pass,
    fail, and incomplete while a parameter is missing, even one that need only be reported.

    Reading: the bounds belong to the range and are applied as printed; a dispute over precision
    is settled under ISO 4259. The Type VI table prints no unit for water: it is % m/m.
    """
    table, clause = law.value(f"fuel.{given.fuel}"), law.clause(f"fuel.{given.fuel}")
    stated = given.model_dump(exclude={"fuel", "octane_corrected"}, exclude_none=True)
    if foreign := [name for name in stated if name not in table]:
        raise InvalidInput(dict.fromkeys(foreign, f"This is not a parameter of {given.fuel}"))
    notes = []
    octanes = [name for name in ("ron", "mon") if name in stated]
    if octanes and not given.octane_corrected:
        correction = law.number("fuel.octane_correction")
        stated |= {name: Fraction(stated[name]) - correction for name in octanes}
        notes.append(f"{shown(correction)} was subtracted from the octane numbers.")
    lines, faults, missing = {}, [], []
    for name, bounds in table.items():
        value, title = stated.get(name), Certificate.model_fields[name].title
        outcome = "pass"
        if value is None:
            outcome = "incomplete"
            missing.append(str(title))
        elif fault := _fault(value, bounds):
            outcome = "fail"
            faults.append(f"{title}: {fault}.")
        lines[name] = {
            "value": value,
            "min": bounds.get("min"),
            "max": bounds.get("max"),
            "outcome": outcome,
        }
    if missing:
        faults.append(f"Not stated: {'; '.join(missing)}.")
    texts = (faults or [f"All {len(table)} parameters meet the specification."]) + notes
    verdict = worst(line["outcome"] for line in lines.values())
    return Finding.of(verdict, {"parameters": lines}, [Reason(clause, text) for text in texts])


def _fault(value: Any, bounds: dict[str, Any]) -> str | None:
    if value is False:
        return "no"
    if value < bounds.get("min", value):
        return f"{shown(value)} is below the minimum of {bounds['min']}"
    if value > bounds.get("max", value):
        return f"{shown(value)} is above the maximum of {bounds['max']}"
    return None
