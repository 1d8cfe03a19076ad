"""R49: the least-squares line, and the linearity of a measuring system."""

from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import sqrt
from typing import Annotated, Any, Literal

from pydantic import Field

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.laboratory.analysers import SUBJECT
from core.rules.laboratory.checks import Checks
from core.rules.laboratory.measured import shown
from core.rules.law import Law
from core.rules.registry import rule

CLAUSE = "R49 Annex 4B A.4.2"
_CRITERIA = "r49.linearity"

Value = Annotated[Decimal, Field(ge=-(10**12), le=10**12)]
System = Literal[
    "engine-speed",
    "torque",
    "flow",
    "gas-analyser",
    "gas-divider",
    "temperature",
    "pressure",
    "pm-balance",
]


class Points(Input):
    x: list[Value] = field("Reference values, x", min_length=3, max_length=20_000)
    y: list[Value] = field("Measured values, y", min_length=3, max_length=20_000)
    system: System | None = field("Check the linearity of", None)
    maximum: Decimal | None = field(
        "Maximum", None, hint="In the unit of x. Empty for the largest x.", gt=0, le=10**12
    )


@rule("regression", title="Regression and linearity", clause=CLAUSE, subject=SUBJECT)
def regression(given: Points, law: Law) -> Finding:
    """Slope, intercept, standard error of estimate (SEE) and r² by equations 94 to 97. Outcomes:
    computed or, with a system whose linearity is to be checked, pass and fail. The number and
    spacing of the points are not checked.

    Reading: the maximum to which intercept and SEE relate is the largest reference value, unless
    you enter one.
    """
    x, y = [Fraction(value) for value in given.x], [Fraction(value) for value in given.y]
    if len(x) != len(y):
        raise InvalidInput({"y": f"There are {len(y)} values here and {len(x)} reference values"})
    if constant := [name for name, values in (("x", x), ("y", y)) if len(set(values)) == 1]:
        raise InvalidInput(dict.fromkeys(constant, "The values must not all be the same"))
    xx, xy, yy = _scatter(x, x), _scatter(x, y), _scatter(y, y)
    slope = xy / xx
    intercept = (sum(y) - slope * sum(x)) / len(x)
    residual = yy - slope * xy
    variance, r2 = residual / (len(x) - 2), 1 - residual / yy
    see = sqrt(variance)
    values: dict[str, Any] = {"slope": slope, "intercept": intercept, "see": see, "r2": r2}
    text = f"{len(x)} points give a slope of {shown(slope)} and an intercept of {shown(intercept)}."
    if given.system is None:
        return Finding.of("computed", values, [Reason(CLAUSE, text)])

    values["maximum"] = maximum = Fraction(given.maximum or max(x))
    if maximum <= 0:
        raise InvalidInput({"maximum": "No reference value is above zero, so enter the maximum"})
    limit, checks = partial(law.number, _CRITERIA, given.system), Checks(law)
    offset = 100 * abs(min(x) * (slope - 1) + intercept) / maximum
    checks.within("Intercept criterion", offset, "% of max", _CRITERIA, most=limit("intercept"))
    checks.within("Slope", slope, "", _CRITERIA, limit("least_slope"), limit("most_slope"))
    met = variance <= (limit("see") * maximum / 100) ** 2  # squared, to stay exact
    share, required = 100 * Fraction(see) / maximum, f"at most {shown(limit('see'))} % of max"
    verdict = f"{shown(share)} % of max {'meets' if met else 'does not meet'} the requirement"
    checks.holds("SEE", met, law.clause(_CRITERIA), f"{verdict}, {required}", required, share)
    checks.within("r²", r2, "", _CRITERIA, least=limit("r2"))
    return checks.finding(values, Reason(CLAUSE, text))


def _scatter(a: list[Fraction], b: list[Fraction]) -> Fraction:
    """The sum of the products of the deviations from the means."""
    products = sum((p * q for p, q in zip(a, b, strict=True)), Fraction())
    return products - sum(a, Fraction()) * sum(b, Fraction()) / len(a)
