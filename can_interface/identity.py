"""Tells whether a recording is of one vehicle, and which ECUs belong to it."""

from can_interface.protocols import items, j1939
from can_interface.protocols.items import EcuState, Item
from can_interface.readout import identifies_vehicle


class Identity:
    """The signs, gathered along a recording, that the vehicle has changed."""

    def __init__(self) -> None:
        self._vins: dict[str, list[str]] = {}  # every VIN that each address has given
        self._two_engines = False
        self.recalibrated: set[str] = set()

    def note_vin(self, key: str, vin: str) -> None:
        if not identifies_vehicle(vin):
            return
        anonymous = {v for other, vins in self._vins.items() if other[0] == "#" for v in vins}
        if key[0] == "#" and vin in anonymous:  # anonymous ECUs may change places
            return
        if vin not in self._vins.setdefault(key, []):
            self._vins[key].append(vin)

    def note_repeat(self, address: str, item: Item, old: object, new: object) -> None:
        if item == items.STATUS and isinstance(old, bytes) and isinstance(new, bytes):
            self._two_engines |= bool(old[2] and new[2] and (old[1] ^ new[1]) & 0x08)
        elif item in (items.CALIBRATION_IDS, j1939.DM19) and old != new:
            self.recalibrated.add(address)

    def several_vehicles(self, states: list[EcuState], live: bool) -> str | None:
        vins = list(dict.fromkeys(vin for _, given in sorted(self._vins.items()) for vin in given))
        # ECUs of one vehicle may disagree, but they share one kind of address.
        by_kind = {(len(key), given[0]) for key, given in self._vins.items()}
        kinds = {kind for kind, _ in by_kind}
        apart = len(kinds) > 1 and not any(all((k, v) in by_kind for k in kinds) for v in vins)
        if apart or any(len(given) > 1 for given in self._vins.values()):
            sign = f"VINs {', '.join(vins[:20])}"
        elif self._two_engines:
            sign = "one address answers for both a spark-ignition and a diesel engine"
        elif not live and _unrelated_j1939(states):
            sign = "answers on J1939 and on ISO 15765, and no VIN in common"
        else:
            return None
        return (
            f"This recording holds several vehicles ({sign}). Their answers cannot be told apart, "
            "so none is shown. Split it into one file for each vehicle."
        )


def bystanders(states: list[EcuState]) -> list[EcuState]:
    """J1939 senders that were only overheard while a vehicle answered on another protocol."""
    senders = _unrelated_j1939(states)
    overheard = all({*ecu.values, *ecu.damaged} <= set(j1939.BROADCAST) for ecu in senders)
    return senders if overheard else []


def _unrelated_j1939(states: list[EcuState]) -> list[EcuState]:
    """A truck may speak both J1939 and WWH-OBD; only its VIN shows that it is one vehicle."""
    senders = [ecu for ecu in states if ecu.protocol == "j1939"]
    others = [ecu for ecu in states if ecu.protocol != "j1939"]
    ours, theirs = ({ecu.values.get(items.VIN, "") for ecu in side} for side in (senders, others))
    return senders if others and not any(map(identifies_vehicle, ours & theirs)) else []
