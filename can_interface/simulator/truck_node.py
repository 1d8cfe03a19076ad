"""A truck's ECU on the bus: the sender's side of SAE J1939-21. The caller supplies the time."""

from bisect import insort

from can_interface.protocols.items import chunks
from can_interface.simulator.truck_ecus import TruckEcu
from can_interface.transport import j1939
from can_interface.transport.events import Frame

_BAM_GAP_S = 0.05
_CTS_GAP_S = 0.001
_NACK, _BUSY = 1, 3


class TruckNode:
    def __init__(self, ecu: TruckEcu, delay_s: float) -> None:
        self._ecu = ecu
        self._delay_s = delay_s
        self._busy = dict(ecu.busy)
        self._queue: list[Frame] = []
        self._next_broadcast: dict[int, float] = {}
        self._bam_free_at = 0.0  # an ECU has one BAM open at a time
        self._sessions: dict[int, list[bytes]] = {}  # the packets offered to each tool

    @property
    def answers(self) -> list[tuple[float, bytes]]:
        """What it will send next, with its time."""
        queued = [(frame.time, frame.data) for frame in self._queue[:1]]
        periodic = [(time, self._ecu.groups[pgn]) for pgn, time in self._next_broadcast.items()]
        return sorted(queued + periodic)

    def hear(self, frame: Frame) -> None:
        pgn, destination, tool = j1939.split(frame.id)
        data, at = frame.data, frame.time + self._delay_s
        if not frame.extended or destination not in (self._ecu.address, j1939.GLOBAL):
            return
        if pgn == j1939.REQUEST:
            asker = j1939.GLOBAL if destination == j1939.GLOBAL else tool
            self._answer(int.from_bytes(data[:3], "little"), asker, at)
        elif pgn == j1939.CONTROL and data[0] == j1939.CTS:
            packets = self._sessions.get(tool, [])[data[2] - 1 :][: data[1]]
            for place, packet in enumerate(packets):
                self._put(at + place * _CTS_GAP_S, j1939.DATA, tool, packet)
        elif pgn == j1939.CONTROL:
            self._sessions.pop(tool, None)

    def run(self, now: float) -> list[Frame]:
        for pgn, period in self._ecu.broadcast_s.items():
            if self._next_broadcast.setdefault(pgn, now + period) <= now:
                self._next_broadcast[pgn] = now + period
                self._answer(pgn, j1939.GLOBAL, now)
        due = [frame for frame in self._queue if frame.time <= now]
        del self._queue[: len(due)]
        return due

    def _answer(self, pgn: int, tool: int, at: float) -> None:
        data, about = self._ecu.groups.get(pgn), pgn.to_bytes(3, "little")
        if busy := self._busy.get(pgn, 0):
            self._busy[pgn] -= 1
        if busy or data is None:
            if tool != j1939.GLOBAL:  # a request to all is never refused
                head = bytes([_BUSY if busy else _NACK, 0xFF, 0xFF, 0xFF, tool])
                self._put(at, j1939.ACKNOWLEDGEMENT, j1939.GLOBAL, head + about)
        elif len(data) <= 8:
            self._put(at, pgn, tool, data)
        else:
            self._transfer(data, about, tool, at)

    def _transfer(self, data: bytes, about: bytes, tool: int, at: float) -> None:
        packets = [bytes([n]) + part.ljust(7, b"\xff") for n, part in enumerate(chunks(data, 7), 1)]
        size = len(data).to_bytes(2, "little") + bytes([len(packets)])
        if tool != j1939.GLOBAL:
            self._sessions[tool] = packets
            rts = bytes([j1939.RTS, *size, self._ecu.packets_per_cts])
            self._put(at, j1939.CONTROL, tool, rts + about)
            return
        at = max(at, self._bam_free_at)
        self._put(at, j1939.CONTROL, tool, bytes([j1939.BAM, *size, 0xFF]) + about)
        for packet in packets:
            self._put(at + packet[0] * _BAM_GAP_S, j1939.DATA, tool, packet)
        self._bam_free_at = at + (len(packets) + 1) * _BAM_GAP_S

    def _put(self, at: float, pgn: int, destination: int, data: bytes) -> None:
        can_id = j1939.identifier(pgn, destination, self._ecu.address)
        insort(self._queue, Frame(at, can_id, data, True), key=lambda frame: frame.time)
