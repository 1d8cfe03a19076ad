"""Whether a lot shows that its family's monitors run often enough."""

from fractions import Fraction
from math import floor
from typing import Any, Literal

from core.errors import InvalidInput
from core.rules import monitors
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field, refuse_repeats
from core.rules.iupr_lots import CLAUSE as SAMPLING
from core.rules.law import Law
from core.rules.monitors import MonitorName, Pair
from core.rules.registry import rule

CLAUSE = "R83 Annex 11 Appendix 1 7.1.6"
_WORST_FIRST = ("fail", "incomplete", "inconclusive", "pass")


class Vehicle(Input):
    id: str = field("Vehicle", min_length=1, max_length=200)
    monitors: dict[MonitorName, Pair] = field("Counters")
    type: str | None = field("Type", None, max_length=200)
    country: str | None = field("Country", None, max_length=200)


class Lot(Input):
    regime: Literal["full", "relaxed", "R49"] = field("Regime")
    min_vehicles: int = field("Least size of the lot", unit="vehicles", ge=1, le=10_000)
    vehicles: list[Vehicle] = field("Vehicles", max_length=10_000)
    declared_monitors: list[MonitorName] = field(
        "Declared monitors", [], hint="If empty, every monitor that a vehicle reports is judged."
    )
    relaxed_monitors: list[MonitorName] = field("Monitors certified to the relaxed ratio", [])
    required_types: list[str] = field("High-volume types", [], max_length=10_000)
    single_country: bool = field("Sold in one country only", False)
    sampled_types: list[str] = field(
        "Types subject to sampling", [], hint="If empty, every type is.", max_length=10_000
    )
    exempt: bool = field("The family is exempt as a small series", False)


@rule("iupr-verdict", title="IUPR verdict of a lot", clause=CLAUSE, subject="IUPR")
def verdict(given: Lot, law: Law) -> Finding:
    """Judges each monitor over the vehicles whose denominator is large enough. The mean is the
    mean of their ratios. The lot takes its worst monitor's outcome, in the order fail,
    incomplete, inconclusive, pass. Inconclusive shows no conformity, yet triggers no remedial
    plan.

    Reading: EGR and VVT share one pair of counters, which needs the least denominator of
    "all other" monitors.

    Reading: a high-volume type is represented only by a vehicle that counts for some monitor.
    While one is missing, a lot that does not fail is incomplete.

    Reading: vehicles of a type that is no longer subject to sampling are judged, but do not make
    up the least size of a lot that would pass. An exempt family's lot cannot fail: it is
    inconclusive instead.

    Reading: samples from too few countries are pointed out but do not change the outcome.

    Reading: under the regime R49, each SPN or pair of counters that a truck reports is one group
    of monitors. Its lot fails unless the mean exceeds the test value and enough trucks reach the
    minimum.
    """
    refuse_repeats((vehicle.id for vehicle in given.vehicles), "vehicles.{}.id")
    reported = {
        name
        for vehicle in given.vehicles
        for name, pair in vehicle.monitors.items()
        if pair.numerator or pair.denominator
    }
    names = set(given.declared_monitors) or reported
    if given.regime != "R49" and (spn := next(filter(monitors.is_spn, sorted(names)), None)):
        raise InvalidInput({"regime": f"{spn} is a truck's monitor, which the regime R49 judges"})
    judged = {name: _judge(name, given, law) for name in monitors.in_order(names)}
    reasons = _reasons(judged, given, law)
    outcomes = [result["outcome"] for result in judged.values()]
    if not (given.vehicles and judged):
        outcomes.append("incomplete")
        text = "No vehicle reports a monitor." if given.vehicles else "The lot has no vehicles."
        reasons.insert(0, Reason(_clause(given, law, SAMPLING), text))
    if others := [monitors.title(name) for name in monitors.in_order(reported - names)]:
        text = f"Reported by vehicles, but not declared and so not judged: {'; '.join(others)}."
        reasons.append(Reason(_clause(given, law, CLAUSE), text))

    ids = {p["id"] for result in judged.values() for p in result["points"] if p["counts"]}
    counting = [vehicle for vehicle in given.vehicles if vehicle.id in ids]
    present = {vehicle.type.casefold() for vehicle in counting if vehicle.type}
    missing = [t for t in dict.fromkeys(given.required_types) if t.casefold() not in present]
    if missing:
        outcomes.append("incomplete")
        text = f"High-volume types without a vehicle that counts: {', '.join(missing)}."
        reasons.append(Reason(SAMPLING, text))
    sampled = {name.casefold() for name in given.sampled_types}
    due = sum((vehicle.type or "").casefold() in sampled for vehicle in counting)
    if sampled and due < min(len(counting), given.min_vehicles):
        outcomes.append("incomplete")
        text = (
            f"Only {due} of the {given.min_vehicles} vehicles needed are of a type that is subject "
            f"to sampling: {', '.join(given.sampled_types)}."
        )
        reasons.append(Reason(SAMPLING, text))
    if given.exempt:
        outcomes = ["inconclusive" if outcome == "fail" else outcome for outcome in outcomes]
        text = "The family is exempt from the minimum ratios, so this lot cannot fail."
        reasons.insert(0, Reason(SAMPLING, text))
    if counting and not given.single_country and given.regime != "R49":
        reasons += _countries(counting, law)
    values = {
        "vehicles": len(given.vehicles),
        "min_vehicles": given.min_vehicles,
        "missing_types": missing,
        "monitors": judged,
    }
    return Finding.of(min(outcomes, key=_WORST_FIRST.index), values, reasons)


