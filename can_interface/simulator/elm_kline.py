"""A simulated vehicle's answers as they are on ISO 9141-2."""

from dataclasses import replace

from can_interface.protocols.items import Item, chunks
from can_interface.simulator.ecu import Responder, SimulatedEcu
from can_interface.simulator.vehicles import Vehicle

_COUNTED = (0x02, 0x04, 0x06, 0x08)  # the InfoType before each gives its number of messages


class KLine:
    def __init__(self, vehicle: Vehicle) -> None:
        self._ecus = [Responder(_off_can(ecu)) for ecu in vehicle.ecus]

    def answer(self, request: bytes) -> list[bytes]:
        """Each message with header and checksum. A request for several items gets none."""
        if len(request) > (3 if request[0] == 0x02 else 2):
            return []
        messages = [
            bytes([0x48, 0x6B, 0x10 + 8 * number]) + part
            for number, ecu in enumerate(self._ecus)
            for _, payload in ecu.answer(request)
            for part in _parts(payload)
        ]
        return [message + bytes([sum(message) & 0xFF]) for message in messages]


def _off_can(ecu: SimulatedEcu) -> SimulatedEcu:
    data = {item: value for item, value in ecu.data.items() if item.service not in (0x06, 0x0A)}
    for number in _COUNTED:
        if value := data.get(Item(0x09, number)):
            data[Item(0x09, number - 1)] = bytes([len(chunks(value[1:], 4))])
    return replace(ecu, data=data)


def _parts(payload: bytes) -> list[bytes]:
    if payload[0] in (0x43, 0x47):
        return [payload[:1] + codes.ljust(6, b"\0") for codes in chunks(payload[2:], 6) or [b""]]
    if payload[0] != 0x49 or len(payload) == 3:
        return [payload]
    data = payload[3:] if payload[1] else payload[2:]
    data = bytes(-len(data) % 4) + data
    return [payload[:2] + bytes([n]) + part for n, part in enumerate(chunks(data, 4), 1)]
