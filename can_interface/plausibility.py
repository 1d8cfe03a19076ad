"""Values within one readout that contradict each other. They warn; the inspector decides."""

from can_interface.readout import Ecu


def check(ecus: list[Ecu]) -> list[str]:
    return [f"{ecu.label}: {warning}" for ecu in ecus for warning in _codes(ecu)]


def _codes(ecu: Ecu) -> list[str]:
    listed = ecu.dtcs.confirmed
    if ecu.address is None or listed is None or ecu.dtc_count in (None, len(listed)):
        return []
    return [f"it counts {ecu.dtc_count} confirmed codes but lists {len(listed)}."]
