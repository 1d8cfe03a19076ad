"""The OBD demonstration, the erasure of fault codes and the continuous-monitor exemption."""

from decimal import Decimal
from fractions import Fraction
from typing import Literal

from core.rules.approval_tests.common import (
    RESULT_UNIT,
    SUBJECT,
    Results,
    exact,
    shown,
    worst,
)
from core.rules.approval_tests.limits import limits_of
from core.rules.approval_tests.vehicle import VehicleSpec
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.quantities import named
from core.rules.registry import rule

CLAUSE = "R83 Annex 11 Appendix 1 1"


class Failure(Input):
    name: str = field("Failure", min_length=1, max_length=200)
    electrical: bool = field("Short or open circuit", False)
    mi_activated: bool = field("MI on by the end of the test")
    fuel: Literal["petrol", "gas"] | None = field("Fuel of a bi-fuel vehicle", None)
    results: Results | None = field("Type I results", None, unit=RESULT_UNIT)


class Demonstration(VehicleSpec):
    bi_fuel: bool = field("Bi-fuel gas vehicle", False)
    failures: list[Failure] = field("Simulated failures", min_length=1, max_length=100)


@rule("obd-demonstration", title="OBD demonstration", clause=CLAUSE, subject=SUBJECT)
def demonstration(given: Demonstration, law: Law) -> Finding:
    """Each simulated failure must switch the malfunction indicator (MI) on, at the latest by the
    end of the test. It may do so below the thresholds. Electrical failures need no Type I test
    and may exceed the margin. Outcomes: pass, fail and incomplete.

    Reading: a defect that exceeds the margin with the MI on, or stays within the thresholds with
    the MI off, shows nothing and has to be repeated. Too many failures, or a bi-fuel vehicle
    tested on one fuel, also make the demonstration incomplete: they are no fault of the vehicle.
    """
    chosen = limits_of(given, "OBD", law)
    if chosen.outcome == "incomplete":
        return chosen
    limits, margin = chosen.values["limits"], law.number("obd.margin")
    lines, reasons = [], []
    for failure in given.failures:
        outcome, text = _judge(failure, limits, margin)
        lines.append({"name": failure.name, "outcome": outcome})
        reasons.append(Reason(CLAUSE, f"{failure.name}: {text}."))
    gaps = []
    if len(lines) > (most := law.whole("obd.most_failures")):
        gaps.append(f"{len(lines)} failures were simulated; at most {most} are allowed.")
    if given.bi_fuel and not {"petrol", "gas"} <= {failure.fuel for failure in given.failures}:
        gaps.append("A bi-fuel gas vehicle needs a failure on each of its fuels.")
    reasons = [Reason(law.clause("obd.most_failures"), text) for text in gaps] + reasons
    outcome = worst([line["outcome"] for line in lines] + ["incomplete"] * len(gaps))
    return Finding.of(outcome, {"limits": limits, "failures": lines}, reasons + chosen.reasons)


def _judge(failure: Failure, limits: dict[str, Fraction], margin: Fraction) -> tuple[str, str]:
    if failure.electrical:
        if failure.mi_activated:
            return "pass", "the MI came on; no margin applies to an electrical failure"
        return "fail", "the MI stayed off with an electrical failure"
    results = exact(failure.results or {})
    excess = {n: 100 * (results[n] / limit - 1) for n, limit in limits.items() if n in results}
    if not failure.mi_activated and (above := named(n for n in excess if excess[n] > 0)):
        return "fail", f"the MI stayed off above the threshold of {above}"
    if beyond := named(name for name in excess if excess[name] > margin):
        text = f"more than {shown(margin)} % above the threshold of {beyond}"
        return "incomplete", f"{text}; repeat with a milder defect"
    if missing := named(name for name in limits if name not in results):
        return "incomplete", f"no result for {missing}"
    if not failure.mi_activated:
        return "incomplete", "the MI stayed off within the thresholds; repeat with a worse defect"
    return "pass", f"the MI came on, and no threshold is exceeded by more than {shown(margin)} %"


class Erasure(Input):
    warm_up_cycles: int = field("Warm-up cycles since the fault", unit="cycles", ge=0, le=10**6)
    driving_cycles: int = field(
        "Driving cycles since the fault",
        0,
        unit="cycles",
        hint="Only those that meet Annex 11 Appendix 1 7.5.1 (a) to (c).",
        ge=0,
        le=10**6,
    )


@rule("obd-erasure", title="Erasing a fault code", clause="R83 Annex 11 3.8.1", subject=SUBJECT)
def erasure(given: Erasure, law: Law) -> Finding:
    """Whether the OBD system may erase a fault code with its distance and freeze frame. Count
    the cycles since the same fault was last registered; the two kinds are not added up.
    Outcomes: pass if erasing is allowed, fail if it is too early.
    """
    least = law.whole("obd.erasure_cycles")
    left = max(0, least - max(given.warm_up_cycles, given.driving_cycles))
    text = (
        f"The code {'must be kept' if left else 'may be erased'}: {given.warm_up_cycles} warm-up "
        f"and {given.driving_cycles} driving cycles have passed, and either must reach {least}."
    )
    reasons = [Reason(law.clause("obd.erasure_cycles"), text)]
    return Finding.of("fail" if left else "pass", {"cycles_left": left}, reasons)


class Monitor(Input):
    circuit_failures: bool = field("Monitors for short or open circuits")
    always_enabled: bool = field("Always enabled")
    samples_per_second: Decimal = field("Sampling rate", unit="/s", gt=0, le=10**9)
    seconds_to_conclude: Decimal = field("Time to conclude", unit="s", ge=0, le=10**6)
    slow_control_input: bool = field(
        "Input sampled more slowly for control, each sample evaluated", False
    )


@rule(
    "continuous-monitor",
    title="Continuous monitor",
    clause="R83 Annex 11 Appendix 1 7.6.2.1",
    subject=SUBJECT,
)
def continuous_monitor(given: Monitor, law: Law) -> Finding:
    """Whether a monitor need not report its numerator and denominator because it watches for
    short or open circuits continuously. Outcomes: exempt, not-exempt.

    Reading: an input that is sampled more slowly for control is spared the sampling rate, but
    not the time to conclude.
    """
    rate, seconds = (
        law.number("obd.continuous", name) for name in ("samples_per_second", "seconds")
    )
    demands = {
        "watch for short or open circuits": given.circuit_failures,
        "stay enabled at all times": given.always_enabled,
        f"sample at least {shown(rate)} times a second": given.slow_control_input
        or given.samples_per_second >= rate,
        f"conclude within {shown(seconds)} s": given.seconds_to_conclude <= seconds,
    }
    unmet = [f"The monitor does not {demand}." for demand, met in demands.items() if not met]
    texts = unmet or ["The monitor is continuous, so its counters need not be reported."]
    reasons = [Reason(law.clause("obd.continuous"), text) for text in texts]
    return Finding.of("not-exempt" if unmet else "exempt", {}, reasons)
