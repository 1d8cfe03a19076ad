"""Keeps a bus's diagnostic frames and lets the background go, however much of it there is."""

from can_interface.protocols import j1939 as messages
from can_interface.transport import isotp, j1939
from can_interface.transport.events import Frame

_BROADCAST = frozenset(item.number for item in messages.BROADCAST)
_CARRIERS = frozenset({j1939.ACKNOWLEDGEMENT, j1939.REQUEST, j1939.DATA, j1939.CONTROL})

_Numbered = list[tuple[int, Frame]]
_Route = tuple[str, int, int]


def may_matter(can_id: int, extended: bool) -> bool:
    """A quick test on the identifier alone, whose result can be remembered."""
    if isotp.is_request(can_id, extended) or isotp.is_response(can_id, extended):
        return True
    pgn = j1939.split(can_id)[0]
    return extended and (pgn in messages.PGNS or pgn in _CARRIERS or pgn == j1939.ADDRESS_CLAIM)


def is_answer(can_id: int, extended: bool) -> bool:
    """Whether a frame with this identifier is missed when it is lost: broadcasts come again."""
    asked_for = extended and j1939.split(can_id)[0] in messages.PGNS - _BROADCAST
    return asked_for or isotp.is_response(can_id, extended)


class Sieve:
    """Of a message that an ECU broadcasts by itself, only the last whole one stays."""

    def __init__(self) -> None:
        self._kept: _Numbered = []
        self._count = 0
        self._latest: dict[tuple[str, int, int], _Numbered] = {}  # by channel, source and PGN
        self._arriving: dict[_Route, tuple[int, int, _Numbered]] = {}  # PGN, packets, frames
        self._following: set[_Route] = set()

    def __len__(self) -> int:
        return len(self._kept) + len(self._latest) + len(self._arriving)

    def frames(self) -> list[Frame]:
        latest = (entry for group in self._latest.values() for entry in group)
        return [frame for _, frame in sorted([*self._kept, *latest])]

    def take(self, frame: Frame) -> None:
        self._count += 1
        entry = (self._count, frame)
        if isotp.is_diagnostic(frame) or (frame.extended and self._j1939(entry)):
            self._kept.append(entry)

    def _j1939(self, entry: tuple[int, Frame]) -> bool:
        frame = entry[1]
        pgn, destination, source = j1939.split(frame.id)
        route, data = (frame.channel, source, destination), frame.data
        if pgn in _BROADCAST:
            self._latest[frame.channel, source, pgn] = [entry]
        elif pgn == j1939.DATA:
            self._packet(route, entry)
            return route in self._following
        elif pgn == j1939.CONTROL and len(data) == 8:
            return self._control(route, entry)
        elif pgn in (j1939.REQUEST, j1939.ACKNOWLEDGEMENT):
            about = int.from_bytes(data[:3] if pgn == j1939.REQUEST else data[5:8], "little")
            return about in messages.PGNS and (about not in _BROADCAST or source in j1939.TOOLS)
        else:
            return pgn in messages.PGNS
        return False

    def _control(self, route: _Route, entry: tuple[int, Frame]) -> bool:
        data = entry[1].data
        about = j1939.announced(data)
        if data[0] not in (j1939.BAM, j1939.RTS):
            return about in messages.PGNS
        self._arriving.pop(route, None)
        self._following.discard(route)
        if data[0] == j1939.BAM and about in _BROADCAST:
            self._arriving[route] = (about, data[3], [entry])
        elif about in messages.PGNS:
            self._following.add(route)
        return route in self._following

    def _packet(self, route: _Route, entry: tuple[int, Frame]) -> None:
        if route not in self._arriving:
            return
        pgn, packets, frames = self._arriving[route]
        if entry[1].data[:1] != bytes([len(frames)]):
            del self._arriving[route]
            return
        frames.append(entry)
        if len(frames) > packets:
            self._latest[route[0], route[1], pgn] = self._arriving.pop(route)[2]
