"""One vehicle's counters as the regulation sees them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from can_interface.readout import Readout
from core.rules import monitors
from core.rules.law import Law, Rulebook


@dataclass(frozen=True)
class RatioLine:
    monitor: str
    title: str
    numerator: int
    denominator: int
    ratio: float | None
    minimum: float
    least_denominator: int
    counts: bool
    meets: bool


def pairs(readout: Readout) -> dict[str, tuple[int, int]]:
    """One pair for each monitor: of several ECUs' the one with the lowest ratio."""
    given = defaultdict(list)
    for ecu in readout.ecus:
        for name, pair in ecu.iupr.monitors.items() if ecu.iupr else ():
            if monitors.is_known(name):
                given[name].append((pair.numerator, pair.denominator))
    return {name: monitors.lowest_ratio(found) or (0, 0) for name, found in given.items()}


def usual_regime(counters: Iterable[str]) -> str:
    """Until a lot says otherwise. Only trucks name their monitors by SPN."""
    return "R49" if any(map(monitors.is_spn, counters)) else "full"


def lines(
    counters: dict[str, tuple[int, int]],
    rulebook: Rulebook,
    regime: str = "full",
    relaxed: Sequence[str] = (),
) -> list[RatioLine]:
    result = []
    for name, (numerator, denominator) in counters.items():
        need = monitors.requirement(name, regime, relaxed, Law(rulebook))
        ratio = Fraction(numerator, denominator) if denominator else None
        result.append(
            RatioLine(
                monitor=name,
                title=monitors.title(name),
                numerator=numerator,
                denominator=denominator,
                ratio=None if ratio is None else float(ratio),
                minimum=float(need.minimum),
                least_denominator=need.least_denominator,
                counts=denominator >= need.least_denominator,
                meets=ratio is not None and ratio >= need.minimum,
            )
        )
    return result
