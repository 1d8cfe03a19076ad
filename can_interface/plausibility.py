"""Values within one readout that contradict each other. They warn; the inspector decides."""

from can_interface.readout import Ecu, Iupr

HALVED = 0xFFFF // 2  # what a pair's larger counter becomes when it would overflow
# Our own thresholds, not the regulation's: about a week's driving.
_RECENT_KM, _RECENT_WARM_UPS = 100, 5


def check(ecus: list[Ecu]) -> list[str]:
    return [
        f"{ecu.label}: {warning}"
        for ecu in ecus
        for warning in [*_codes(ecu), *(_counters(ecu.iupr) if ecu.iupr else ()), *_cleared(ecu)]
    ]


def _counters(iupr: Iupr) -> list[str]:
    """A counter rises at most once in a driving cycle. A monitor's denominator may lag."""
    general, cycles = iupr.general_denominator, iupr.ignition_cycles
    warnings = []
    if general is not None and cycles is not None and general > cycles:
        warnings.append(
            f"the general denominator {general} is above the {cycles} ignition cycles. The "
            "counters are garbled, unless the ignition counter has wrapped at 65,535."
        )
    used = {
        name: pair for name, pair in iupr.monitors.items() if pair.numerator or pair.denominator
    }
    # The two general counters wrap to 0 where the pairs are halved, and so fall behind them.
    if 2 * sum(pair.denominator >= HALVED for pair in used.values()) > len(used):
        return warnings
    for kind, most, bound in (
        ("numerator", cycles, f"{cycles} ignition cycles"),
        ("denominator", general, f"general denominator {general}"),
    ):
        above = [n for n, pair in used.items() if most is not None and getattr(pair, kind) > most]
        if above:
            names = ", ".join(above).replace("_", " ")
            warnings.append(f"a {kind} is above the {bound}: {names}. It may be garbled.")
    return warnings


def _codes(ecu: Ecu) -> list[str]:
    listed = ecu.dtcs.confirmed
    if ecu.address is None or listed is None or ecu.dtc_count in (None, len(listed)):
        return []
    return [f"it counts {ecu.dtc_count} confirmed codes but lists {len(listed)}."]


def _cleared(ecu: Ecu) -> list[str]:
    distance, warm_ups = ecu.distance_since_clear_km, ecu.warm_ups_since_clear
    if distance is not None:  # it prevails: a hybrid's engine may seldom warm up
        since = f"{distance} km" if distance < _RECENT_KM else None
    else:
        since = (
            f"{warm_ups} warm-ups" if warm_ups is not None and warm_ups < _RECENT_WARM_UPS else None
        )
    return [f"the fault codes were cleared only {since} ago."] if since else []
