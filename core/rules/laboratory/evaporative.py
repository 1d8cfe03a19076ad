"""Type IV: the hydrocarbon mass in an enclosure, and the result of the test."""

from decimal import Decimal
from fractions import Fraction
from typing import Literal

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.laboratory import measured
from core.rules.laboratory.measured import shown
from core.rules.law import Law
from core.rules.registry import rule

SUBJECT = "Evaporative emissions"


class Reading(Input):
    hc_ppmc: Decimal = field("HC", unit="ppm C", ge=0, le=10**5)
    pressure_kpa: Decimal = measured.barometric()
    temperature_k: Decimal = measured.kelvin("Temperature")

    @property
    def density(self) -> Fraction:
        """P / T, to which the mass of gas in a volume is proportional."""
        return Fraction(self.pressure_kpa) / Fraction(self.temperature_k)


class Phase(Input):
    phase: Literal["diurnal", "hot-soak", "calibration"] = field("Phase")
    equation: Literal["general", "variable-volume"] = field("Equation", "general")
    enclosure_volume_m3: Decimal = field("Volume of the enclosure", unit="m³", gt=0, le=1000)
    vehicle_volume_m3: Decimal | None = field(
        "Volume of the vehicle", None, unit="m³", hint="Empty if not determined.", gt=0, le=100
    )
    initial: Reading = field("Initial reading")
    final: Reading = field("Final reading")
    mass_out_g: Decimal | None = field(
        "HC leaving a fixed enclosure", None, unit="g", ge=0, le=1000
    )
    mass_in_g: Decimal | None = field("HC entering it", None, unit="g", ge=0, le=1000)


class Losses(Input):
    hot_soak_g: Decimal = field("Hot soak", unit="g", ge=-1, le=1000)
    diurnal_g: Decimal = field("Diurnal", unit="g", ge=-1, le=1000)


@rule("evap-mass", title="Mass in the enclosure", clause="R83 Annex 7 6.1", subject=SUBJECT)
def evap_mass(given: Phase, law: Law) -> Finding:
    """The hydrocarbon mass in grams of a diurnal or hot soak phase, or of a calibration with
    propane (ppm carbon is three times ppm propane). A variable-volume enclosure may use its own
    equation, which takes the initial pressure and temperature only. Outcome: computed.

    Reading: Appendix 1 2.4.2 prints k = 17.6 without the 10⁻⁴ of 2.4.1. The two equations must
    agree at constant pressure and temperature, so 17.6 × 10⁻⁴ is used in both.
    """
    volume, notes = Fraction(given.enclosure_volume_m3), []
    if given.phase == "calibration":
        k, clause = law.number("evap.calibration_k"), law.clause("evap.calibration_k")
        if given.vehicle_volume_m3 is not None:
            notes.append("An enclosure is calibrated empty: the vehicle's volume is not used.")
        if given.equation == "variable-volume":
            notes.append("The printed k lacks the 10⁻⁴ of the general equation; it is applied.")
    else:
        molar = law.number("evap.k", "carbon") + law.number("evap.hydrogen_to_carbon", given.phase)
        k, clause = law.number("evap.k", "factor") * molar, law.clause("evap.k")
        vehicle = measured.exact(given.vehicle_volume_m3)
        if vehicle is None:
            vehicle = law.number("evap.vehicle_volume")
            notes.append(f"The vehicle's volume is not given, so {shown(vehicle)} m³ is taken.")
        volume -= vehicle
        if volume <= 0:
            raise InvalidInput({"enclosure_volume_m3": "This must exceed the vehicle's volume"})

    exchanged = Fraction(given.mass_out_g or 0) - Fraction(given.mass_in_g or 0)
    if given.mass_out_g or given.mass_in_g:
        if given.equation == "variable-volume":
            raise InvalidInput({"equation": "Only the general equation takes exchanged masses"})
        if given.phase == "hot-soak":
            notes.append("Exchanged masses are included, though meant for the diurnal phase.")
    first, last = given.initial, given.final
    final_density = last.density if given.equation == "general" else first.density
    change = Fraction(last.hc_ppmc) * final_density - Fraction(first.hc_ppmc) * first.density
    mass = k * volume * change + exchanged
    if mass < 0:
        notes.append("The mass is below zero: check the order of the readings, and for leaks.")
    text = f"The {given.equation} equation gives {shown(mass)} g in {shown(volume)} m³."
    values = {"mass_g": mass, "net_volume_m3": volume, "k": k}
    return Finding.of("computed", values, [Reason(clause, each) for each in (text, *notes)])


@rule("type4", title="Type IV result", clause="R83 5.3.4.2", subject=SUBJECT)
def type4(given: Losses, law: Law) -> Finding:
    """Hot soak plus diurnal losses must be below the limit; a sum equal to it fails. Outcomes:
    pass and fail.

    Reading: a loss below zero counts as zero, so that it cannot offset the other.
    """
    losses = (given.hot_soak_g, given.diurnal_g)
    total = sum((Fraction(loss) for loss in losses if loss > 0), Fraction())
    limit = law.number("limits.type4", "evaporative")
    side = "below" if total < limit else "not below"
    text = f"Together the losses are {float(total):.12g} g/test, {side} {shown(limit)} g/test."
    if min(losses) < 0:
        text += " A loss below zero counts as zero."
    values = {"total_g": total, "limit_g": limit}
    reasons = [Reason(law.clause("limits.type4"), text)]
    return Finding.of("pass" if total < limit else "fail", values, reasons)
