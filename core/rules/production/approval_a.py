"""Production of vehicles on leaded petrol (Approval A)."""

from decimal import Decimal
from fractions import Fraction
from math import sqrt
from statistics import mean, variance
from typing import Any, Literal

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule
from core.rules.sampling import LEAST, MOST, Result, by_size

CLAUSE = "R83 03 series 8.2.1.1.2"


class SampleA(Input):
    results: list[Result] = field("One result for each vehicle", unit="g/test", max_length=1000)
    first_vehicle_tests: list[Result] = field(
        "The three tests of the vehicle first taken",
        [],
        unit="g/test",
        hint="If you give these, list only the other vehicles above.",
        max_length=1000,
    )
    limit: Decimal | None = field(
        "Limit", None, unit="g/test", hint="Or give the pollutant and the mass.", ge=LEAST, le=MOST
    )
    pollutant: Literal["co", "thc_nox"] | None = field("Pollutant", None)
    reference_mass_kg: Decimal | None = field("Reference mass", None, unit="kg", gt=0, le=100_000)
    raised_limit: bool = field("A vehicle of 5.3.1.4.1.2, with a higher HC + NOx limit", False)


def _limit(given: SampleA, law: Law) -> Fraction:
    if given.limit is not None:
        if given.reference_mass_kg or given.raised_limit:
            raise InvalidInput({"limit": "Give the limit or what it follows from, not both."})
        return Fraction(given.limit)
    if not (given.pollutant and given.reference_mass_kg):
        raise InvalidInput({"limit": "Give the limit, or the pollutant and the reference mass."})
    rows = [r for r in law.value("cop.approval_a.limits") if given.reference_mass_kg > r["above"]]
    limit = Fraction(max(rows, key=lambda row: row["above"])[given.pollutant])
    raised = given.raised_limit and given.pollutant == "thc_nox"
    return limit * law.number("cop.approval_a.factor") if raised else limit


@rule("cop-approval-a", title="Production under Approval A", clause=CLAUSE, subject="Production")
def verdict(given: SampleA, law: Law) -> Finding:
    """One pollutant of a series on leaded petrol conforms if mean + k · S is at most the limit.
    The vehicle first taken counts with the mean of its three tests. Outcomes: pass, fail, and
    incomplete without a result or while the first vehicle of a sample lacks a test.

    Reading: a single vehicle is compared with the limit. If it is above, the series fails
    unless the manufacturer asks for a sample.
    """
    limit, first = _limit(given, law), [Fraction(test) for test in given.first_vehicle_tests]
    results = ([mean(first)] if first else []) + [Fraction(result) for result in given.results]
    size, tests = len(results), law.whole("cop.approval_a.first_tests")
    values: dict[str, Any] = {"limit": limit, "n": size}
    if len(first) > tests:
        raise InvalidInput({"first_vehicle_tests": f"The first vehicle has {tests} tests at most."})
    if not results:
        return Finding.of("incomplete", values, [Reason(CLAUSE, "No vehicle is tested yet.")])
    if 0 < len(first) < tests and len(first) + len(given.results) > 1:
        text = f"The first vehicle counts with the mean of {tests} tests, and has {len(first)}."
        return Finding.of("incomplete", values, [Reason(CLAUSE, text)])
    average, against = mean(results), f"the limit is {float(limit):g} g/test."
    if size == 1:
        passed = average <= limit
        text = f"The vehicle gave {float(average):.6g}; {against}"
        text += " The manufacturer may ask for a sample." * (not passed)
        values.update(mean=average, statistic=average)
    else:
        if row := by_size(law, "cop.approval_a.k").get(size):
            k_squared = Fraction(row["k"]) ** 2
        else:
            k_squared = law.number("cop.approval_a.k_large") ** 2 / size
        # Compared as squares, which are exact.
        passed = average <= limit and k_squared * variance(results) <= (limit - average) ** 2
        k, spread = sqrt(k_squared), sqrt(variance(results))
        values.update(mean=average, std_dev=spread, k=k, statistic=average + k * spread)
        text = f"Of {size} vehicles, mean + {k:.3f} · S is {values['statistic']:.6g}; {against}"
    return Finding.of("pass" if passed else "fail", values, [Reason(CLAUSE, text)])
