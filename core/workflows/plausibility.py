"""A reading against what else is known of its vehicle. These warn; the inspector decides."""

from can_interface.plausibility import HALVED
from can_interface.readout import Ecu, Iupr, Readout
from core.rules import monitors
from core.store.families import VehicleType

# Our own thresholds, not the regulation's.
_ODOMETER_KM, _ODOMETER_SHARE = 500, 0.02
_NEAR_OVERFLOW = 60_000  # from here a counter can have wrapped or been halved between readings


def against_earlier(readout: Readout, earlier: Readout, when: str) -> list[str]:
    warnings = []
    before = {ecu.address: ecu for ecu in earlier.ecus}
    only = [ecu for ecu in earlier.ecus if ecu.iupr]
    for ecu in readout.ecus:
        # Typed counters and transcripts without headers have no address.
        anonymous = len(only) == 1 and None in (ecu.address, only[0].address)
        other = only[0] if anonymous else before.get(ecu.address)
        if ecu.iupr and other and other.iupr and (fallen := _fallen(ecu.iupr, other.iupr)):
            warnings.append(
                f"{ecu.label}: counters are lower than on {when}: {'; '.join(fallen)}. The ECU may "
                "have been reprogrammed or replaced, or now reports another monitor as its lowest."
            )
    now, then = readout.odometer_km, earlier.odometer_km
    if now is not None and then is not None and now < then:
        warnings.append(f"The odometer shows {now:,.0f} km, less than {then:,.0f} km on {when}.")
    return warnings


def _fallen(now: Iupr, then: Iupr) -> list[str]:
    fallen = [
        f"{title} {old} to {new}"
        for title, old, new in (
            ("general denominator", then.general_denominator, now.general_denominator),
            ("ignition cycles", then.ignition_cycles, now.ignition_cycles),
        )
        if old is not None and new is not None and new < old < _NEAR_OVERFLOW
    ]
    for name, pair in now.monitors.items():
        old = then.monitors.get(name, pair)
        halved = (
            max(pair.numerator, pair.denominator) >= HALVED
            and pair.numerator >= old.numerator // 2
            and pair.denominator >= old.denominator // 2
        )
        if (pair.numerator < old.numerator or pair.denominator < old.denominator) and not halved:
            fallen.append(
                f"{monitors.title(name)} {old.numerator}/{old.denominator} to "
                f"{pair.numerator}/{pair.denominator}"
            )
    return fallen


def against_type(readout: Readout, vehicle_type: VehicleType) -> list[str]:
    """A type that lists no approved calibrations is not checked."""

    def strangers(ecu: Ecu, kind: str, given: list[str] | None, approved: list[str]) -> list[str]:
        known = {" ".join(name.casefold().split()) for name in approved}
        return [
            f"{ecu.label}: {kind} {name} is not among those approved for {vehicle_type.name}."
            for name in given or ()
            if known and name and " ".join(name.casefold().split()) not in known
        ]

    return [
        warning
        for ecu in readout.ecus
        for warning in strangers(
            ecu, "calibration id", ecu.calibration_ids, vehicle_type.calibration_ids
        )
        + strangers(ecu, "CVN", ecu.cvns, vehicle_type.cvns)
    ]


def against_typed_odometer(readout: Readout, typed_km: int) -> list[str]:
    own = readout.odometer_km
    if own is None or abs(typed_km - own) <= max(_ODOMETER_KM, _ODOMETER_SHARE * own):
        return []
    return [f"The odometer was entered as {typed_km:,} km, but the ECU says {own:,.0f} km."]
