"""R49: how the dilution system is set, and whether it recovers a known mass."""

from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.laboratory.analysers import SUBJECT
from core.rules.laboratory.checks import Checks, deviation_pct
from core.rules.laboratory.measured import kelvin, shown
from core.rules.law import Law
from core.rules.registry import rule

CLAUSE = "R49 Annex 4B 9.4.2"
CVS_CLAUSE = "R49 Annex 4B 9.5.5"


def _seconds(title: str) -> Any:
    return field(title, None, unit="s", ge=0, le=1000)


class System(Input):
    system: Literal["partial-flow", "full-flow"] = field("System")
    no_condensation: bool | None = field("Free of condensation", None)
    filter_temperature_k: Decimal | None = kelvin("Diluted exhaust at the filter", None)
    diluent_temperature_k: Decimal | None = kelvin("Diluent at the tunnel entrance", None)
    minimum_dilution_ratio: Decimal | None = field("Minimum dilution ratio", None, ge=1, le=1000)
    residence_time_s: Decimal | None = _seconds("Overall residence time")
    secondary_dilution: bool = field("There is a secondary dilution stage", False)
    primary_dilution_ratio: Decimal | None = field(
        "Ratio of the primary stage", None, ge=1, le=1000
    )
    secondary_residence_time_s: Decimal | None = _seconds("Secondary residence time")


class Injection(Input):
    gas: Literal["propane", "other"] = field("Gas", "propane")
    injected_g: Decimal = field("Mass injected", unit="g", gt=0, le=10**5)
    concentration_ppm: Decimal = field(
        "Concentration less background", unit="ppm", hint="For propane, as C1.", ge=0, le=10**5
    )
    diluted_exhaust_kg: Decimal = field("Mass of diluted exhaust", unit="kg", gt=0, le=10**6)
    u: Decimal | None = field("Factor u of another gas", None, gt=0, le=0.01)


@rule("dilution-system", title="Dilution system", clause=CLAUSE, subject=SUBJECT)
def dilution_system(given: System, law: Law) -> Finding:
    """Condensation, temperatures, dilution ratios and residence times of a system that samples
    particulates. Outcomes: pass, fail, and incomplete if a value is not given.

    Reading: the ends of each range are allowed, and temperatures are compared in kelvin, as the
    text gives them first. With one stage, the minimum ratio is also that of the primary stage.
    """
    secondary = given.secondary_dilution or given.secondary_residence_time_s is not None
    primary = given.primary_dilution_ratio
    if primary is None and not secondary:
        primary = given.minimum_dilution_ratio
    ranges = [
        ("Temperature at the filter", given.filter_temperature_k, "K", "filter_temperature"),
        ("Temperature of the diluent", given.diluent_temperature_k, "K", "diluent_temperature"),
        ("Minimum dilution ratio", given.minimum_dilution_ratio, "", "ratio"),
        ("Primary dilution ratio", primary, "", "primary_ratio"),
        ("Residence time", given.residence_time_s, "s", f"residence.{given.system}"),
    ]
    if secondary and given.system == "full-flow":
        seconds = given.secondary_residence_time_s
        ranges.append(("Secondary residence time", seconds, "s", "residence.secondary"))
    checks = Checks(law)
    checks.confirmed("Free of condensation", given.no_condensation, f"{CLAUSE}(a)")
    for title, value, unit, key in ranges:
        checks.in_range(title, value, unit, f"r49.dilution.{key}")
    return checks.finding()


@rule("cvs-check", title="CVS propane check", clause=CVS_CLAUSE, subject=SUBJECT)
def cvs_check(given: Injection, law: Law) -> Finding:
    """Whether the sampling and analytical systems recover a known mass of gas: u times the
    concentration times the mass of diluted exhaust. The rulebook has u for propane; for another
    gas, enter it. Outcomes: pass and fail.
    """
    if (given.gas == "propane") != (given.u is None):
        raise InvalidInput({"u": "Enter this for another gas, and leave it empty for propane"})
    u = law.number("r49.cvs.propane_u") if given.u is None else Fraction(given.u)
    recovered = u * Fraction(given.concentration_ppm) * Fraction(given.diluted_exhaust_kg)
    error = deviation_pct(recovered, given.injected_g)
    checks = Checks(law)
    checks.either_way("Recovery error", error, "%", "r49.cvs.tolerance")
    text = f"With u = {shown(u)}, {shown(recovered)} g of {shown(given.injected_g)} g are found."
    return checks.finding({"recovered_g": recovered, "error_pct": error}, Reason(CVS_CLAUSE, text))
