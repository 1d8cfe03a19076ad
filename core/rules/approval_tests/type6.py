"""The test at low ambient temperature."""

from decimal import Decimal
from fractions import Fraction

from core.rules.approval_tests.common import SUBJECT, against
from core.rules.approval_tests.limits import limits_of
from core.rules.approval_tests.vehicle import VehicleSpec
from core.rules.finding import Finding, Reason
from core.rules.inputs import field
from core.rules.law import Law
from core.rules.registry import rule

CLAUSE = "R83 5.3.5.2"


class ColdStart(VehicleSpec):
    co: Decimal = field("CO", unit="mg/km", ge=0, le=10**7)
    thc: Decimal = field("THC", unit="mg/km", ge=0, le=10**7)


@rule("type6", title="Type VI test", clause=CLAUSE, subject=SUBJECT)
def type6(given: ColdStart, law: Law) -> Finding:
    """CO and hydrocarbons after a cold start at low temperature, in mg/km, against their limits.
    Outcomes: pass, fail, and incomplete where no limit is known.

    Reading: this judges one result, without deterioration factors; one equal to its limit passes.
    The rulebook has no rule for the number of Type VI tests.
    """
    chosen = limits_of(given, "VI", law)
    if chosen.outcome == "incomplete":
        return chosen
    results = {"co": Fraction(given.co), "thc": Fraction(given.thc)}
    outcome, texts = against(results, chosen.values["limits"])
    reasons = [Reason(CLAUSE, text) for text in texts] + chosen.reasons
    return Finding.of(outcome, chosen.values | {"results": results}, reasons)
