"""What each type of test measures, and the unit in which it is kept."""

from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeVar, get_args

Test = Literal["I", "II", "III", "IV", "V", "VI", "OBD"]
Purpose = Literal["approval", "in-service", "production"]
Pollutant = Literal["co", "thc", "nmhc", "nox", "thc_nox", "pm", "pn"]

TITLES = {
    "co": "CO",
    "thc": "THC",
    "nmhc": "NMHC",
    "nox": "NOx",
    "thc_nox": "THC + NOx",
    "pm": "PM",
    "pn": "PN",
    "co_idle": "CO at idle",
    "co_high_idle": "CO at high idle",
    "lambda_high_idle": "Lambda at high idle",
    "high_idle_speed": "Engine speed at high idle",
    "probe_depth_mm": "Probe depth",
    "evaporative": "Hot soak plus diurnal HC",
    "distance_km": "Distance covered",
}
POLLUTANTS: tuple[str, ...] = get_args(Pollutant)
UNITS = dict.fromkeys(POLLUTANTS, "mg/km") | {
    "pn": "#/km",
    "co_idle": "% vol",
    "co_high_idle": "% vol",
    "lambda_high_idle": "",
    "high_idle_speed": "/min",
    "probe_depth_mm": "mm",
    "evaporative": "g/test",
    "distance_km": "km",
}
MEASURED: dict[str, tuple[str, ...]] = {
    "I": POLLUTANTS,
    "II": ("co_idle", "co_high_idle", "lambda_high_idle", "high_idle_speed", "probe_depth_mm"),
    "III": (),
    "IV": ("evaporative",),
    "V": (*POLLUTANTS, "distance_km"),
    "VI": ("co", "thc"),
    "OBD": POLLUTANTS,
}
# Tests whose result is, or includes, the tester's own "passed" or "failed".
OBSERVED = ("III", "OBD")

_Amount = TypeVar("_Amount", Decimal, Fraction, float)


def with_sum(results: Mapping[Any, _Amount]) -> dict[str, _Amount]:
    """THC + NOx is the sum of the two where it is not given."""
    found = dict(results)
    if "thc" in found and "nox" in found:
        found.setdefault("thc_nox", found["thc"] + found["nox"])
    return found


def lacks_ki(name: str, ki: Collection[str]) -> bool:
    """Without a Ki a pollutant has 1, but not THC + NOx once one of its parts has a Ki."""
    return name == "thc_nox" and name not in ki and ("thc" in ki or "nox" in ki)


def named(names: Iterable[str]) -> str:
    return ", ".join(TITLES[name] for name in names)
