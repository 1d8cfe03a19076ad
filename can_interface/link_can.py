"""Queries over ISO 15765-4: sends each, and listens no longer than it must."""

from collections.abc import Callable
from dataclasses import dataclass, field

from can_interface.adapters.port import Port
from can_interface.decoder import Decoder
from can_interface.ledger import PENDING
from can_interface.link import Outcome, Query
from can_interface.protocols.items import Item
from can_interface.transport import isotp
from can_interface.transport.events import Event, Fragment, Frame, Message, Opening

_P2_S = 0.05
_P2_STAR_S = 5.0  # after "pending"
_FIRST_ANSWER_S = 0.3
_PATIENCE_S = 0.6  # for an answer that is owed, and between its frames
_LONGEST_LATENCY_S = 1.0
_LONGEST_QUERY_S = 30.0
_CANCEL_CHECK_S = 0.05


@dataclass
class _Wait:
    query: Query
    sent: float
    due: dict[str, float]  # until when to listen for each ECU
    heard: set[str] = field(default_factory=set)
    done: set[str] = field(default_factory=set)
    pending: set[str] = field(default_factory=set)
    broken: set[str] = field(default_factory=set)


class CanLink:
    def __init__(self, port: Port, check_cancelled: Callable[[], None] = lambda: None) -> None:
        self.decoder = Decoder()
        self.frames: list[Frame] = []
        self.extended = False  # the addressing of functional requests
        self._port = port
        self._check_cancelled = check_cancelled
        self._latency = 0.0  # the longest seen, of ECU and adapter together

    @property
    def _window(self) -> float:
        return max(_P2_S, 2 * self._latency)

    @property
    def _patience(self) -> float:
        return max(_PATIENCE_S, 3 * self._latency)

    def ask(self, query: Query) -> Outcome:
        resume = self._port.now() + query.pause_s
        while (left := resume - self._port.now()) > 0:
            if frame := self._receive(left):
                self._take(frame)
        self._check_cancelled()
        request = self._request(query)
        self._send(request)
        due = dict.fromkeys(query.possible, request.time + self._window)
        due |= dict.fromkeys(query.required, request.time + self._patience)
        wait = _Wait(query, request.time, due)
        stalled = self._listen(wait)
        if self.decoder.isotp.receiving:
            self.decoder.finish()  # so that the planner sees what broke off
        return Outcome(bool(wait.heard), stalled)

    def _request(self, query: Query) -> Frame:
        if query.target:
            can_id = isotp.physical_id(query.target)
        else:
            can_id = isotp.FUNCTIONAL_29 if self.extended else isotp.FUNCTIONAL_11
        data = isotp.single_frame(query.payload)
        return Frame(self._port.now(), can_id, data, can_id > 0x7FF)

    def _listen(self, wait: _Wait) -> frozenset[str]:
        while wait.due or wait.query.is_probe:
            now, ends = self._port.now(), list(wait.due.values())
            if now - wait.sent > _LONGEST_QUERY_S:
                return frozenset(source for source, end in wait.due.items() if end > now)
            if wait.query.is_probe:
                ends.append(wait.sent + (self._window if wait.heard else _FIRST_ANSWER_S))
            left = max(ends) - now
            # One more look when time is up: the delay may have been this computer's.
            if frame := self._receive(max(0.0, left)):
                self._follow(wait, frame, self._take(frame))
            elif left <= 0:
                break
        return frozenset()

    def _follow(self, wait: _Wait, frame: Frame, events: list[Event]) -> None:
        source = f"{frame.id:03X}"
        if source not in wait.heard:
            wait.heard.add(source)
            self._latency = min(max(self._latency, frame.time - wait.sent), _LONGEST_LATENCY_S)
        for event in events:
            if isinstance(event, Fragment):
                wait.broken.add(source)
            elif isinstance(event, Message):
                wait.broken.discard(source)
                _note(wait, source, event.payload, self.decoder.ledger.about(event), frame.time)
        if source in self.decoder.isotp.receiving:
            wait.due[source] = max(wait.due.get(source, 0), frame.time + self._patience)
        elif source in wait.broken:  # let its rest pass, or it would spoil the next answer
            wait.due[source] = frame.time + self._window
        elif source in wait.done or not (source in wait.pending or _expects(wait.query, source)):
            wait.due.pop(source, None)

    def _receive(self, timeout: float) -> Frame | None:
        """Passes over a truck's J1939 frames, which share the bus."""
        end = self._port.now() + min(timeout, _CANCEL_CHECK_S)
        while True:
            self._check_cancelled()
            frame = self._port.receive(max(0.0, end - self._port.now()))
            if frame is None or isotp.is_response(frame.id, frame.extended):
                return frame
            if frame.time > end:
                return None

    def _send(self, frame: Frame) -> None:
        self._port.send(frame)
        self._take(frame)

    def _take(self, frame: Frame) -> list[Event]:
        self.frames.append(frame)
        events = self.decoder.feed(frame)
        for event in events:
            if isinstance(event, Opening):
                self._send(event.reply._replace(time=self._port.now()))
        return events


def _expects(query: Query, source: str) -> bool:
    return source in query.required or source in query.possible


def _note(wait: _Wait, source: str, payload: bytes, item: Item | None, now: float) -> None:
    """A late answer to an earlier query does not end the wait for this one."""
    refusal = bytes([0x7F, wait.query.payload[0]])
    if payload.startswith(refusal + bytes([PENDING])):
        wait.pending.add(source)
        wait.done.discard(source)
        wait.due[source] = now + _P2_STAR_S
    elif payload.startswith(refusal) or item in wait.query.items:
        wait.done.add(source)
