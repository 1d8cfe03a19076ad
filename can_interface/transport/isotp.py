"""ISO 15765-2 reassembly with the identifiers of ISO 15765-4, for any number of ECUs at once."""

from dataclasses import dataclass

from can_interface.transport.events import Event, Fragment, Frame, Message, Opening, Request

FUNCTIONAL_11 = 0x7DF
FUNCTIONAL_29 = 0x18DB33F1
FLOW_CONTROL = bytes([0x30, 0, 0, 0, 0, 0, 0, 0])  # no block limit, no separation time

# Far above N_Cr (150 ms), to allow for slow adapters; frames later than this are another answer's.
_LONGEST_GAP_S = 2.0


def is_response(can_id: int, extended: bool) -> bool:
    return can_id >> 8 == 0x18DAF1 if extended else 0x7E8 <= can_id <= 0x7EF


def is_request(can_id: int, extended: bool) -> bool:
    if extended:
        return can_id == FUNCTIONAL_29 or can_id & 0x1FFF00FF == 0x18DA00F1
    return FUNCTIONAL_11 <= can_id <= 0x7E7


def is_diagnostic(frame: Frame) -> bool:
    """Worth keeping: on the OBD identifiers, and not the endless "tester present"."""
    if not (is_response(frame.id, frame.extended) or is_request(frame.id, frame.extended)):
        return False
    data = frame.data
    single = len(data) > 1 and data[0] < 8
    return not (single and (data[1] in (0x3E, 0x7E) or data[1:3] == b"\x7f\x3e"))


def physical_id(address: str) -> int:
    """The identifier on which the ECU that answers on `address` listens."""
    response = int(address, 16)
    return response - 8 if response <= 0x7FF else 0x18DA00F1 | (response & 0xFF) << 8


def single_frame(payload: bytes) -> bytes:
    """Padded to eight bytes, as some ECUs ignore shorter frames."""
    return (bytes([len(payload)]) + payload).ljust(8, b"\0")


def _target(frame: Frame) -> str | None:
    if frame.id in (FUNCTIONAL_11, FUNCTIONAL_29):
        return None
    return f"18DAF1{frame.id >> 8 & 0xFF:02X}" if frame.extended else f"{frame.id + 8:03X}"


@dataclass
class _Transfer:
    length: int
    data: bytes
    last: Frame
    sequence: int = 1
    closed: bool = False  # reported already; its remaining frames are passed over


class Reassembler:
    def __init__(self) -> None:
        self._open: dict[tuple[str, str], _Transfer] = {}

    @property
    def receiving(self) -> set[str]:
        """The ECUs that are in the middle of an answer."""
        return {source for (_, source), transfer in self._open.items() if not transfer.closed}

    def feed(self, frame: Frame) -> list[Event]:
        data = frame.data
        if not data:
            return []
        if is_request(frame.id, frame.extended):
            if 0 < data[0] < min(8, len(data)):
                return self.request(Request(data[1 : 1 + data[0]], _target(frame)), frame.channel)
            return []
        if not is_response(frame.id, frame.extended):
            return []
        source = f"{frame.id:03X}"
        kind = data[0] >> 4
        if kind == 2:
            return self._consecutive(source, frame)
        if kind > 2:
            return []
        events = self._abandon((frame.channel, source))
        return events + (self._first(source, frame) if kind else [self._single(source, data)])

    def request(self, request: Request, channel: str) -> list[Event]:
        for key in [key for key, t in self._open.items() if t.closed and key[0] == channel]:
            del self._open[key]
        return [request]

    def finish(self) -> list[Event]:
        """Give up every open transfer."""
        return [event for key in list(self._open) for event in self._abandon(key)]

    def _abandon(self, key: tuple[str, str]) -> list[Event]:
        transfer = self._open.pop(key, None)
        if transfer is None or transfer.closed:
            return []
        cause = f"it was cut off after {len(transfer.data)} of {transfer.length} bytes"
        return [Fragment(key[1], transfer.data, cause)]

    @staticmethod
    def _single(source: str, data: bytes) -> Event:
        length, body = data[0], data[1:]
        if length == 0 and len(data) > 8:  # CAN FD moves the length to the second byte
            length, body = data[1], data[2:]
        if not 0 < length <= len(body):
            return Fragment(source, body, f"its frame announces {length} bytes, not {len(body)}")
        return Message(source, body[:length])

    def _first(self, source: str, frame: Frame) -> list[Event]:
        data = frame.data
        length = int.from_bytes(data[:2]) & 0xFFF
        closed = len(data) < 8 or length <= len(data) - 2
        self._open[frame.channel, source] = _Transfer(length, data[2:], frame, closed=closed)
        if closed:
            return [Fragment(source, data[2:], "its first frame is malformed")]
        reply = Frame(frame.time, physical_id(source), FLOW_CONTROL, frame.extended)
        return [Opening(source, reply)]

    def _consecutive(self, source: str, frame: Frame) -> list[Event]:
        key = (frame.channel, source)
        transfer = self._open.get(key)
        if transfer is None:
            self._open[key] = _Transfer(0, b"", frame, closed=True)
            return [Fragment(source, b"", "its first frame is missing")]
        if transfer.closed or frame.data == transfer.last.data:  # CAN may deliver a frame twice
            return []
        body = frame.data[1:]
        cause = None
        if frame.data[0] & 0xF != transfer.sequence & 0xF:
            cause = f"consecutive frame {transfer.sequence} is missing"
        elif len(body) < 7 and len(body) != transfer.length - len(transfer.data):
            # A last frame is exact or fully padded; else padding may have slid into a lost byte.
            cause = f"consecutive frame {transfer.sequence} is too short"
        elif frame.time - transfer.last.time > _LONGEST_GAP_S:
            cause = f"it broke off before consecutive frame {transfer.sequence}"
        if cause:
            transfer.closed = True
            return [Fragment(source, transfer.data, cause)]
        transfer.data += body
        transfer.sequence += 1
        transfer.last = frame
        if len(transfer.data) < transfer.length:
            return []
        transfer.closed = True  # done: a repeat of the last frame is no new answer
        return [Message(source, transfer.data[: transfer.length])]
