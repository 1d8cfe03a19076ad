"""The chance that a lot passes each sampling plan: `python benchmarks/risks.py [LOTS]`."""

import random
import sys
from statistics import NormalDist

from core.rulebook import load
from core.rules.law import Law, Rulebook
from core.rules.production.cop import sequential_plan
from core.rules.registry import apply

SPREAD = 0.2


def production(rulebook: Rulebook, known: bool, defective: float, lots: int) -> float:
    plan, _ = sequential_plan(Law(rulebook), SPREAD if known else None)
    chance, centre, passed = random.Random(83), SPREAD * NormalDist().inv_cdf(defective), 0
    for _ in range(lots):
        deviations: list[float] = []
        while (outcome := plan.outcome(deviations)) == "test-another":
            deviations.append(chance.gauss(centre, SPREAD))
        passed += outcome == "pass"
    return passed / lots


def in_service(rulebook: Rulebook, defective: float) -> float:
    """Exact: every count of vehicles above the limit, none of them outlying, with its chance."""
    waiting, passed, size = {0: 1.0}, 0.0, 0
    while waiting:
        size, before, waiting = size + 1, waiting, {}
        for above in range(size + 1):
            chance = before.get(above, 0) * (1 - defective) + before.get(above - 1, 0) * defective
            cars = [
                {"id": str(n), "results": {"nox": 90 if n < above else 70}} for n in range(size)
            ]
            lot = {"limits": {"nox": 80}, "vehicles": cars}
            outcome = apply("isc-tailpipe", lot, rulebook).outcome
            if outcome == "pass":
                passed += chance
            elif outcome == "test-another":
                waiting[above] = chance
    return passed


def main(lots: int) -> None:
    rulebook = load()
    for name, known in (("Known deviation", True), ("Unknown deviation", False)):
        for share in (0.4, 0.65):
            print(f"{name}, {share:.0%} defective: {production(rulebook, known, share, lots):.3f}")
    for share in (0.4, 0.75):
        print(f"Attribute plan, {share:.0%} defective: {in_service(rulebook, share):.3f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400_000)
