"""Inputs and wording that the approval tests share."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from pydantic import Field

from core.rules.quantities import Pollutant, named, with_sum

SUBJECT = "Type approval"
RESULT_UNIT = "mg/km, PN per km"
Results = dict[Pollutant, Annotated[Decimal, Field(ge=0, le=10**18)]]
Factors = dict[Pollutant, Annotated[Decimal, Field(ge=Decimal("0.01"), le=1000)]]


def exact(results: Mapping[Pollutant, Decimal]) -> dict[str, Fraction]:
    return with_sum({name: Fraction(value) for name, value in results.items()})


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
