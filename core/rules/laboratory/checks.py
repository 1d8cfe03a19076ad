"""A list of requirements, each met, not met or not shown, and the finding that they add up to."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from core.rules.finding import Finding, Reason
from core.rules.laboratory.measured import shown
from core.rules.law import Law


class Checks:
    def __init__(self, law: Law) -> None:
        self._law = law
        self._rows: list[dict[str, Any]] = []
        self._reasons: list[Reason] = []

    def within(
        self,
        title: str,
        value: Decimal | Fraction | None,
        unit: str,
        key: str,
        least: Fraction | None = None,
        most: Fraction | None = None,
    ) -> None:
        """Both ends are allowed. `key` is the rulebook entry that they come from."""
        clause = self._law.clause(key)
        ends = [end for end in (least, most) if end is not None]
        lead = "at most " if least is None else "at least " if most is None else ""
        required = f"{lead}{' to '.join(map(shown, ends))} {unit}".rstrip()
        if value is None:
            self.holds(title, None, clause, f"not given; required: {required}", required)
            return
        number = Fraction(value)
        met = (least is None or number >= least) and (most is None or number <= most)
        text = shown(number)
        if not met and text in map(shown, ends):  # rounding must not hide the excess
            text = repr(float(number))
        text = f"{text} {unit}".rstrip()
        verdict = "meets" if met else "does not meet"
        self.holds(
            title, met, clause, f"{text} {verdict} the requirement, {required}", required, number
        )

    def in_range(self, title: str, value: Decimal | Fraction | None, unit: str, key: str) -> None:
        """For an entry that is a table of `least`, `most` or both."""
        ends = {end: self._law.number(key, end) for end in self._law.value(key)}
        self.within(title, value, unit, key, ends.get("least"), ends.get("most"))

    def at_most(self, title: str, value: Decimal | None, unit: str, key: str) -> None:
        self.within(title, value, unit, key, most=self._law.number(key))

    def either_way(self, title: str, value: Decimal | Fraction | None, unit: str, key: str) -> None:
        """For an entry that is a tolerance on both sides of zero."""
        self.within(title, value, unit, key, -self._law.number(key), self._law.number(key))

    def confirmed(self, title: str, answer: bool | None, clause: str) -> None:
        text = {True: "yes", False: "no, but it is required", None: "not given"}[answer]
        self.holds(title, answer, clause, text, "yes")

    def holds(
        self,
        title: str,
        met: bool | None,
        clause: str,
        text: str,
        required: str,
        value: Fraction | None = None,
    ) -> None:
        outcome = {True: "pass", False: "fail", None: "incomplete"}[met]
        self._rows.append(
            {"check": title, "value": value, "required": required, "outcome": outcome}
        )
        self._reasons.append(Reason(clause, f"{title}: {text}."))

    def finding(self, values: dict[str, Any] | None = None, *first: Reason) -> Finding:
        outcomes = {row["outcome"] for row in self._rows}
        worst = next((each for each in ("fail", "incomplete") if each in outcomes), "pass")
        return Finding.of(worst, {**(values or {}), "checks": self._rows}, [*first, *self._reasons])


def deviation_pct(value: Decimal | Fraction | None, reference: Decimal | None) -> Fraction | None:
    if value is None or reference is None:
        return None
    return 100 * (Fraction(value) / Fraction(reference) - 1)
