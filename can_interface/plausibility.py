"""Values within one readout that contradict each other. They warn; the inspector decides."""

from can_interface.readout import Ecu


def check(ecus: list[Ecu]) -> list[str]:
    return [f"{ecu.label}: {warning}" for ecu in ecus for warning in _codes(ecu) + _counters(ecu)]


def _counters(ecu: Ecu) -> list[str]:
    """A counter rises at most once in a driving cycle."""
    if ecu.iupr is None or (cycles := ecu.iupr.ignition_cycles) is None:
        return []
    counts = {"general denominator": ecu.iupr.general_denominator or 0}
    for name, pair in ecu.iupr.monitors.items():
        counts[name.replace("_", " ")] = max(pair.numerator, pair.denominator)
    above = ", ".join(name for name, count in counts.items() if count > cycles)
    doubt = "The counters may be garbled, or the ignition counter has wrapped."
    return [f"counts above its {cycles} ignition cycles: {above}. {doubt}"] if above else []


def _codes(ecu: Ecu) -> list[str]:
    listed = ecu.dtcs.confirmed
    if ecu.address is None or listed is None or ecu.dtc_count in (None, len(listed)):
        return []
    return [f"it counts {ecu.dtc_count} confirmed codes but lists {len(listed)}."]
