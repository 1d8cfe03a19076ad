"""The two sequential plans. A deviation is ln(result / limit)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import copysign, fsum, inf, sqrt


@dataclass(frozen=True)
class Plan:
    numbers: dict[int, tuple[float, float]]  # pass and fail numbers, by sample size
    log_std_dev: float | None

    def statistic(self, deviations: Sequence[float]) -> float | None:
        """Infinite if all results are the same, and None if they are all at the limit."""
        if self.log_std_dev:
            return (0 - fsum(deviations)) / self.log_std_dev
        if len(set(deviations)) == 1:
            return copysign(inf, deviations[0]) if deviations[0] else None
        mean = fsum(deviations) / len(deviations)
        return mean / sqrt(fsum((d - mean) ** 2 for d in deviations) / len(deviations))

    def outcome(self, deviations: Sequence[float]) -> str:
        size = len(deviations)
        if size not in self.numbers:
            return "test-another"
        statistic, last = self.statistic(deviations), size == max(self.numbers)
        if statistic is None:
            return "pass" if last else "test-another"
        passing, failing = self.numbers[size]
        if self.log_std_dev:
            passed, failed = statistic > passing, statistic < failing
        else:
            passed, failed = statistic <= passing, statistic >= failing
        return "pass" if passed else "fail" if failed or last else "test-another"

    def _crossings(self, deviations: Sequence[float], line: float) -> list[float]:
        """Each next deviation that may put the statistic on the line."""
        total, size = fsum(deviations), len(deviations) + 1
        if self.log_std_dev:
            return [-line * self.log_std_dev - total]
        # mean² = line² · V² is a quadratic in the next deviation.
        squares, weight = fsum(d * d for d in deviations), line**2 * size / (1 + line**2)
        a, c = 1 - weight, total**2 - weight * squares
        if not a:
            return [-c / (2 * total)] if total else []
        reach = total**2 - a * c
        return [(-total + sign * sqrt(reach)) / a for sign in (1, -1)] if reach >= 0 else []

    def deciding(
        self, deviations: Sequence[float], outcome: str, low: float, high: float
    ) -> list[tuple[float, float]]:
        """The ranges of the next deviation, within `low` and `high`, that give this outcome."""
        lines = self.numbers.get(len(deviations) + 1, ())
        cuts = {cut for line in lines for cut in self._crossings(deviations, line)}
        ranges: list[tuple[float, float]] = []
        for start, end in pairwise([low, *sorted(c for c in cuts if low < c < high), high]):
            if self.outcome([*deviations, (start + end) / 2]) == outcome:
                joined = ranges and ranges[-1][1] == start
                ranges.append((ranges.pop()[0] if joined else start, end))
        return ranges
