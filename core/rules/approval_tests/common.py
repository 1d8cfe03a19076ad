"""Inputs and wording that the approval tests share."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any

from pydantic import Field, field_validator

from core.rules.inputs import Input
from core.rules.quantities import TITLES, Pollutant

SUBJECT = "Type approval"
RESULT_UNIT = "mg/km, PN per km"
Results = dict[Pollutant, Annotated[Decimal, Field(ge=0, le=10**18)]]
Factors = dict[Pollutant, Annotated[Decimal, Field(ge=Decimal("0.01"), le=1000)]]
_MOST_PLACES = 40


class Measured(Input):
    @field_validator("*")
    @classmethod
    def _refuse_endless_digits(cls, value: Any) -> Any:
        """1e-999999 is in range, yet a quotient with it fits no float."""
        for item in value if isinstance(value, list) else [value]:
            for number in item.values() if isinstance(item, dict) else [item]:
                if isinstance(number, Decimal) and abs(int(number.as_tuple()[2])) > _MOST_PLACES:
                    raise ValueError(f"Input should have at most {_MOST_PLACES} decimal places")
        return value


def exact(results: Mapping[Pollutant, Decimal]) -> dict[str, Fraction]:
    """With THC + NOx as the sum of the two, unless it was given."""
    found: dict[str, Fraction] = {name: Fraction(value) for name, value in results.items()}
    if {"thc", "nox"} <= set(found):
        found.setdefault("thc_nox", found["thc"] + found["nox"])
    return found


def named(pollutants: Iterable[str]) -> str:
    return ", ".join(TITLES[name] for name in pollutants)


def shown(number: Fraction | Decimal | int) -> str:
    return f"{float(number):,.10g}"


def worst(outcomes: Iterable[str]) -> str:
    return min(outcomes, key=("fail", "incomplete", "pass").index)


def against(results: dict[str, Fraction], limits: dict[str, Fraction]) -> tuple[str, list[str]]:
    """Pass, fail or incomplete, and why."""
    above = named(name for name in limits if results.get(name, 0) > limits[name])
    missing = named(name for name in limits if name not in results)
    texts = [
        f"{what}: {names}."
        for what, names in (("Above the limit", above), ("No result", missing))
        if names
    ]
    outcome = "fail" if above else "incomplete" if missing else "pass"
    return outcome, texts or ["No result is above its limit."]
