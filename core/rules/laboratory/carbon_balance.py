"""R49: exhaust flow from the fuel flow and the carbon in the exhaust."""

from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.laboratory.analysers import SUBJECT
from core.rules.laboratory.measured import shown
from core.rules.law import Law
from core.rules.registry import rule

CLAUSE = "R49 Annex 4B 8.4.1.7"
_ANALYSIS_SLACK = 2  # per cent by which rounding or unlisted elements may move a fuel's sum


def _content(element: str, least: int = 0) -> Any:
    return field(f"{element} in the fuel", unit="% mass", ge=least, le=100)


class Combustion(Input):
    fuel_flow_kg_s: Decimal = field("Fuel flow", unit="kg/s", ge=0, le=1)
    humidity_g_kg: Decimal = field("Humidity of the intake air", unit="g/kg", ge=0, le=100)
    carbon_pct: Decimal = _content("Carbon", least=1)
    hydrogen_pct: Decimal = _content("Hydrogen")
    nitrogen_pct: Decimal = _content("Nitrogen")
    oxygen_pct: Decimal = _content("Oxygen")
    co2_dry_pct: Decimal = field("CO2, dry", unit="% vol", gt=0, le=25)
    intake_co2_dry_pct: Decimal = field("CO2 of the intake air, dry", unit="% vol", ge=0, le=5)
    co_dry_ppm: Decimal = field("CO, dry", unit="ppm", ge=0, le=2 * 10**5)
    hc_wet_ppm: Decimal = field("HC, wet", unit="ppm", ge=0, le=10**5)


@rule("carbon-balance", title="Exhaust flow by carbon balance", clause=CLAUSE, subject=SUBJECT)
def exhaust_flow(given: Combustion, law: Law) -> Finding:
    """The wet exhaust mass flow in kg/s by equations 33 to 35. A note says if the fuel's contents
    do not add up to about 100 %. Outcome: computed.
    """
    if given.co2_dry_pct <= given.intake_co2_dry_pct:
        raise InvalidInput({"co2_dry_pct": "The exhaust must hold more CO2 than the intake air"})
    constant = partial(law.number, "r49.carbon_balance")
    k_c = (Fraction(given.co2_dry_pct) - Fraction(given.intake_co2_dry_pct)) * constant("co2")
    k_c += Fraction(given.co_dry_ppm) / constant("co") + Fraction(given.hc_wet_ppm) / constant("hc")
    contents = {
        name: Fraction(getattr(given, f"{name}_pct")) for name in ("hydrogen", "nitrogen", "oxygen")
    }
    k_fd = sum(
        (law.number("r49.carbon_balance.k_fd", n) * w for n, w in contents.items()), Fraction()
    )
    carbon = Fraction(given.carbon_pct)
    divisor = (constant("carbon") * carbon + k_fd * k_c) * k_c
    if divisor <= 0:
        raise InvalidInput({"carbon_pct": "So little carbon cannot give this exhaust"})
    air = carbon**2 * constant("factor") / divisor * (1 + Fraction(given.humidity_g_kg) / 1000)
    flow = Fraction(given.fuel_flow_kg_s) * (air + 1)
    reasons = [Reason(CLAUSE, f"The exhaust flow is {shown(flow)} kg/s.")]
    total = carbon + sum(contents.values())
    if abs(total - 100) > _ANALYSIS_SLACK:
        reasons.append(
            Reason(CLAUSE, f"The fuel's contents add up to {shown(total)} %: check them.")
        )
    return Finding.of("computed", {"exhaust_flow_kg_s": flow, "k_c": k_c, "k_fd": k_fd}, reasons)
