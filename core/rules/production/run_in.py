"""Running in: how far, and the evolution coefficients."""

from fractions import Fraction
from typing import Literal

from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.quantities import TITLES, Pollutant, named, with_sum
from core.rules.registry import rule
from core.rules.sampling import Limit

CLAUSE = "R83 03 series 8.2.2.1.6"


class RunIn(Input):
    engine: Literal["PI", "CI"] = field("Engine")
    distance_km: int = field("Distance run in", unit="km", ge=0, le=10**7)
    at_zero: dict[Pollutant, Limit] = field("Results at zero km", {}, unit="mg/km; PN per km")
    run_in: dict[Pollutant, Limit] = field("Results once run in", {}, unit="mg/km; PN per km")


@rule("run-in", title="Run-in and evolution coefficients", clause=CLAUSE, subject="Production")
def coefficients(given: RunIn, law: Law) -> Finding:
    """The first vehicle's results once run in, divided by those at zero km. A coefficient may
    be less than 1. Without results, only the distance is checked. Outcomes: computed, and
    incomplete if the vehicle was run too far or no pollutant was measured both times.
    """
    most = law.whole("cop.run_in_km", given.engine)
    text = f"The vehicle has run {given.distance_km:,} km; at most {most:,} km are allowed."
    reasons = [Reason(law.clause("cop.run_in_km"), text)]
    if given.distance_km > most:
        return Finding.of("incomplete", {"max_km": most, "evolution_coefficients": {}}, reasons)
    before, after = with_sum(given.at_zero), with_sum(given.run_in)
    found = {n: Fraction(after[n]) / Fraction(before[n]) for n in after if n in before}
    if found:
        listed = ", ".join(f"{TITLES[n]} {float(value):.4g}" for n, value in found.items())
        reasons.append(Reason(CLAUSE, f"Evolution coefficients: {listed}."))
    if once := sorted(set(before) ^ set(after)):
        reasons.append(Reason(CLAUSE, f"Measured only once, so no coefficient: {named(once)}."))
    outcome = "incomplete" if once and not found else "computed"
    return Finding.of(outcome, {"max_km": most, "evolution_coefficients": found}, reasons)
