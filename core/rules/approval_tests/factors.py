"""The factors by which Type I results are multiplied: Ki, and deterioration from Type V."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from core.rules.approval_tests.common import (
    RESULT_UNIT,
    SUBJECT,
    Results,
    against,
    exact,
    shown,
    worst,
)
from core.rules.approval_tests.limits import limits_of
from core.rules.approval_tests.vehicle import VehicleSpec
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.quantities import named
from core.rules.registry import rule

TYPE5 = "R83 5.3.6"


class Regeneration(Input):
    without_regeneration: Results = field(
        "Means without regeneration, Ms", unit=RESULT_UNIT, min_length=1
    )
    during_regeneration: Results = field(
        "Means during regeneration, Mr", unit=RESULT_UNIT, min_length=1
    )
    cycles_between: int = field("Cycles between regenerations, D", unit="cycles", ge=1, le=10**5)
    cycles_needed: int = field("Cycles needed to regenerate, d", unit="cycles", ge=1, le=10**3)


@rule("ki", title="Regeneration factor Ki", clause="R83 Annex 13", subject=SUBJECT)
def ki(given: Regeneration, law: Law) -> Finding:
    """For each pollutant, the mean over a whole period with its regeneration, divided by the
    mean without. Outcomes: computed, and incomplete if a mean is missing or Ms is zero.
    """
    between, needed = given.cycles_between, given.cycles_needed
    without, during = exact(given.without_regeneration), exact(given.during_regeneration)
    means = {
        name: (value * between + during[name] * needed) / (between + needed)
        for name, value in without.items()
        if name in during
    }
    factors = {name: mean / without[name] for name, mean in means.items() if without[name]}
    texts = [f"Ki = {law.value('ki.formula')}, with D = {between} and d = {needed}."]
    if missing := named(name for name in without | during if name not in factors):
        texts.insert(0, f"No Ki for {missing}: it needs both means, and Ms above zero.")
    reasons = [Reason(law.clause("ki.formula"), text) for text in texts]
    return Finding.of(
        "incomplete" if missing else "computed", {"ki": factors, "weighted_means": means}, reasons
    )


class Durability(VehicleSpec):
    distance_km: Decimal = field("Distance covered", unit="km", ge=0, le=10**7)
    start: Results | None = field("Results at the start", None, unit=RESULT_UNIT)
    end: Results | None = field("Results at the end", None, unit=RESULT_UNIT)


@rule("type5", title="Type V test", clause=TYPE5, subject=SUBJECT)
def type5(given: Durability, law: Law) -> Finding:
    """The distance of the durability test, its last results against the Type I limits and, with
    the results at both ends, the deterioration factors. Outcomes: pass, fail, and incomplete
    while the distance is short or a result at the end is missing.

    Reading: a factor is the result at the end divided by that at the start, and is given only
    for the full distance. Enter the ends of the fitted line, not single measurements. The
    rulebook has no rule for rounding a factor or for one below 1.
    """
    chosen = limits_of(given, "V", law)
    values: dict[str, Any] = chosen.values | {"deterioration_factors": {}}
    if given.series not in law.rulebook.entries["type5.distance"].series:
        text = f"The rulebook has no Type V distance for the {given.series} series."
        return Finding.of("incomplete", values, [Reason(TYPE5, text)])
    values["required_km"] = distance = law.number("type5.distance")
    start, end = exact(given.start or {}), exact(given.end or {})
    outcome, texts = against(end, values["limits"])
    texts.insert(0, f"{shown(given.distance_km)} km were covered; {shown(distance)} are required.")
    if given.distance_km < distance:
        outcome = worst((outcome, "incomplete"))
    elif start:
        factors: dict[str, Fraction] = values["deterioration_factors"]
        factors |= {n: end[n] / start[n] for n in values["limits"] if start.get(n) and n in end}
        if missing := named(name for name in values["limits"] if name not in factors):
            texts.append(f"No factor for {missing}: it needs both ends, and a start above zero.")
        if low := named(name for name in factors if factors[name] < 1):
            texts.append(f"The factor is below 1 for {low}: consult Annex 9 before using it.")
    return Finding.of(outcome, values, [Reason(TYPE5, text) for text in texts] + chosen.reasons)
