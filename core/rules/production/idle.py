"""Lambda of a production vehicle's stored Type II test."""

from decimal import Decimal

from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule


class Measured(Input):
    lambda_high_idle: Decimal | None = field("Lambda at high idle", None, ge=0, le=100)


@rule(
    "cop-lambda", title="Lambda of a production vehicle", clause="R83 5.3.7", subject="Production"
)
def check(given: Measured, law: Law) -> Finding:
    """Lambda at high idle against its range. Outcomes: pass, fail, and incomplete without a value.
    Unlike the rule type2, it does not check the engine speed or the probe depth.
    """
    allowed, clause = law.value("type2.high_idle"), law.clause("type2.high_idle")
    low, high, value = allowed["lambda_min"], allowed["lambda_max"], given.lambda_high_idle
    if value is None:
        return Finding.of("incomplete", {}, [Reason(clause, "No result: lambda at high idle.")])
    text = f"Lambda at high idle is {value}; {low} to {high} is allowed."
    return Finding.of("pass" if low <= value <= high else "fail", {}, [Reason(clause, text)])
