"""Reads a truck over SAE J1939: asks all ECUs first, then each one that still owes an answer."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from can_interface.adapters.port import Port
from can_interface.errors import LinkLost
from can_interface.ledger import BUSY
from can_interface.link_j1939 import J1939Link
from can_interface.protocols import items, j1939
from can_interface.protocols.items import Item
from can_interface.protocols.wants import Need, is_settled, is_truck_obd
from can_interface.readout import identifies_vehicle
from can_interface.recording import Circumstances, Recording

# Counters and VIN come early, in case the cable is pulled.
_ORDER = (j1939.DM20, j1939.VIN, *j1939.CODE_LISTS, j1939.DM19, j1939.DM21)
_DISTANCES = (j1939.FINE_DISTANCE, j1939.DISTANCE)
_BUSY_PAUSE_S = 0.2
_BUSY_ATTEMPTS = 6
_PROBES = 3


def read(
    port: Port,
    about: Circumstances,
    progress: Callable[[float, str], None] = lambda fraction, text: None,
    check_cancelled: Callable[[], None] = lambda: None,
) -> Recording | None:
    """Read at one bit rate. None if no truck answers; LinkLost only if nothing had been read."""
    link = J1939Link(port, check_cancelled)
    interview = _Interview(link)
    try:
        if not interview.find():
            return None
        interview.run(progress)
    except LinkLost as lost:
        if not interview.ecus:
            raise
        about = replace(about, interruption=str(lost))
    return Recording(link.sieve.frames(), circumstances=about)


class _Interview:
    def __init__(self, link: J1939Link) -> None:
        self._link = link
        self._states = link.decoder.ledger.ecus
        self._attempts: Counter[tuple[str, Item]] = Counter()

    @property
    def ecus(self) -> list[str]:
        """Those that owe answers: the OBD ECUs or, on an older truck, all that gave a DM5."""
        states = sorted(self._states.items())
        obd = [address for address, ecu in states if is_truck_obd(ecu)]
        return obd or [address for address, ecu in states if j1939.DM5 in ecu.values]

    def find(self) -> bool:
        self._link.claim()
        for attempt in range(_PROBES):
            self._link.ask(j1939.DM5.number)
            # A gateway may sleep through the first request; broadcasts are worth a third.
            if self.ecus or (attempt and not self._states):
                break
        return bool(self.ecus)

    def run(self, progress: Callable[[float, str], None]) -> None:
        groups = (*_ORDER, *_DISTANCES)
        for place, group in enumerate(groups):
            progress(place / len(groups), f"Reading {j1939.item_of(group.number)}")
            if group in (j1939.DM20, j1939.VIN):  # it cannot be known who else will answer
                self._link.ask(group.number)
            elif owing := self._owing(group):
                self._link.ask(group.number, expected=owing)
            self._follow_up(group)
        for group in (j1939.DM5, *groups):  # an ECU may have come to light late
            self._follow_up(group)
        progress(1.0, "Finished")

    def _owing(self, group: Item) -> list[str]:
        item, states = j1939.item_of(group.number), self._states.values()
        if group == j1939.VIN:
            if any(identifies_vehicle(ecu.values.get(items.VIN) or "") for ecu in states):
                return self._broke_off(item)
        elif group in _DISTANCES and any(j1939.summarise(e).odometer_km for e in states):
            return []
        owing = {a for a in self.ecus if not is_settled(self._states[a], item)}
        return sorted(owing.union(self._broke_off(item)))

    def _broke_off(self, item: Item) -> list[str]:
        states = self._states.items()
        return [a for a, ecu in states if item in ecu.damaged and not is_settled(ecu, item)]

    def _follow_up(self, group: Item) -> None:
        item = j1939.item_of(group.number)
        while due := [a for a in self._owing(group) if self._may_ask(a, item)]:
            address = due[0]
            self._attempts[address, item] += 1
            if self._states[address].refused.get(item) == BUSY:
                self._link.pause(_BUSY_PAUSE_S)
            if not self._link.ask(group.number, address):
                self._check_still_there()

    def _may_ask(self, address: str, item: Item) -> bool:
        ecu, attempts = self._states[address], self._attempts[address, item]
        if ecu.refused.get(item) == BUSY:
            return attempts < _BUSY_ATTEMPTS
        need = Need.ADVERTISED if item == j1939.DM20 or item in ecu.damaged else Need.USUAL
        return attempts < need.value

    def _check_still_there(self) -> None:
        if not any(self._link.ask(j1939.DM5.number, expected=self.ecus) for _ in range(2)):
            raise LinkLost("the truck stopped answering. Check the ignition and the plug.")
