"""The Type I verdict, and how many tests it needs."""

from fractions import Fraction
from typing import Any

from core.rules.approval_tests.common import (
    RESULT_UNIT,
    SUBJECT,
    Factors,
    Results,
    exact,
    shown,
)
from core.rules.approval_tests.limits import limits_of
from core.rules.approval_tests.vehicle import VehicleSpec
from core.rules.finding import Finding, Reason
from core.rules.inputs import field
from core.rules.law import Law
from core.rules.quantities import lacks_ki, named
from core.rules.registry import rule

CLAUSE = "R83 5.3.1.4, 5.3.1.5"
MOST_TESTS = 3


class Tests(VehicleSpec):
    tests: list[Results] = field(
        "Results of each test", unit=RESULT_UNIT, min_length=1, max_length=MOST_TESTS
    )
    deterioration_factors: Factors | None = field(
        "Measured deterioration factors", None, hint="Where none is given, the assigned one."
    )
    ki: Factors | None = field("Ki", None, hint="For periodically regenerating systems.")


@rule("type1", title="Type I test", clause=CLAUSE, subject=SUBJECT)
def type1(given: Tests, law: Law) -> Finding:
    """Up to three tests, each times the deterioration factor and Ki, against the limits. Low
    results spare the second or third test. Outcomes: pass, fail, test-another, and incomplete
    while a limited pollutant or a factor is missing. tests_needed is the number of tests that
    decided, or the fewest that still can.

    Reading: the vehicle fails as soon as no further result could save it. Tests after the
    decision do not count, and the finding points them out.

    Reading: a result equal to the limit does not exceed it, but the mean of three must be below.

    Reading: THC + NOx, if not given, is the sum of the two. A pollutant without a Ki has 1,
    except that THC + NOx needs its own as soon as THC or NOx has one.
    """
    chosen = limits_of(given, "I", law)
    limits: dict[str, Fraction] = chosen.values["limits"]
    values: dict[str, Any] = {"tests_needed": None, "limits": limits, "corrected": []}
    if not limits:
        return Finding.of("incomplete", values, chosen.reasons)
    factors = chosen.values["deterioration_factors"] | (given.deterioration_factors or {})
    ki: dict[Any, Any] = dict.fromkeys(limits, 1) | (given.ki or {})
    if lacks_ki("thc_nox", given.ki or {}):
        ki.pop("thc_nox", None)
    product = {
        n: Fraction(factors[n]) * Fraction(ki[n]) for n in limits if n in factors and n in ki
    }
    results = [exact(test) for test in given.tests]
    corrected = [{n: test[n] * f for n, f in product.items() if n in test} for test in results]
    values["corrected"] = corrected
    values["deterioration_factors"] = {n: factors[n] for n in limits if n in factors}
    values["ki"] = {n: ki[n] for n in limits if n in ki}

    for count in range(1, len(results) + 1):
        shares = {
            name: [test[name] / limit for test in corrected[:count]]
            for name, limit in limits.items()
            if all(name in test for test in corrected[:count])
        }
        outcome, values["tests_needed"], texts = _decide(shares, count, law)
        if outcome != "fail" and len(shares) < len(limits):
            outcome, values["tests_needed"] = "incomplete", None
            sources = {f"result in test {count}": results[count - 1]}
            texts = _gaps(limits, sources | {"deterioration factor": factors, "Ki": ki})
        if outcome != "test-another":
            break
    for number, test in enumerate(corrected[count:], count + 1):
        above = named(name for name in test if test[name] > limits[name])
        texts.append(f"Test {number} was not counted{above and f'; above the limit: {above}'}.")
    return Finding.of(outcome, values, [Reason(CLAUSE, text) for text in texts] + chosen.reasons)


def _gaps(limits: dict[str, Fraction], sources: dict[str, dict[Any, Any]]) -> list[str]:
    gaps = {what: named(n for n in limits if n not in known) for what, known in sources.items()}
    return [f"No {what}: {names}." for what, names in gaps.items() if names]


def _decide(shares: dict[str, list[Fraction]], count: int, law: Law) -> tuple[str, int, list[str]]:
    """`shares` holds each pollutant's results as shares of its limit."""
    one, first, both, most = (
        law.number("type1.shares", name)
        for name in ("one", "first_of_two", "sum_of_two", "one_of_three")
    )
    faults = {
        f"Above {shown(most)} × the limit": [n for n, v in shares.items() if max(v) > most],
        "Above the limit more than once": [
            n for n, v in shares.items() if sum(share > 1 for share in v) > 1
        ],
        "The mean is not below the limit": [n for n, v in shares.items() if sum(v) >= MOST_TESTS],
    }
    if any(faults.values()):
        return (
            "fail",
            count,
            [f"{what}: {named(names)}." for what, names in faults.items() if names],
        )
    if count == MOST_TESTS:
        text = (
            f"Each mean is below its limit, with at most one result above, up to {shown(most)} ×."
        )
        return "pass", count, [text]
    high = [name for name, v in shares.items() if v[0] > one]
    if not high:
        return "pass", 1, [f"One test suffices: no result is above {shown(one)} × its limit."]
    terms = (
        f"a first result up to {shown(first)} ×, a second up to 1 × "
        f"and a sum up to {shown(both)} × the limit"
    )
    third = [n for n, v in shares.items() if v[0] > first or sum(v) > both or v[-1] > 1]
    if third:
        return (
            "test-another",
            MOST_TESTS,
            [f"Three tests are needed for {named(third)}: two need {terms}."],
        )
    if count == 1:
        text = f"A second test is needed. Above {shown(one)} × the limit: {named(high)}."
        return "test-another", 2, [text]
    return "pass", count, [f"Two tests suffice: each pollutant has {terms}."]
