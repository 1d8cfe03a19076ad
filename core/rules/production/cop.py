"""The verdict on a production series, by either sequential plan."""

from fractions import Fraction
from math import exp, isfinite, log
from typing import Any

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.production.plans import Plan
from core.rules.quantities import TITLES, Pollutant, lacks_ki, named, with_sum
from core.rules.registry import rule
from core.rules.sampling import LEAST, MOST, Factor, Limit, Result, by_size

CLAUSE = "R83 03 series 8.2.2.1.3"
_WORDS = {"pass": "passes", "fail": "fails", "test-another": "is undecided"}


class Series(Input):
    limits: dict[Pollutant, Limit] = field("Limits", unit="mg/km; PN per km", min_length=1)
    vehicles: list[dict[Pollutant, Result]] = field(
        "Results as measured, in the order of testing", unit="mg/km; PN per km", max_length=1000
    )
    log_std_dev: dict[Pollutant, Factor] = field(
        "Standard deviation of the logarithms", {}, hint="Only if the authority accepts it."
    )
    deterioration_factors: dict[Pollutant, Factor] | None = field(
        "Deterioration factors", None, hint="Leave out if the results include them."
    )
    evolution_coefficients: dict[Pollutant, Factor] = field("Evolution coefficients", {})
    ki: dict[Pollutant, Factor] = field("Ki", {})


def sequential_plan(law: Law, log_std_dev: float | None) -> tuple[Plan, str]:
    """The plan, and its clause."""
    key = "cop.known" if log_std_dev else "cop.unknown"
    numbers = {n: (float(row["pass"]), float(row["fail"])) for n, row in by_size(law, key).items()}
    return Plan(numbers, log_std_dev), law.clause(key)


class _Pollutant:
    """One pollutant's way through its plan."""

    def __init__(self, name: Pollutant, given: Series, law: Law) -> None:
        self.name, self.given, self.outcome, self.lacks = name, given, "test-another", ""
        self.deviations: list[float] = []
        spread = given.log_std_dev.get(name)
        self.plan, self.clause = sequential_plan(law, float(spread) if spread else None)
        factors, evolution = given.deterioration_factors, given.evolution_coefficients
        if factors is not None and name not in factors:
            self.outcome, self.lacks = (
                "incomplete",
                "no deterioration factor is assigned or entered",
            )
        elif evolution and name not in evolution:
            self.outcome, self.lacks = "incomplete", "there is no evolution coefficient"
        elif lacks_ki(name, given.ki):
            self.outcome, self.lacks = "incomplete", "THC or NOx has a Ki, and their sum has none"

    def _scale(self) -> Fraction:
        """What turns the next result into a multiple of the limit."""
        given = self.given
        evolution = given.evolution_coefficients if self.deviations else {}
        scale = 1 / Fraction(given.limits[self.name])
        for factors in (given.deterioration_factors or {}, given.ki, evolution):
            scale *= Fraction(factors.get(self.name, 1))
        return scale

    def take(self, position: int) -> None:
        result = with_sum(self.given.vehicles[position]).get(self.name)
        if result is None:
            self.outcome, self.lacks = "incomplete", f"vehicle {position + 1} has no result"
            return
        if not result:
            text = (
                f"Vehicle {position + 1} has zero for {TITLES[self.name]}, which has no logarithm"
            )
            raise InvalidInput({f"vehicles.{position}.{self.name}": text})
        self.deviations.append(log(Fraction(result) * self._scale()))
        self.outcome = self.plan.outcome(self.deviations)

    def _point(self, size: int) -> dict[str, Any]:
        found = self.plan.statistic(self.deviations[:size]) if size in self.plan.numbers else None
        if found is None or isfinite(found):
            return {"n": size, "statistic": found}
        return {"n": size, "statistic": None, "infinite": 1 if found > 0 else -1}

    def _needs(self, outcome: str) -> list[dict[str, float | None]]:
        scale = float(self._scale())
        low, high = log(float(LEAST) * scale), log(MOST * scale)
        return [
            {
                "from": None if start == low else exp(start) / scale,
                "to": None if end == high else exp(end) / scale,
            }
            for start, end in self.plan.deciding(self.deviations, outcome, low, high)
        ]

    def values(self, goes_on: bool) -> dict[str, Any]:
        size, numbers = len(self.deviations), self.plan.numbers
        waiting = goes_on and self.outcome == "test-another"
        return {
            "outcome": self.outcome,
            **self._point(size),
            "plan": "known" if self.plan.log_std_dev else "unknown",
            "path": [self._point(n) for n in numbers if n <= size],
            "lines": [{"n": n, "pass": a, "fail": b} for n, (a, b) in numbers.items()],
            "next": {name: self._needs(name) for name in ("pass", "fail")} if waiting else None,
        }

    def reason(self) -> Reason:
        title, size = TITLES[self.name], len(self.deviations)
        if self.lacks:
            return Reason(self.clause, f"{title} cannot be judged: {self.lacks}.")
        if size not in self.plan.numbers:
            least = min(self.plan.numbers)
            return Reason(self.clause, f"{title} needs at least {least} vehicles and has {size}.")
        found, (passing, failing) = self.plan.statistic(self.deviations), self.plan.numbers[size]
        shown = "undefined" if found is None else f"{found:.5f}".replace("inf", "∞")
        lines = "above {}, fail below {}" if self.plan.log_std_dev else "up to {}, fail from {}"
        text = f"{title} {_WORDS[self.outcome]} at {size} vehicles: the statistic is {shown}"
        return Reason(self.clause, f"{text} (pass {lines.format(passing, failing)}).")


@rule("cop", title="Production series", clause=CLAUSE, subject="Production")
def verdict(given: Series, law: Law) -> Finding:
    """Takes the vehicles in order until every pollutant has passed or one has failed. A pass is
    final, and later vehicles are ignored. Results are multiplied by the deterioration factor, by
    Ki and, from the second vehicle on, by the evolution coefficient. A pollutant with a standard
    deviation takes the plan for a known one, any other the plan for an unknown one. `next` gives
    the ranges of the next result, as measured, that would decide a pollutant. Outcomes: pass,
    fail, test-another, and incomplete where a result or a factor is missing.

    Reading: with an unknown deviation, identical results make the statistic infinite with the
    sign of their mean; it is then given as null, with the sign under `infinite`. If all are at
    the limit exactly, another vehicle is tested, and the last vehicle of the plan passes.

    Reading: a result of zero has no logarithm and is refused. With a known deviation, a
    statistic exactly on the last decision number fails.
    """
    pollutants = [_Pollutant(name, given, law) for name in given.limits]

    def having(outcome: str) -> list[_Pollutant]:
        return [pollutant for pollutant in pollutants if pollutant.outcome == outcome]

    used = 0
    while used < len(given.vehicles) and having("test-another") and not having("fail"):
        for pollutant in having("test-another"):
            pollutant.take(used)
        used += 1
    order = ("fail", "incomplete", "test-another", "pass")
    outcome = next(name for name in order if having(name))
    reasons = [pollutant.reason() for name in order for pollutant in having(name)]
    if outcome == "fail":
        text = f"The series fails on {named(pollutant.name for pollutant in having('fail'))}."
        reasons.insert(0, Reason(CLAUSE, text))
    if outcome in ("pass", "fail") and used < len(given.vehicles):
        reasons.append(Reason(CLAUSE, f"Vehicle {used} decided; those after it are ignored."))
    found = {pollutant.name: pollutant.values(outcome != "fail") for pollutant in pollutants}
    return Finding.of(outcome, {"vehicles_used": used, "pollutants": found}, reasons)
