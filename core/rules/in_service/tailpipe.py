"""The verdict on an in-service sample: the attribute plan and outlying emitters."""

from fractions import Fraction
from typing import Any

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field, refuse_repeats
from core.rules.law import Law
from core.rules.quantities import POLLUTANTS, TITLES, Pollutant, lacks_ki, with_sum
from core.rules.registry import rule
from core.rules.sampling import Factor, Limit, Result, by_size

CLAUSE = "R83 Appendix 4"
_UNIT = "mg/km; PN per km"


class Sampled(Input):
    id: str = field("Vehicle", min_length=1, max_length=200)
    results: dict[Pollutant, Result] = field("Results as measured", unit=_UNIT)
    cause: str | None = field("Cause of the excess emission", None, max_length=200)
    cause_agreed: bool = field("The manufacturer agrees on this cause", False)
    limits: dict[Pollutant, Limit] = field("Its own limits, in place of the lot's", {}, unit=_UNIT)
    ki: dict[Pollutant, Factor] = field("Its own Ki, in place of the lot's", {})


class Sample(Input):
    limits: dict[Pollutant, Limit] = field("Limits", unit=_UNIT, min_length=1)
    vehicles: list[Sampled] = field("Vehicles", max_length=1000)
    ki: dict[Pollutant, Factor] = field("Ki", {})


# By pollutant and vehicle: the result as a multiple of its limit, or None if that is not known.
Ratios = dict[str, dict[str, Fraction | None]]


def _ratios(given: Sample, law: Law) -> Ratios:
    found: Ratios = {name: {} for name in POLLUTANTS}
    for vehicle in given.vehicles:
        results, ki = with_sum(vehicle.results), vehicle.ki or given.ki
        ki = ki if ki and law.value("isc.ki_applies") else {}
        for name, limit in (vehicle.limits or given.limits).items():
            known = name in results and not lacks_ki(name, ki)
            scale = Fraction(ki.get(name, 1)) / Fraction(limit)
            found[name][vehicle.id] = Fraction(results[name]) * scale if known else None
    return {name: ratios for name, ratios in found.items() if ratios}


def _above(ratios: dict[str, Fraction | None], multiple: Fraction | int) -> list[str]:
    return [key for key, ratio in ratios.items() if ratio is not None and ratio > multiple]


def _count(name: str, ratios: dict[str, Fraction | None], row: dict[str, Any]) -> tuple[str, str]:
    above = len(_above(ratios, 1))
    fail = f"{row['fail']} or more fail" if "fail" in row else "it cannot fail yet"
    text = (
        f"{TITLES[name]}: {above} of {row['n']} above the limit; "
        f"at most {row['pass']} pass, and {fail}."
    )
    if "fail" in row and above >= row["fail"]:
        return "fail", text
    if lacking := [key for key, ratio in ratios.items() if ratio is None]:
        text += f" It cannot pass without a result for {', '.join(lacking)}."
        if name == "thc_nox":
            text += " If THC or NOx has a Ki, their sum needs one too."
        return "incomplete", text
    return "pass" if above <= row["pass"] else "test-another", text


def _common_causes(given: Sample, zones: dict[str, str], law: Law) -> dict[str, list[str]]:
    groups: dict[str, list[Sampled]] = {}
    for vehicle in given.vehicles:
        zone = zones.get(vehicle.id)
        if vehicle.cause and zone and (zone == "failure" or vehicle.cause_agreed):
            groups.setdefault("".join(vehicle.cause.casefold().split()), []).append(vehicle)
    return {
        str(group[0].cause): [vehicle.id for vehicle in group]
        for group in groups.values()
        if len(group) >= law.whole("isc.common_cause")
    }


@rule("isc-tailpipe", title="In-service tailpipe verdict", clause=CLAUSE, subject="In service")
def verdict(given: Sample, law: Law) -> Finding:
    """Counts, for each pollutant, the vehicles above the limit, and looks for outlying emitters
    with a common cause. Ki applies, deterioration factors do not. Outcomes: pass, fail,
    test-another, and incomplete while a vehicle lacks a result for a limited pollutant, or
    has a Ki for THC or NOx and none for their limited sum.

    Reading: both tests are applied to the whole sample as it stands, once it has its least size.
    It passes when every pollutant passes and it either holds no outlying emitter or is full.

    Reading: causes are the same if they differ only in letter case or spacing. In a mixed family,
    a vehicle for which a pollutant has no limit counts as not above it.
    """
    refuse_repeats((vehicle.id for vehicle in given.vehicles), "vehicles.{}.id")
    plan, size = by_size(law, "isc.plan"), len(given.vehicles)
    if size > max(plan):
        raise InvalidInput({"vehicles": f"A sample ends at {max(plan)} vehicles."})
    ratios = _ratios(given, law)
    outlying, failure = law.number("isc.outlying_factor"), law.number("isc.failure_factor")
    worst = {v.id: max(of.get(v.id) or 0 for of in ratios.values()) for v in given.vehicles}
    zones = {
        k: "failure" if r > failure else "intermediate" for k, r in worst.items() if r > outlying
    }
    values = {
        "above_limit": {name: len(_above(of, 1)) for name, of in ratios.items()},
        "outlying_emitters": list(zones),
        "zones": zones,
        "outlying_factor": outlying,
        "failure_factor": failure,
        "points": {
            name: [{"id": key, "ratio": ratio} for key, ratio in of.items() if ratio is not None]
            for name, of in ratios.items()
        },
    }
    if size < min(plan):
        text = f"A sample has at least {min(plan)} vehicles; this has {size}."
        return Finding.of("test-another", values, [Reason(CLAUSE, text)])

    found = [_count(name, of, plan[size]) for name, of in ratios.items()]
    steps = [(outcome, Reason(law.clause("isc.plan"), text)) for outcome, text in found]
    common = _common_causes(given, zones, law)
    for cause, keys in common.items():
        text = f"{', '.join(keys)} are outlying emitters with one cause: {cause}."
        steps.append(("fail", Reason(law.clause("isc.common_cause"), text)))
    holds = len(zones) > law.whole("isc.outlying_to_pass") and size < max(plan)
    if zones and not common:
        text = (
            f"Above {float(outlying):g} × the limit, with no common cause that counts: "
            f"{', '.join(zones)}." + " The sample cannot pass before it is full." * holds
        )
        steps.append(("test-another" if holds else "pass", Reason(CLAUSE, text)))
    steps.sort(key=lambda step: ("fail", "incomplete", "test-another", "pass").index(step[0]))
    return Finding.of(steps[0][0], values, [reason for _, reason in steps])
