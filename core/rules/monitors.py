"""The IUPR monitors and what the regulation demands of each."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal
from fractions import Fraction
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule

_SPARK = {
    "catalyst_bank1": "Catalyst, bank 1",
    "catalyst_bank2": "Catalyst, bank 2",
    "oxygen_sensor_bank1": "Oxygen sensor, bank 1",
    "oxygen_sensor_bank2": "Oxygen sensor, bank 2",
    "egr_vvt": "EGR and VVT",
    "secondary_air": "Secondary air",
    "evap": "Evaporative system",
    "secondary_oxygen_sensor_bank1": "Secondary oxygen sensor, bank 1",
    "secondary_oxygen_sensor_bank2": "Secondary oxygen sensor, bank 2",
    "air_fuel_imbalance_bank1": "Air-fuel imbalance, bank 1",
    "air_fuel_imbalance_bank2": "Air-fuel imbalance, bank 2",
    "particulate_filter_bank1": "Particulate filter, bank 1",
    "particulate_filter_bank2": "Particulate filter, bank 2",
}
_COMPRESSION = {
    "nmhc_catalyst": "NMHC catalyst",
    "nox_catalyst": "NOx catalyst",
    "nox_adsorber": "NOx adsorber",
    "pm_filter": "Particulate filter",
    "exhaust_gas_sensor": "Exhaust gas sensor",
    "egr_vvt": _SPARK["egr_vvt"],
    "boost_pressure": "Boost pressure",
    "fuel_system": "Fuel system",
}
SPARK, COMPRESSION = tuple(_SPARK), tuple(_COMPRESSION)
# SAE J1939 names a group of monitors by a suspect parameter number; a truck may use others too.
_SPNS = {
    3050: "Catalyst, bank 1",
    3051: "Catalyst, bank 2",
    3052: "Misfire",
    3053: "Evaporative system",
    3054: "Secondary air",
    3055: "Fuel system",
    3056: "Exhaust gas sensor, bank 1",
    3057: "Exhaust gas sensor, bank 2",
    3058: "EGR",
    3064: "Particulate filter",
    3306: "VVT",
    4792: "SCR catalyst",
    5308: "NOx adsorber",
    5318: "Aftertreatment gas sensor",
    5321: "Boost pressure",
    5322: "NMHC catalyst",
}
TITLES = _SPARK | _COMPRESSION | {f"spn_{n}": f"{name} (SPN {n})" for n, name in _SPNS.items()}

_LARGEST_COUNTER = 0xFFFF  # two bytes on the wire
_LOWEST_RATIO = "R83 Annex 11 Appendix 1 7.6.2"


def title(name: str) -> str:
    return TITLES.get(name) or name.replace("_", " ").capitalize().replace("Spn ", "SPN ")


def is_spn(name: str) -> bool:
    return re.fullmatch("spn_[1-9][0-9]{0,5}", name) is not None


def is_known(name: str) -> bool:
    return name in TITLES or is_spn(name)


def in_order(names: Iterable[str]) -> list[str]:
    """As on the wire, then any further SPNs."""
    given = set(names)
    return [name for name in TITLES if name in given] + sorted(given - set(TITLES))


def _known(name: str) -> str:
    if not is_known(name):
        known = ", ".join(_SPARK | _COMPRESSION)
        raise ValueError(f"{name} is not one of the monitors: {known}, or spn_ and a number")
    return name


MonitorName = Annotated[str, AfterValidator(_known), Field(json_schema_extra={"enum": [*TITLES]})]


class Pair(Input):
    numerator: int = field("Numerator", ge=0, le=_LARGEST_COUNTER)
    denominator: int = field("Denominator", ge=0, le=_LARGEST_COUNTER)


@dataclass(frozen=True)
class Requirement:
    minimum: Fraction
    test_value: Fraction
    least_denominator: int


def requirement(name: str, regime: str, relaxed_monitors: Collection[str], law: Law) -> Requirement:
    if regime == "R49":
        minimum = law.number("r49.iupr.minimum")
        test_value = minimum * law.number("r49.iupr.test_share") / 100
        return Requirement(minimum, test_value, law.whole("r49.iupr.least_denominator"))
    # The regulation names some monitors and gives one value for all others.
    row = name if name in law.value("iupr.least_denominator") else "other"
    least = law.whole("iupr.least_denominator", row)
    if regime == "relaxed" and {"all", name} & set(law.value("iupr.relaxed.monitors")):
        ratio = law.number("iupr.relaxed.ratio")
    elif name in relaxed_monitors:
        ratio = law.number("iupr.relaxed.single_monitor")
    else:
        group = law.value("iupr.monitor_groups").get(name, "other")
        minimum = law.number("iupr.minimum", group)
        return Requirement(minimum, law.number("iupr.test_value", group), least)
    return Requirement(ratio, ratio, least)


def lowest_ratio(pairs: Iterable[tuple[int, int]]) -> tuple[int, int] | None:
    """On a tie, the highest denominator. 0/0 takes no part; n/0 loses to any real ratio."""
    return min(
        ((n, d) for n, d in pairs if n or d),
        key=lambda pair: (pair[1] == 0, Fraction(pair[0], pair[1] or 1), -pair[1]),
        default=None,
    )


class Pairs(Input):
    pairs: list[Pair] = field("Counters", min_length=1, max_length=1000)


@rule("lowest-ratio", title="Lowest ratio of a component", clause=_LOWEST_RATIO, subject="IUPR")
def choose_lowest(given: Pairs, law: Law) -> Finding:
    """Which counters stand for a component that has several monitors: those with the lowest
    ratio and, on a tie, the highest denominator. Outcomes: computed, incomplete.

    Reading: the same rule chooses when several ECUs report one monitor. 0/0 takes no part, and
    a pair with a denominator of 0 loses to any ratio.
    """
    lowest = lowest_ratio((pair.numerator, pair.denominator) for pair in given.pairs)
    numerator, denominator = lowest or (0, 0)
    values: dict[str, Any] = {"numerator": numerator, "denominator": denominator, "ratio": None}
    if not denominator:
        text = "Every denominator is 0, so there is no ratio."
        return Finding.of("incomplete", values, [Reason(_LOWEST_RATIO, text)])
    values["ratio"] = Fraction(numerator, denominator)
    text = f"No pair has a lower ratio than {numerator}/{denominator}."
    return Finding.of("computed", values, [Reason(_LOWEST_RATIO, text)])


def shown_ratio(ratio: float | Decimal) -> Decimal:
    """Cut off, so that a ratio just below a minimum never looks equal to it."""
    return Decimal(str(ratio)).quantize(Decimal("0.001"), ROUND_DOWN)