def _clause(lot: Lot, law: Law, of_r83: str) -> str:
    return law.clause("r49.iupr.minimum") if lot.regime == "R49" else of_r83


def _pass_share(lot: Lot) -> str:
    return "r49.iupr.pass_share" if lot.regime == "R49" else "iupr.pass_share"


def _judge(name: str, lot: Lot, law: Law) -> dict[str, Any]:
    need = monitors.requirement(name, lot.regime, lot.relaxed_monitors, law)
    points: list[dict[str, Any]] = [
        {
            "id": vehicle.id,
            "ratio": Fraction(pair.numerator, pair.denominator),
            "counts": pair.denominator >= need.least_denominator,
        }
        for vehicle in lot.vehicles
        if (pair := vehicle.monitors.get(name)) and pair.denominator
    ]
    ratios = [point["ratio"] for point in points if point["counts"]]
    counted = len(ratios)
    mean = sum(ratios) / counted if ratios else None
    reaching = sum(ratio >= need.minimum for ratio in ratios)
    below = sum(ratio < need.test_value for ratio in ratios)
    if mean is None or counted < lot.min_vehicles:
        outcome = "incomplete"
    elif (
        mean <= need.test_value or 100 * reaching <= law.number("r49.iupr.reach_share") * counted
        if lot.regime == "R49"
        else mean < need.test_value or 100 * below >= law.number("iupr.fail_share") * counted
    ):
        outcome = "fail"
    elif mean >= need.minimum and 100 * reaching > law.number(_pass_share(lot)) * counted:
        outcome = "pass"
    else:
        outcome = "inconclusive"
    return vars(need) | {
        "outcome": outcome,
        "counted": counted,
        "mean": mean,
        "at_or_above_minimum": reaching,
        "below_test_value": below,
        "points": points,
    }


def _reasons(judged: dict[str, dict[str, Any]], lot: Lot, law: Law) -> list[Reason]:
    """The worst first. Monitors that pass, or lack as many vehicles, share one sentence."""
    reasons = []
    for outcome in _WORST_FIRST:
        group = {name: result for name, result in judged.items() if result["outcome"] == outcome}
        if outcome == "incomplete":
            short: dict[tuple[int, int], list[str]] = {}
            for name, result in group.items():
                key = (result["counted"], result["least_denominator"])
                short.setdefault(key, []).append(monitors.title(name))
            reasons += [
                Reason(
                    law.clause("r49." * (lot.regime == "R49") + "iupr.least_denominator"),
                    f"Incomplete, with {counted} of the {lot.min_vehicles} vehicles needed with a "
                    f"denominator of at least {least}: {'; '.join(titles)}.",
                )
                for (counted, least), titles in short.items()
            ]
        elif outcome == "pass" and len(group) > 1:
            text = (
                f"Passed, as the mean and more than {law.value(_pass_share(lot))} % of the "
                f"vehicles reach the minimum: {'; '.join(map(monitors.title, group))}."
            )
            reasons.append(Reason(_clause(lot, law, CLAUSE), text))
        else:
            reasons += [_explain(name, result, lot, law) for name, result in group.items()]
    return reasons


def _explain(name: str, result: dict[str, Any], lot: Lot, law: Law) -> Reason:
    title, counted = monitors.title(name), result["counted"]
    if result["outcome"] == "fail" and lot.regime == "R49":
        return Reason(
            law.clause("r49.iupr.reach_share"),
            f"{title} fails: {_against(result['mean'], 'test value', result['test_value'])} (it "
            f"must exceed it); {result['at_or_above_minimum']} of {counted} vehicles reach the "
            f"minimum (more than {law.value('r49.iupr.reach_share')} % must).",
        )
    if result["outcome"] == "fail":
        return Reason(
            law.clause("iupr.fail_share"),
            f"{title} fails: {_against(result['mean'], 'test value', result['test_value'])}; "
            f"{result['below_test_value']} of {counted} vehicles are below that value "
            f"({law.value('iupr.fail_share')} % or more fail a lot, as does a mean below it).",
        )
    verb = "passes" if result["outcome"] == "pass" else "is inconclusive"
    return Reason(
        _clause(lot, law, CLAUSE),
        f"{title} {verb}: {_against(result['mean'], 'minimum', result['minimum'])}; "
        f"{result['at_or_above_minimum']} of {counted} vehicles reach that value "
        f"(more than {law.value(_pass_share(lot))} % must).",
    )


def _against(mean: Fraction, name: str, limit: Fraction) -> str:
    # Cut off, not rounded: a mean just below a limit must not be printed as equal to it.
    shown = floor(mean * 10_000) / 10_000
    side = "is below" if mean < limit else "reaches"
    return f"the mean ratio {shown:.4f} {side} the {name} {float(limit):.3f}"


def _countries(counting: list[Vehicle], law: Law) -> list[Reason]:
    countries = {v.country.casefold(): v.country for v in counting if v.country}
    least = law.whole("iupr.least_countries")
    if len(countries) >= least:
        return []
    found = f"only {', '.join(countries.values())}" if countries else "no country"
    text = (
        f"Samples must come from at least {least} countries, unless the family is sold in one "
        f"only; {found} is recorded for this lot."
    )
    return [Reason(law.clause("iupr.least_countries"), text)]
