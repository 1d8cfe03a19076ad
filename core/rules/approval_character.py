"""The letters after an approval number that say which level a type meets."""

from datetime import date
from decimal import Decimal
from typing import Literal

from core.errors import InvalidInput
from core.rules.calendar import add_months
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule
from core.rules.vehicle_class import CLASSES, Category, class_index

CLAUSE = "R83 Annex 3 Table A3/1"
_OBD_LEVELS = ("interim", "preliminary", "final")
_DIESEL_FUELS = ("B5", "B7")
_ONLY_07 = "Needed for the 07 series."


class ApprovedType(Input):
    series: Literal["07", "06"] = field("Series of amendments")
    category: Category = field("Category")
    reference_mass_kg: Decimal = field("Reference mass", unit="kg", gt=0, le=100_000)
    engine: Literal["PI", "CI"] = field("Engine", hint="Positive or compression ignition.")
    direct_injection: bool | None = field(
        "Direct injection", None, hint="Needed for positive ignition in the 07 series."
    )
    reference_fuel: Literal["E5", "E10", "B5", "B7", "LPG", "NG", "E85"] | None = field(
        "Reference fuel", None, hint=f"{_ONLY_07} If the type also runs on petrol, give the petrol."
    )
    pn_limit: Literal["preliminary", "final"] | None = field(
        "Particle number limit", None, hint="Needed for direct-injection PI in the 07 series."
    )
    obd_thresholds: Literal["interim", "preliminary", "final"] | None = field(
        "OBD thresholds", None, hint=_ONLY_07
    )
    social_needs: bool = field("Built for specific social needs", False)


@rule("approval-character", title="Approval character", clause=CLAUSE, subject="Approvals")
def character(given: ApprovedType, law: Law) -> Finding:
    """A type's approval character, its IUPR regime, and what keeps it from the latest level.

    Reading: a type gets the highest row whose demands it meets. Emission key A with final OBD
    thresholds gives W, X or Y; key B with interim thresholds gives T, U or V.

    Reading: a type too heavy for the regulation's scope still gets its row's character, with a
    warning and `in_scope` false, because that limit is unconfirmed.
    """
    fuel = given.reference_fuel
    if fuel and (fuel in _DIESEL_FUELS) != (given.engine == "CI"):
        raise InvalidInput({"reference_fuel": f"{fuel} is no fuel for a {given.engine} engine"})
    column = class_index(given.category, given.reference_mass_kg, law)
    letters, obstacles = (_series_07 if given.series == "07" else _series_06)(given, column, law)
    latest = law.value("approval.latest_level")
    regime = "relaxed" if letters in law.value("approval.relaxed_iupr") else "full"
    text = f"{letters}: {given.series} series, {given.engine} engine, column {CLASSES[column]}."
    reasons = [Reason(CLAUSE, text)]
    reasons += [Reason(CLAUSE, f"Not {latest[column]}: {why}.") for why in obstacles]
    if letters in latest:
        text = f"{letters} is the latest level for mutual recognition."
        reasons.append(Reason(law.clause("approval.latest_level"), text))
    if given.series == "07" and given.obd_thresholds != "final":
        reasons.append(_final_obd_dates(column, law))
    normal, most = (law.whole("vehicle.scope_mass", key) for key in ("normal", "on_request"))
    if given.reference_mass_kg > most:
        text = f"Above {most:,} kg reference mass the regulation does not apply."
        reasons.insert(0, Reason(law.clause("vehicle.scope_mass"), text))
    elif given.reference_mass_kg > normal:
        text = f"Above {normal:,} kg reference mass the regulation applies only on request."
        reasons.append(Reason(law.clause("vehicle.scope_mass"), text))
    values = {
        "character": letters,
        "latest_level": letters in latest,
        "iupr_regime": regime,
        "obstacles": obstacles,
        "in_scope": given.reference_mass_kg <= most,
    }
    return Finding.of("computed", values, reasons)


def _final_obd_dates(column: int, law: Law) -> Reason:
    key = "approval.final_obd_dates"
    delay = law.whole(key, "delay_months") if column else 0
    new, accepted = (
        add_months(date(**law.value(key)[name]), delay) for name in ("new_approvals", "acceptance")
    )
    return Reason(
        law.clause(key),
        f"From {new} a new approval needs the final OBD thresholds, except for countries that "
        f"apply an earlier level. From {accepted} other countries need not accept this one.",
    )


def _series_06(given: ApprovedType, column: int, law: Law) -> tuple[str, list[str]]:
    table = law.value("approval.characters.06")
    social = given.social_needs and (given.category, given.engine) == ("M1", "CI")
    letters = table["social_needs"] if social else table["characters"][column]
    return letters, ["it is approved to the 06 series, not the 07 series"]


def _series_07(given: ApprovedType, column: int, law: Law) -> tuple[str, list[str]]:
    chooses_pn = given.engine == "PI" and given.direct_injection
    needed = ["reference_fuel", "obd_thresholds"]
    needed += ["direct_injection"] * (given.engine == "PI") + ["pn_limit"] * bool(chooses_pn)
    if absent := [name for name in needed if getattr(given, name) is None]:
        raise InvalidInput(dict.fromkeys(absent, "Field required for this type in the 07 series"))

    obstacles = []
    if later_fuel := law.value("approval.key_b_fuels").get(given.reference_fuel):
        obstacles.append(f"it was tested on {given.reference_fuel}, not {later_fuel}")
    if chooses_pn and given.pn_limit != "final":
        obstacles.append("it meets the preliminary particle number limit, not the final one")
    keys_met = ("A",) if obstacles else ("A", "B")
    obd_met = _OBD_LEVELS[: _OBD_LEVELS.index(given.obd_thresholds) + 1]
    rows = [
        row
        for row in law.value("approval.characters.07")
        if given.engine in row["engines"] and row["key"] in keys_met and row["obd"] in obd_met
    ]
    if not rows:
        problem = f"There are no {given.obd_thresholds} thresholds for a {given.engine} engine"
        raise InvalidInput({"obd_thresholds": problem})
    if given.obd_thresholds != "final":
        obstacles.append(f"it meets the {given.obd_thresholds} OBD thresholds, not the final ones")
    return rows[-1]["characters"][column], obstacles
