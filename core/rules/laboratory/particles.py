"""Particulate mass and particle number of a Type I test."""

from decimal import Decimal
from fractions import Fraction

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.laboratory import measured
from core.rules.laboratory.bags import CLAUSE
from core.rules.laboratory.measured import shown
from core.rules.law import Law
from core.rules.registry import rule


class Filter(Input):
    volume_l: Decimal = measured.diluted_volume()
    filter_volume_l: Decimal = field("Volume through the filter, Vep", unit="l", ge=1, le=10**6)
    filter_mass_mg: Decimal = field("Mass on the filter, Pe", unit="mg", ge=0, le=1000)
    distance_km: Decimal = measured.distance()
    returned_to_tunnel: bool = field("The sample returns to the tunnel", False)


class Counter(Input):
    volume_l: Decimal = measured.diluted_volume()
    concentration_per_cm3: Decimal = field("Mean concentration, Cs", unit="#/cm³", ge=0, le=10**9)
    calibration_factor: Decimal = field("Calibration factor of the counter, k", ge=0.5, le=2)
    reduction_factor: Decimal = field("Mean reduction factor, fr", ge=1, le=10**6)
    distance_km: Decimal = measured.distance()


@rule("particulate-mass", title="Particulate mass", clause=CLAUSE, subject="Laboratory")
def particulate_mass(given: Filter, law: Law) -> Finding:
    """PM in mg/km from the mass on the filter: (Vmix + Vep) · Pe / (Vep · d), without the added
    Vep if the sample returns to the tunnel. Both volumes are at standard conditions. No background
    is subtracted. Outcome: computed.
    """
    if given.filter_volume_l > given.volume_l:
        raise InvalidInput({"filter_volume_l": "This is more than all the diluted exhaust"})
    sampled = Fraction(given.filter_volume_l)
    total = Fraction(given.volume_l) + (0 if given.returned_to_tunnel else sampled)
    mass = total * Fraction(given.filter_mass_mg) / (sampled * Fraction(given.distance_km))
    way = (
        "returns to the tunnel" if given.returned_to_tunnel else "is vented, so its volume is added"
    )
    text = f"PM is {shown(mass)} mg/km. The sample {way}."
    return Finding.of("computed", {"pm_mg_km": mass}, [Reason(CLAUSE, text)])


@rule("particle-number", title="Particle number", clause=CLAUSE, subject="Laboratory")
def particle_number(given: Counter, law: Law) -> Finding:
    """Particles per kilometre: V · k · Cs · fr · 10³ / d, with Cs corrected to standard
    conditions. Enter 1 for k if the counter applies its calibration itself. Outcome: computed.
    """
    number = Fraction(given.volume_l) * 1000 * Fraction(given.concentration_per_cm3)
    number *= Fraction(given.calibration_factor) * Fraction(given.reduction_factor)
    number /= Fraction(given.distance_km)
    text = f"PN is {shown(number)} per km."
    return Finding.of("computed", {"pn_per_km": number}, [Reason(CLAUSE, text)])
