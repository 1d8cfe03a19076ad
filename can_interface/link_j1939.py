"""Requests over SAE J1939: holds a tool's address, and receives what is sent to it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from can_interface.adapters.port import Port
from can_interface.decoder import Decoder
from can_interface.errors import LinkLost
from can_interface.gate import NO_ADDRESS
from can_interface.protocols import j1939 as messages
from can_interface.sieve import Sieve
from can_interface.transport import isotp, j1939
from can_interface.transport.events import Frame, Message, Opening

# May change its address; function 129, an off-board diagnostic tool. The lower NAME wins.
NAME = 1 << 63 | 129 << 40

_TO_ALL_S = 0.3  # answers are due in 200 ms
_ADDRESSED_S = 0.6
_BETWEEN_PACKETS_S = 1.25  # T2
_LONGEST_REQUEST_S = 60.0  # 255 packets, 200 ms apart
_CANCEL_CHECK_S = 0.05
_TIMED_OUT = bytes([j1939.ABORT, 3, 0xFF, 0xFF, 0xFF])
_UNASKED = frozenset(item.number for item in messages.BROADCAST)


@dataclass
class _Wait:
    pgn: int | None = None
    answered: set[str] = field(default_factory=set)
    heard: bool = False


class J1939Link:
    def __init__(self, port: Port, check_cancelled: Callable[[], None] = lambda: None) -> None:
        self.decoder = Decoder()
        self.sieve = Sieve()
        self._port = port
        self._check_cancelled = check_cancelled
        self._address = j1939.TOOLS[0]
        self._wait = _Wait()
        # By source and destination: the PGN, and until when its next packet may come.
        self._arriving: dict[tuple[int, int], tuple[int, float]] = {}

    def claim(self) -> None:
        """J1939-81 lets addresses above 247 be used at once."""
        can_id = j1939.identifier(j1939.ADDRESS_CLAIM, j1939.GLOBAL, self._address)
        self._port.send(Frame(self._port.now(), can_id, NAME.to_bytes(8, "little"), True))

    def ask(self, pgn: int, target: str | None = None, expected: Collection[str] = ()) -> bool:
        """Whether anything answered. With nobody expected, it listens for the whole window."""
        self._check_cancelled()
        self._wait = _Wait(pgn)
        address, sent = self._address, self._port.now()
        destination = int(target, 16) if target else j1939.GLOBAL
        self._send(j1939.request(pgn, destination, address, sent))
        self._listen(
            sent + (_ADDRESSED_S if target else _TO_ALL_S), {target} if target else expected
        )
        if self._address != address:  # the answers went to the tool that took the address
            return self.ask(pgn, target, expected)
        return self._wait.heard

    def pause(self, seconds: float) -> None:
        self._listen(self._port.now() + seconds, ())

    def _listen(self, end: float, expected: Collection[str]) -> None:
        limit = self._port.now() + _LONGEST_REQUEST_S
        while (now := self._port.now()) < limit:
            ends = [due for _, due in self._arriving.values()]
            if not (expected and self._wait.answered.issuperset(expected)):
                ends.append(end)
            if not ends:
                break
            self._check_cancelled()
            # Frames that came in time are still taken: the delay may have been this computer's.
            frame = self._port.receive(min(max(0.0, max(ends) - now), _CANCEL_CHECK_S))
            if frame:
                self._take(frame)
            if (frame.time if frame else now) >= max(ends) and not self._transferring(now):
                break
        self._abort_stalled()

    def _transferring(self, now: float) -> bool:
        return any(due > now for _, due in self._arriving.values())

    def _abort_stalled(self) -> None:
        stalled, self._arriving = self._arriving, {}
        for (source, destination), (pgn, _) in stalled.items():
            if destination == self._address:
                can_id = j1939.identifier(j1939.CONTROL, source, destination, priority=7)
                data = _TIMED_OUT + pgn.to_bytes(3, "little")
                self._send(Frame(self._port.now(), can_id, data, True))

    def _send(self, frame: Frame) -> None:
        self._port.send(frame)
        self.sieve.take(frame)
        self.decoder.feed(frame)

    def _take(self, frame: Frame) -> None:
        pgn, destination, source = j1939.split(frame.id)
        if not frame.extended or isotp.is_diagnostic(frame):
            return
        if pgn == j1939.ADDRESS_CLAIM:
            self._contest(source, frame.data)
        elif destination not in (self._address, j1939.GLOBAL):
            return  # another tool's conversation
        elif pgn == j1939.REQUEST:
            if int.from_bytes(frame.data[:3], "little") == j1939.ADDRESS_CLAIM:
                self.claim()
        else:
            self.sieve.take(frame)
            self._track(pgn, (source, destination), frame.data)
            for event in self.decoder.feed(frame):
                if isinstance(event, Opening):
                    self._send(event.reply._replace(time=self._port.now()))
                elif isinstance(event, Message):
                    if pgn == j1939.DATA:
                        self._arriving.pop((source, destination), None)
                    self._note(event)

    def _track(self, pgn: int, route: tuple[int, int], data: bytes) -> None:
        due = self._port.now() + _BETWEEN_PACKETS_S
        if pgn == j1939.DATA and route in self._arriving:
            self._arriving[route] = (self._arriving[route][0], due)
        elif pgn == j1939.CONTROL and len(data) == 8:
            about = j1939.announced(data)
            self._arriving.pop(route, None)
            background = data[0] == j1939.BAM and about in _UNASKED and about != self._wait.pgn
            if data[0] in (j1939.BAM, j1939.RTS) and about in messages.PGNS and not background:
                self._arriving[route] = (about, due)
                self._wait.heard = True

    def _note(self, message: Message) -> None:
        pgn = message.pgn
        if pgn == j1939.ACKNOWLEDGEMENT:
            pgn = int.from_bytes(message.payload[5:8], "little")
        if pgn == self._wait.pgn and message.source:
            self._wait.answered.add(message.source)
            self._wait.heard = True

    def _contest(self, source: int, name: bytes) -> None:
        rival = int.from_bytes(name, "little")
        if source != self._address or len(name) != 8 or rival == NAME:
            return
        if rival < NAME:
            self._address = j1939.TOOLS[1] if source == j1939.TOOLS[0] else NO_ADDRESS
        self.claim()
        if self._address == NO_ADDRESS:
            raise LinkLost("other tools hold both diagnostic addresses. Unplug them.")
