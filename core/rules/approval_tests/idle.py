"""The tests at idle and of the crankcase: lambda, Type II and Type III."""

from decimal import Decimal
from fractions import Fraction
from typing import Literal

from core.errors import InvalidInput
from core.rules.approval_tests.common import SUBJECT, shown, worst
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.quantities import TITLES
from core.rules.registry import rule


class Exhaust(Input):
    fuel: Literal["E5", "E10", "LPG", "NG", "E85", "E75"] = field("Fuel")
    co2_pct: Decimal = field("CO2", unit="% vol", gt=0, le=100)
    co_pct: Decimal = field("CO", unit="% vol", ge=0, le=100)
    o2_pct: Decimal = field("O2", unit="% vol", ge=0, le=100)
    hc_ppm: Decimal = field("HC", unit="ppm", ge=0, le=10**6)
    k1: Decimal = field("K1, from NDIR to FID", hint="From the analyser's maker.", gt=0, le=100)


@rule("lambda", title="Lambda", clause="R83 5.3.7.3", subject=SUBJECT)
def air_ratio(given: Exhaust, law: Law) -> Finding:
    """Lambda from the exhaust gas, by the simplified Brettschneider equation. HC is entered in
    ppm and goes into the equation in per cent.

    Reading: Hcv of LPG and Ocv of E85 are used as this paragraph prints them, although other
    paragraphs give one more digit.
    """
    co2, co, o2 = map(Fraction, (given.co2_pct, given.co_pct, given.o2_pct))
    hc = Fraction(given.hc_ppm) / 10**4
    if co2 + co + o2 + hc > 100:
        raise InvalidInput({"co2_pct": "The gases add up to more than 100 %"})
    h, o = (law.number("lambda.fuels", given.fuel, atom) for atom in "ho")
    k = law.number("lambda.water_gas")
    supplied = co2 + co / 2 + o2 + (h / 4 * k / (k + co / co2) - o / 2) * (co2 + co)
    value = supplied / ((1 + h / 4 - o / 2) * (co2 + co + Fraction(given.k1) * hc))
    text = f"With Hcv {shown(h)} and Ocv {shown(o)} for {given.fuel}, lambda is {float(value):.4f}."
    return Finding.of("computed", {"lambda": value}, [Reason("R83 5.3.7.3", text)])


class Idle(Input):
    co_idle: Decimal | None = field("CO at idle", None, unit="% vol", ge=0, le=100)
    co_high_idle: Decimal | None = field("CO at high idle", None, unit="% vol", ge=0, le=100)
    lambda_high_idle: Decimal | None = field("Lambda at high idle", None, gt=0, le=100)
    high_idle_speed: int = field("Engine speed at high idle", unit="/min", ge=0, le=20_000)
    probe_depth_mm: Decimal | None = field("Probe depth", None, unit="mm", ge=0, le=10_000)
    probe_in_connecting_pipe: bool = field("Probe in the pipe to the bag, near the exhaust", False)


@rule("type2", title="Type II test", clause="R83 5.3.7", subject=SUBJECT)
def type2(given: Idle, law: Law) -> Finding:
    """CO at idle, and CO and lambda at high idle, of a positive-ignition engine under the 06 or
    07 series. Outcomes: pass, fail and incomplete.

    Reading: a reading taken with too shallow a probe or too slow an engine neither passes nor
    fails the vehicle: it has to be repeated.
    """
    clause, limits = law.clause("limits.type2"), law.value("limits.type2")
    high_idle = law.value("type2.high_idle")
    ranges = {name: (0, limit) for name, limit in limits.items()}
    ranges["lambda_high_idle"] = (high_idle["lambda_min"], high_idle["lambda_max"])
    void, reasons = set(), []
    if not given.probe_in_connecting_pipe:
        depth = law.number("type2.probe_depth")
        if (given.probe_depth_mm or 0) < depth:
            void |= set(ranges)
            text = f"No reading counts without a probe depth of at least {shown(depth)} mm."
            reasons.append(Reason(law.clause("type2.probe_depth"), text))
    if given.high_idle_speed < high_idle["speed_per_min"]:
        void |= {"co_high_idle", "lambda_high_idle"}
        text = f"High idle needs at least {shown(high_idle['speed_per_min'])} /min: repeat it."
        reasons.append(Reason(clause, text))
    checks = dict.fromkeys(ranges, "incomplete")
    for name, (least, most) in ranges.items():
        if (value := getattr(given, name)) is None:
            reasons.append(Reason(clause, f"{TITLES[name]} is missing."))
        elif name not in void:
            checks[name] = "pass" if least <= value <= most else "fail"
            side = "within" if checks[name] == "pass" else "outside"
            text = f"{TITLES[name]} is {shown(value)}, {side} {least} to {most}."
            reasons.append(Reason(clause, text))
    return Finding.of(worst(checks.values()), {"limits": limits, "checks": checks}, reasons)


class Crankcase(Input):
    gas_escaped: bool = field("Crankcase gas escaped")


@rule("type3", title="Type III test", clause="R83 5.3.3", subject=SUBJECT)
def type3(given: Crankcase, law: Law) -> Finding:
    """No crankcase gas may reach the atmosphere, as the tester observed. Outcomes: pass, fail."""
    outcome, text = ("fail", "Crankcase gas") if given.gas_escaped else ("pass", "No crankcase gas")
    return Finding.of(outcome, {}, [Reason("R83 5.3.3", f"{text} escaped to the atmosphere.")])
