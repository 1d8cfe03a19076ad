"""A simulated ECU: what it knows, and how it answers a request."""

from dataclasses import dataclass, field

from can_interface.ledger import BUSY, PENDING
from can_interface.protocols import items, j1979, uds
from can_interface.protocols.items import Item

_PENDING_EVERY_S = 2.0


@dataclass(frozen=True)
class SimulatedEcu:
    data: dict[Item, bytes]  # each answer without its service and number; bitmaps are derived
    extra_delay_s: float = 0.0
    pending_s: dict[Item, float] = field(default_factory=dict)  # says "pending" for so long
    busy: dict[Item, int] = field(default_factory=dict)  # says "busy" so many times
    one_at_a_time: bool = False  # ignores a request for several items
    refusal: int | None = None  # its negative response code for everything
    uds: bool = False  # speaks OBDonUDS instead of J1979


class Responder:
    def __init__(self, ecu: SimulatedEcu) -> None:
        self._ecu = ecu
        self._data = _bitmaps(ecu.data) | ecu.data
        self._busy = dict(ecu.busy)

    def answer(self, request: bytes) -> list[tuple[float, bytes]]:
        """Each message, with the seconds that it comes later than a prompt one."""
        ecu, service, asked = self._ecu, request[0], self._understood(request)
        late = ecu.extra_delay_s
        if ecu.refusal is not None:
            return [(late, bytes([0x7F, service, ecu.refusal]))]
        known = [item for item in asked if item in self._data]
        if not known or (ecu.one_at_a_time and len(asked) > 1):
            return []
        if self._busy.get(known[0]):
            self._busy[known[0]] -= 1
            return [(late, bytes([0x7F, service, BUSY]))]
        messages = []
        ready = late + ecu.pending_s.get(known[0], 0.0)
        while late < ready:
            messages.append((late, bytes([0x7F, service, PENDING])))
            late += _PENDING_EVERY_S
        body = b"".join(_echo(request, item) + self._data[item] for item in known)
        return [*messages, (ready, bytes([service + 0x40]) + body)]

    def _understood(self, request: bytes) -> list[Item]:
        if request[0] in uds.SERVICES:
            return [item for item in uds.asked(request) if self._ecu.uds or item == items.UDS_VIN]
        return [] if self._ecu.uds else j1979.asked(request)


def _echo(request: bytes, item: Item) -> bytes:
    if request[0] == 0x19:
        return request[1:2]
    return (uds.request if request[0] == 0x22 else j1979.request)([item])[1:]


def _bitmaps(data: dict[Item, bytes]) -> dict[Item, bytes]:
    bits: dict[Item, int] = {}
    for service, number in data:
        while number and service <= 0x09:  # each bitmap is advertised in turn by the one before it
            base = (number - 1) // 0x20 * 0x20
            bitmap = Item(service, base)
            bits[bitmap] = bits.get(bitmap, 0) | 1 << (base + 0x20 - number)
            number = base
    return {item: value.to_bytes(4) for item, value in bits.items()}
