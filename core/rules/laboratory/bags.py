"""From the bags of a Type I test to the mass of each gas."""

from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.laboratory import measured
from core.rules.laboratory.measured import shown
from core.rules.law import Law
from core.rules.quantities import TITLES
from core.rules.registry import rule

CLAUSE = "R83 Annex 4a 6.6"
_FIELDS = {"thc": "hc_ppmc", "co": "co_ppm", "nox": "nox_ppm", "ch4": "ch4_ppmc"}


class Air(Input):
    # An analyser may read a little below zero.
    hc_ppmc: Decimal = field("HC", unit="ppm C", ge=-5, le=10**5)
    co_ppm: Decimal = field("CO", unit="ppm", ge=-5, le=10**5)
    nox_ppm: Decimal = field("NOx", unit="ppm", ge=-5, le=10**5)
    ch4_ppmc: Decimal | None = field("CH4, for NMHC", None, unit="ppm C", ge=-5, le=10**5)


class Sample(Air):
    co2_pct: Decimal = field("CO2", unit="% vol", ge=0.01, le=20)


class Bags(Input):
    fuel: Literal["E5", "E10", "B5", "B7", "LPG", "NG", "E85", "E75"] = field("Fuel")
    volume_l: Decimal = measured.diluted_volume()
    distance_km: Decimal = measured.distance()
    sample: Sample = field("Sample bag")
    dilution_air: Air = field("Dilution air")
    relative_humidity_pct: Decimal = field("Relative humidity", unit="%", ge=0, le=100)
    saturation_pressure_kpa: Decimal = field("Saturation vapour pressure", unit="kPa", gt=0, le=15)
    pressure_kpa: Decimal = measured.barometric()
    methane_response: Decimal | None = field("FID response to CH4, Rf", None, ge=0.5, le=2)


@rule("bag-mass", title="Bag results to mass", clause=CLAUSE, subject="Laboratory")
def bag_mass(given: Bags, law: Law) -> Finding:
    """THC, CO and NOx in mg/km from the sample bag and the dilution air. NMHC needs CH4 in both
    bags and the response factor. Outcomes: computed, and void if the absolute humidity is outside
    its valid range; NOx is then left out.

    Reading: NMHC takes the density of the fuel's hydrocarbons. A result below zero is shown as it
    is, with a note.

    Reading: the E10 density of 0.645 g/l and the E75 numerator of 12.5 are used as printed; later
    texts have 0.646 and 12.7.
    """
    dilution = _dilution_factor(given, law)
    net = _net_concentrations(given, dilution)
    humidity, kh = _humidity(given, law)
    hydrocarbons = law.number("bag.hc_density", given.fuel)
    density = {"thc": hydrocarbons, "nmhc": hydrocarbons, "co": law.number("bag.density", "co")}
    if kh is not None:
        density["nox"] = law.number("bag.density", "nox") * kh
    litres_per_km = Fraction(given.volume_l) / Fraction(given.distance_km)
    results = {gas: litres_per_km * density[gas] * net[gas] / 1000 for gas in net if gas in density}

    least, most = (shown(law.number("bag.humidity_range", end)) for end in ("least", "most"))
    state = "outside" if kh is None else "within"
    effect = "The test is not valid." if kh is None else f"NOx is multiplied by {shown(kh)}."
    masses = ", ".join(f"{TITLES[gas]} {shown(mass)}" for gas, mass in results.items())
    reasons = [
        Reason(law.clause("bag.dilution_numerator"), f"The dilution factor is {shown(dilution)}."),
        Reason(
            law.clause("bag.humidity"),
            f"The humidity of {shown(humidity)} g/kg is {state} {least} to {most} g/kg. {effect}",
        ),
        Reason(law.clause("bag.density"), f"In mg/km: {masses}."),
    ]
    if negative := [TITLES[gas] for gas, mass in results.items() if mass < 0]:
        text = f"Below zero after correction: {', '.join(negative)}. Check the readings."
        reasons.append(Reason(CLAUSE, text))
    values: dict[str, Any] = {"dilution_factor": dilution, "humidity_g_kg": humidity, "kh": kh}
    values |= {"results": results, "results_unit": "mg/km"}
    return Finding.of("void" if kh is None else "computed", values, reasons)


def _dilution_factor(given: Bags, law: Law) -> Fraction:
    bag = given.sample
    carbon = Fraction(bag.co2_pct) + (Fraction(bag.hc_ppmc) + Fraction(bag.co_ppm)) / 10**4
    factor = law.number("bag.dilution_numerator", given.fuel) / carbon
    if factor <= 1:
        raise InvalidInput({"sample.co2_pct": "The bag holds more carbon than undiluted exhaust"})
    return factor


def _net_concentrations(given: Bags, dilution: Fraction) -> dict[str, Fraction]:
    methane = {
        "sample.ch4_ppmc": given.sample.ch4_ppmc,
        "dilution_air.ch4_ppmc": given.dilution_air.ch4_ppmc,
        "methane_response": given.methane_response,
    }
    missing = [name for name, value in methane.items() if value is None]
    if 0 < len(missing) < len(methane):
        raise InvalidInput(dict.fromkeys(missing, "NMHC needs CH4 in both bags, and Rf"))
    air_share = 1 - 1 / dilution
    net = {
        gas: Fraction(reading) - Fraction(getattr(given.dilution_air, name)) * air_share
        for gas, name in _FIELDS.items()
        if (reading := getattr(given.sample, name)) is not None
    }
    if given.methane_response is not None:
        net["nmhc"] = net["thc"] - Fraction(given.methane_response) * net.pop("ch4")
    return net


def _humidity(given: Bags, law: Law) -> tuple[Fraction, Fraction | None]:
    """H and, within its valid range, kh."""
    vapour = Fraction(given.relative_humidity_pct) * Fraction(given.saturation_pressure_kpa)
    factor, slope, reference = (
        law.number("bag.humidity", name) for name in ("factor", "slope", "reference")
    )
    humidity = factor * vapour / (Fraction(given.pressure_kpa) - vapour / 100)
    least, most = (law.number("bag.humidity_range", end) for end in ("least", "most"))
    return humidity, 1 / (1 - slope * (humidity - reference)) if least <= humidity <= most else None
