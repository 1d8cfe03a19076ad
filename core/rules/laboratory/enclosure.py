"""Whether a Type IV enclosure is fit for use."""

from decimal import Decimal
from typing import Any, Literal

from core.rules.finding import Finding
from core.rules.inputs import Input, field
from core.rules.laboratory.checks import Checks, deviation_pct
from core.rules.laboratory.evaporative import SUBJECT
from core.rules.laboratory.measured import exact, shown
from core.rules.law import Law
from core.rules.registry import rule


def _optional(title: str, unit: str, **limits: Any) -> Any:
    return field(title, None, unit=unit, **limits)


class Calibration(Input):
    background_g: Decimal | None = _optional("Background in four hours", "g", ge=-100, le=100)
    injected_g: Decimal | None = _optional("Propane injected", "g", gt=0, le=100)
    recovered_g: Decimal | None = _optional("Propane found after mixing", "g", gt=0, le=100)
    retained_g: Decimal | None = _optional("Propane found at the end", "g", ge=0, le=100)


class Equipment(Input):
    enclosure: Literal["variable-volume", "fixed-volume"] = field("Enclosure")
    pressure_accuracy_kpa: Decimal | None = _optional("Pressure accuracy", "± kPa", ge=0, le=100)
    pressure_resolution_kpa: Decimal | None = _optional("Pressure resolution", "kPa", gt=0, le=100)
    pressure_differential_hpa: Decimal | None = _optional(
        "Largest differential pressure", "hPa", ge=-1000, le=1000, hint="Variable volume only."
    )
    volume_change_pct: Decimal | None = _optional(
        "Volume change accommodated", "%", ge=0, le=100, hint="Variable volume only."
    )
    latches: bool | None = field("Latches to a fixed volume", None, hint="Variable volume only.")
    tank_fill_pct: Decimal | None = _optional("Tank fill for the canister", "%", ge=0, le=100)
    tank_fill_tolerance_pct: Decimal | None = _optional("Your tolerance for it", "± %", ge=0, le=10)


@rule(
    "enclosure-calibration",
    title="Enclosure calibration",
    clause="R83 Annex 7 Appendix 1 2",
    subject=SUBJECT,
)
def calibration(given: Calibration, law: Law) -> Finding:
    """Background, propane recovery and retention of an enclosure, from masses that `evap-mass`
    gives for the phase calibration. Outcomes: pass, fail, and incomplete if one is not given.

    Reading: recovery is measured against the mass injected, and retention against the mass found
    after mixing.
    """
    recovery = deviation_pct(given.recovered_g, given.injected_g)
    retention = deviation_pct(given.retained_g, given.recovered_g)
    checks = Checks(law)
    checks.at_most("Background", given.background_g, "g", "enclosure.background")
    checks.either_way("Recovery error", recovery, "%", "enclosure.recovery")
    checks.either_way("Retention error", retention, "%", "enclosure.retention")
    return checks.finding({"recovery_error_pct": recovery, "retention_error_pct": retention})


@rule("enclosure-equipment", title="Enclosure equipment", clause="R83 Annex 7 4", subject=SUBJECT)
def equipment(given: Equipment, law: Law) -> Finding:
    """The pressure recorder (4.6.2), a variable-volume enclosure (4.2.1) and, if given, the fill
    of the tank that loads the canister (5.1.3.3). The annex's other demands on equipment are not
    checked. Outcomes: pass, fail, and incomplete if a value is not given.

    Reading: a finer resolution than the one named also meets 4.6.2. The text has no tolerance for
    the tank fill, so a fill that differs is judged only with a tolerance that you enter.
    """
    checks = Checks(law)
    accuracy, resolution = given.pressure_accuracy_kpa, given.pressure_resolution_kpa
    checks.at_most("Pressure accuracy", accuracy, "kPa", "enclosure.pressure_accuracy")
    checks.at_most("Pressure resolution", resolution, "kPa", "enclosure.pressure_resolution")
    if given.enclosure == "variable-volume":
        key = "enclosure.pressure_differential"
        checks.either_way("Differential pressure", given.pressure_differential_hpa, "hPa", key)
        key = "enclosure.volume_change"
        checks.within("Volume change", given.volume_change_pct, "%", key, least=law.number(key))
        checks.confirmed("Latches to a fixed volume", given.latches, law.clause(key))
    if (fill := exact(given.tank_fill_pct)) is not None:
        key, tolerance = "enclosure.tank_fill", exact(given.tank_fill_tolerance_pct)
        wanted = law.number(key)
        if tolerance is None:
            text = f"{shown(fill)} %; the text asks for {shown(wanted)} % and gives no tolerance"
            checks.holds(
                "Tank fill", fill == wanted or None, law.clause(key), text, shown(wanted, "%"), fill
            )
        else:
            title = "Tank fill, with your tolerance"
            checks.within(title, fill, "%", key, wanted - tolerance, wanted + tolerance)
    return checks.finding()
