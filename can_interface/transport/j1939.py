"""SAE J1939-21: parameter groups from single frames, BAM and RTS/CTS transfers."""

from collections.abc import Collection
from dataclasses import dataclass, field

from can_interface.transport.events import Event, Fragment, Frame, Message, Opening

ACKNOWLEDGEMENT, REQUEST, DATA, CONTROL, ADDRESS_CLAIM = 0xE800, 0xEA00, 0xEB00, 0xEC00, 0xEE00
RTS, CTS, END_OF_MESSAGE, BAM, ABORT = 0x10, 0x11, 0x13, 0x20, 0xFF
GLOBAL = 0xFF
TOOLS = (0xF9, 0xFA)  # off-board diagnostic tools 1 and 2

_LONGEST_GAP_S = 2.0  # T1 is 750 ms; later packets are another transfer's


def split(can_id: int) -> tuple[int, int, int]:
    """PGN, destination and source."""
    pgn = can_id >> 8 & 0x3FFFF
    if pgn >> 8 & 0xFF < 0xF0:
        return pgn & 0x3FF00, pgn & 0xFF, can_id & 0xFF
    return pgn, GLOBAL, can_id & 0xFF


def announced(control: bytes) -> int:
    """The PGN that a transfer carries. Some stacks leave the destination in its low byte."""
    return split(int.from_bytes(control[5:8], "little") << 8)[0]


def identifier(pgn: int, destination: int, source: int, priority: int = 6) -> int:
    addressed = destination if pgn >> 8 & 0xFF < 0xF0 else 0
    return priority << 26 | (pgn | addressed) << 8 | source


def request(pgn: int, destination: int, source: int, time: float = 0) -> Frame:
    return Frame(time, identifier(REQUEST, destination, source), pgn.to_bytes(3, "little"), True)


@dataclass
class _Transfer:
    pgn: int
    size: int
    packets: int
    burst: int  # how many packets one CTS may ask for
    time: float
    parts: list[bytes] = field(default_factory=list)
    cleared: int = 0  # the last packet that a CTS has asked for
    fault: str | None = None


class Reassembler:
    """Follows only the groups in `wanted`. An Opening's reply is the addressee's to send."""

    def __init__(self, wanted: Collection[int]) -> None:
        self._wanted = wanted
        self._open: dict[tuple[str, int, int], _Transfer] = {}

    def receiving(self, pgn: int) -> set[str]:
        return {f"{key[1]:02X}" for key, t in self._open.items() if t.pgn == pgn and not t.fault}

    def feed(self, frame: Frame) -> list[Event]:
        pgn, destination, source = split(frame.id)
        key = (frame.channel, source, destination)
        if pgn == CONTROL and len(frame.data) == 8:
            return self._control(key, frame)
        if pgn == DATA and frame.data and key in self._open:
            return self._data(key, frame)
        if pgn in self._wanted or pgn == ACKNOWLEDGEMENT:
            return [Message(f"{source:02X}", frame.data, pgn=pgn)]
        return []

    def finish(self) -> list[Event]:
        return [event for key in list(self._open) for event in self._abandon(key)]

    def _abandon(self, key: tuple[str, int, int], cause: str | None = None) -> list[Event]:
        transfer = self._open.pop(key, None)
        if transfer is None:
            return []
        cut = f"it was cut off after {len(transfer.parts)} of {transfer.packets} packets"
        return [Fragment(f"{key[1]:02X}", b"", cause or transfer.fault or cut, transfer.pgn)]

    def _control(self, key: tuple[str, int, int], frame: Frame) -> list[Event]:
        data = frame.data
        pgn = announced(data)
        back = (key[0], key[2], key[1])
        if data[0] == ABORT:
            aborted = [k for k in (key, back) if k in self._open and self._open[k].pgn == pgn]
            return [e for k in aborted for e in self._abandon(k, "its transfer was aborted")]
        if data[0] == CTS and data[1] and (transfer := self._open.get(back)):
            if transfer.pgn == pgn and 1 <= data[2] <= len(transfer.parts) + 1:
                # The receiver may ask for packets again; not every sender then repeats them.
                transfer.fault, transfer.time = None, frame.time
            return []
        if data[0] not in (RTS, BAM):
            return []
        events = self._abandon(key)
        if pgn not in self._wanted:
            return events
        size, packets = int.from_bytes(data[1:3], "little"), data[3]
        self._open[key] = _Transfer(pgn, size, packets, data[4] or 0xFF, frame.time)
        if not size or packets != (size + 6) // 7:
            return events + self._abandon(key, "its size and its number of packets disagree")
        return events + self._clear_to_send(key, frame)

    def _clear_to_send(self, key: tuple[str, int, int], frame: Frame) -> list[Event]:
        transfer = self._open[key]
        have = len(transfer.parts)
        count = min(transfer.burst, transfer.packets - have)
        transfer.cleared = have + count
        return _reply(key, frame, bytes([CTS, count, have + 1, 0xFF, 0xFF]), transfer.pgn)

    def _data(self, key: tuple[str, int, int], frame: Frame) -> list[Event]:
        transfer = self._open[key]
        number, body, have = frame.data[0], frame.data[1:8], len(transfer.parts)
        if transfer.fault or (have and number == have and body == transfer.parts[-1]):
            return []
        if frame.time - transfer.time > _LONGEST_GAP_S:
            return self._abandon(key)
        if key[2] != GLOBAL and 1 <= number <= have:
            transfer.time = frame.time
            same = body == transfer.parts[number - 1]
            return [] if same else self._abandon(key, f"packet {number} came twice, and differs")
        if number != have + 1 or len(body) < min(7, transfer.size - 7 * have):
            transfer.fault = f"packet {have + 1} is missing or short"
            # A broadcast cannot be repaired; an addressed transfer can, by the receiver's CTS.
            return self._abandon(key) if key[2] == GLOBAL else []
        transfer.parts.append(body)
        transfer.time = frame.time
        if number < transfer.packets:
            return self._clear_to_send(key, frame) if number == transfer.cleared else []
        del self._open[key]
        end = bytes([END_OF_MESSAGE, *transfer.size.to_bytes(2, "little"), transfer.packets, 0xFF])
        payload = b"".join(transfer.parts)[: transfer.size]
        message = Message(f"{key[1]:02X}", payload, pgn=transfer.pgn)
        return [*_reply(key, frame, end, transfer.pgn), message]


def _reply(key: tuple[str, int, int], frame: Frame, head: bytes, pgn: int) -> list[Event]:
    _, source, destination = key
    if destination == GLOBAL:
        return []
    can_id = identifier(CONTROL, source, destination, priority=7)
    reply = Frame(frame.time, can_id, head + pgn.to_bytes(3, "little"), True)
    return [Opening(f"{source:02X}", reply)]
