"""R49: drift of a gas analyser, and the dryer before it."""

from decimal import Decimal
from fractions import Fraction

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.laboratory.checks import Checks
from core.rules.laboratory.measured import shown
from core.rules.law import Law
from core.rules.registry import rule

SUBJECT = "R49 laboratory"
_UNIT = "ppm or %"


class ZeroAndSpan(Input):
    zero: Decimal = field("Zero", unit=_UNIT, ge=-(10**6), le=10**6)
    span: Decimal = field("Span", unit=_UNIT, gt=0, le=10**6)


class Drift(Input):
    full_scale: Decimal = field(
        "Full scale", unit=_UNIT, hint="Use the same unit throughout.", gt=0, le=10**6
    )
    reference: ZeroAndSpan = field("Reference gases")
    pre: ZeroAndSpan = field("Response before the test")
    post: ZeroAndSpan = field("Response after the test")
    reading: Decimal | None = field("Reading to correct", None, unit=_UNIT, ge=-(10**6), le=10**6)
    minutes_after_test: Decimal = field("Checked after the cycle", unit="min", ge=0, le=10**5)
    during_soak: bool = field("Checked in the soak of a WHTC hot start test", False)


class Dryer(Input):
    humidity_g_kg: Decimal | None = field("Humidity at the CLD", None, unit="g/kg", ge=0, le=1000)
    outlet_temperature_c: Decimal | None = field(
        "Or: dehumidifier outlet", None, unit="°C", ge=-80, le=100
    )
    outlet_pressure_kpa: Decimal | None = field(
        "Absolute pressure there", None, unit="kPa", ge=10, le=500
    )


@rule("analyser-drift", title="Analyser drift", clause="R49 Annex 4B 7.8.4", subject=SUBJECT)
def drift(given: Drift, law: Law) -> Finding:
    """The drift of an analyser over a test, and a reading corrected for it by equation 66.
    Outcomes: pass (readings may stay uncorrected), correct-or-void, and fail if zero and span were
    checked too late.

    Reading: the drift is the larger of the zero drift and the span drift.
    """
    pairs = {"reference": given.reference, "pre": given.pre, "post": given.post}
    if upside_down := [f"{name}.span" for name, pair in pairs.items() if pair.span <= pair.zero]:
        raise InvalidInput(dict.fromkeys(upside_down, "The span must be above the zero"))
    zeros = Fraction(given.pre.zero), Fraction(given.post.zero)
    spans = Fraction(given.pre.span), Fraction(given.post.span)
    zero, span = (100 * (post - pre) / Fraction(given.full_scale) for pre, post in (zeros, spans))
    worst, limit = max(abs(zero), abs(span)), law.number("r49.drift.limit")
    clause = law.clause("r49.drift.limit")
    texts = [f"The drift is {shown(worst)} % of full scale."]
    latest = law.number("r49.drift.minutes")
    if Fraction(given.minutes_after_test) > latest and not given.during_soak:
        outcome = "fail"
        texts.append(f"Zero and span were checked more than {shown(latest)} min after the cycle.")
    elif worst < limit:
        outcome = "pass"
        texts.append(f"Below {shown(limit)} %, readings may be used corrected or uncorrected.")
    else:
        outcome = "correct-or-void"
        texts.append(f"From {shown(limit)} %, readings must be corrected or the test voided.")
    reasons = [Reason(clause, text) for text in texts]
    values = {"drift_pct_full_scale": worst, "zero_drift_pct": zero, "span_drift_pct": span}
    if given.reading is not None:
        low, high = Fraction(given.reference.zero), Fraction(given.reference.span)
        share = (2 * Fraction(given.reading) - sum(zeros)) / (sum(spans) - sum(zeros))
        values["corrected"] = corrected = low + (high - low) * share
        equation = law.whole("r49.drift.equation")
        text = f"Equation {equation} corrects {shown(given.reading)} to {shown(corrected)}."
        reasons.append(Reason(law.clause("r49.drift.equation"), text))
    return Finding.of(outcome, values, reasons)


@rule("sample-dryer", title="Sample dryer", clause="R49 Annex 4B 9.3.9.4.1", subject=SUBJECT)
def dryer(given: Dryer, law: Law) -> Finding:
    """Whether the dryer of a dry CLD analyser keeps the humidity low enough at the highest
    expected water concentration. Give the humidity, or the temperature and pressure at the outlet
    of a thermal dehumidifier. Outcomes: pass, fail and incomplete.

    Reading: a measured humidity prevails. The text gives the dew point at one pressure: gas that
    is no warmer and at no lower pressure passes, warmer gas at no higher pressure fails, and any
    other needs a measured humidity.
    """
    checks = Checks(law)
    temperature, pressure = given.outlet_temperature_c, given.outlet_pressure_kpa
    if given.humidity_g_kg is not None or temperature is None:
        checks.at_most("Humidity", given.humidity_g_kg, "g/kg", "r49.dryer.humidity")
        return checks.finding()
    if pressure is None:
        raise InvalidInput({"outlet_pressure_kpa": "A temperature needs its pressure"})
    key = "r49.dryer.dew_point"
    dew_point, at = law.number(key, "celsius"), law.number(key, "kpa")
    cold = Fraction(temperature) <= dew_point
    settled = Fraction(pressure) >= at if cold else Fraction(pressure) <= at
    required = f"at most {shown(dew_point)} °C at {shown(at)} kPa"
    text = f"{shown(temperature)} °C at {shown(pressure)} kPa; required: {required}"
    text += "" if settled else ". At this pressure, measure the humidity"
    met = cold if settled else None
    checks.holds("Outlet temperature", met, law.clause(key), text, required, Fraction(temperature))
    return checks.finding()
