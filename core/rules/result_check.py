"""One test's results against their limits."""

from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any

from pydantic import Field

from core.rules import quantities
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule

_Amount = Annotated[Decimal, Field(ge=0, le=10**18)]
_Positive = Annotated[Decimal, Field(ge=Decimal("1e-9"), le=10**18)]


class Check(Input):
    results: dict[str, _Amount] = field("Results")
    limits: dict[str, _Positive] = field("Limits, in the results' units")
    deterioration_factors: dict[str, _Positive] | None = field(
        "Deterioration factors", None, hint="Leave out where none apply, as in service."
    )
    ki: dict[str, _Positive] = field("Ki", {})
    clause: str = field("Clause of the limits", "R83 5.3.1.4", min_length=1, max_length=200)
    strictly_below: bool = field("A result equal to its limit is too high", False)
    in_service: bool = field("An in-service test", False)


@rule("result-check", title="Results against limits", clause="R83 5.3.1.4", subject="Type approval")
def check(given: Check, law: Law) -> Finding:
    """Each result, times its deterioration factor and Ki, against its limit. Outcomes: within,
    above, and incomplete while a result or a factor is missing. This judges one test alone: the
    rules type1, cop and isc-tailpipe decide on a vehicle, a series or a sample.

    Reading: where THC + NOx is limited and not given, it is the sum of the two.
    """
    results = quantities.with_sum(given.results)
    ki = {} if given.ki and given.in_service and not law.value("isc.ki_applies") else given.ki
    lines: dict[str, dict[str, Any]] = {}
    for name, limit in given.limits.items():
        line: dict[str, Any] = {"limit": limit, "measured": results.get(name), "factor": None}
        factors = given.deterioration_factors
        lacks_ki = quantities.lacks_ki(name, ki)
        if name in results and (factors is None or name in factors) and not lacks_ki:
            line["factor"] = Fraction((factors or {}).get(name, 1)) * Fraction(ki.get(name, 1))
        value = Fraction(results.get(name, 0)) * (line["factor"] or 1)
        above = value >= limit if given.strictly_below else value > limit
        line["value"] = value if name in results else None
        line["outcome"] = "above" if above else "within" if line["factor"] else "incomplete"
        lines[name] = line

    def named(outcome: str, measured: bool = True) -> str:
        return ", ".join(
            quantities.TITLES.get(name, name)
            for name, line in lines.items()
            if line["outcome"] == outcome and (name in results) == measured
        )

    statements = (
        ("Above the limit", named("above")),
        ("No result", named("incomplete", measured=False)),
        ("A deterioration factor or Ki is missing", named("incomplete")),
        ("Within the limit", named("within")),
    )
    reasons = [Reason(given.clause, f"{what}: {names}.") for what, names in statements if names]
    found = {line["outcome"] for line in lines.values()} or {"incomplete"}
    outcome = next(name for name in ("above", "incomplete", "within") if name in found)
    return Finding.of(
        outcome, {"lines": lines}, reasons or [Reason(given.clause, "No limit applies.")]
    )
