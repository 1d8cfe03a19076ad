"""What an ELM327 prints, to messages: headers on or off, with or without spaces."""

import re
from dataclasses import dataclass, field

from can_interface.transport import isotp, legacy
from can_interface.transport.events import Event, Exchange, Fragment, Frame, Message, Request

# Tested before any hex is parsed, because FB and AC look like bytes.
_ERROR = re.compile(
    r"UNABLE ?TO ?CONNECT|STOPPED|BUFFER ?FULL|BUS ?BUSY|BUS ?INIT.*ERROR|ERR\d\d|LV ?RESET"
    r"|(?:BUS|CAN|FB|<?DATA|<?RX) ?ERROR|(?:ACT|LP) ?ALERT|OUT ?OF ?MEMORY|^\?$"
)
_PROGRESS = re.compile(r"SEARCHING\.*|BUS ?INIT:? ?\.*(?: ?OK)?")
_NUMBERED = re.compile(r"([0-9A-F]):([0-9A-F]*)")
_FRAME_LENGTH = re.compile(r"^(7E[89A-F]|18 ?DA ?F1 ?\w\w) [1-8] ")  # printed after ATD1
_HEX = re.compile(r"[0-9A-F]+")


def adapter_error(lines: tuple[str, ...]) -> str | None:
    """The first error that the adapter reported among these lines."""
    matches = (_ERROR.search(line.strip().upper()) for line in lines)
    return next((match.group() for match in matches if match), None)


def lost_settings(lines: tuple[str, ...]) -> bool:
    """The adapter has restarted by itself."""
    return any(re.search("ERR94|LV ?RESET", line.upper()) for line in lines)


def _squeeze(text: str) -> str:
    return "".join(text.upper().split())


def _cut_short(text: str) -> str:
    return f"the line {text[:40]!r} is cut short"


@dataclass
class _Numbered:
    """A long CAN answer without headers: a length, then lines "0:", "1:" and so on."""

    length: int
    data: bytes = b""
    index: int = 0
    fault: str | None = None


@dataclass
class _Reply:
    service: int
    events: list[Event] = field(default_factory=list)
    bare: list[bytes | _Numbered] = field(default_factory=list)
    wrapped: list[Message] = field(default_factory=list)
    numbered: _Numbered | None = None


class ElmParser:
    """Remembers from one exchange to the next what the adapter was set to."""

    def __init__(self) -> None:
        self._on_can: bool | None = None
        self._raw = False
        self._target: str | None = None

    def survey(self, exchanges: list[Exchange]) -> None:
        """Learn the bus from a whole transcript: without headers one line may not tell."""
        trial = ElmParser()
        for exchange in exchanges:
            trial.feed(exchange)
            if trial._on_can is not None:
                self._on_can = trial._on_can
                return

    def feed(self, exchange: Exchange) -> list[Event]:
        events = self._events(exchange)
        if lost_settings(exchange.lines):
            self._raw, self._target = False, None
        return events

    def _events(self, exchange: Exchange) -> list[Event]:
        command = _squeeze(exchange.command)
        if not _HEX.fullmatch(command) or len(command) < 2:
            self._setting(command, [_squeeze(line) for line in exchange.lines])
            return []
        payload = bytes.fromhex(command[: len(command) // 2 * 2])  # an odd digit counts answers
        if self._raw and 0 < payload[0] < len(payload):
            payload = payload[1 : 1 + payload[0]]
        reply, frames = _Reply(payload[0]), isotp.Reassembler()
        for line in exchange.lines:
            if "BUS INIT" in line.upper():
                self._on_can = False
            text = _PROGRESS.sub("", line.upper()).strip()
            if _squeeze(text) not in ("", "OK", command) and not _ERROR.search(text):
                self._line(text, reply, frames)
        events = [*reply.events, *frames.finish(), *self._bare(reply)]
        events += legacy.join(reply.wrapped)
        if error := adapter_error(exchange.lines):
            events.append(Fragment(None, b"", f"the adapter reported {error}"))
        # Off CAN nothing announces a length, so any loss may have taken the answer's end.
        hurt = {event.source for event in events if isinstance(event, Fragment)}
        return [Request(payload, self._target)] + [
            event
            for event in events
            if not (isinstance(event, Message) and event.legacy and hurt & {event.source, None})
        ]

    def _setting(self, command: str, lines: list[str]) -> None:
        if "?" in lines:
            return
        protocol = None
        if command in ("ATZ", "ATD", "ATWS"):
            self._raw, self._target = False, None
        elif command in ("ATCAF0", "ATCAF1"):
            self._raw = command == "ATCAF0"
        elif command.startswith("ATSH"):
            self._target = None
            if re.fullmatch("7E[0-7]", command[4:]):
                self._target = f"{int(command[4:], 16) + 8:03X}"
            elif match := re.fullmatch("(?:18)?DA(..)F1", command[4:]):
                self._target = f"18DAF1{match[1]}"
        elif command == "ATDPN" and lines:
            protocol = re.fullmatch("A?([1-9])", lines[-1])
        elif command == "ATDP" and lines and re.search("CAN|9141|14230|J1850", lines[-1]):
            self._on_can = "CAN" in lines[-1]
        else:
            protocol = re.fullmatch("AT[ST]P([1-9])", command)
        if protocol:
            self._on_can = protocol[1] >= "6"

    def _line(self, text: str, reply: _Reply, frames: isotp.Reassembler) -> None:
        words = _FRAME_LENGTH.sub(r"\1 ", text).split()
        line = "".join(words)
        if "NODATA" in line:
            return
        if match := _NUMBERED.fullmatch(line):
            self._numbered(int(match[1], 16), match[2], reply)
        elif not _HEX.fullmatch(line):
            reply.events.append(Fragment(None, b"", f"the line {text[:40]!r} is unreadable"))
        elif header := re.match("7E[89A-F]|18DAF1..", line):
            self._on_can = True
            digits = line[header.end() :]
            # A digit may be lost anywhere in the line, and would shift every byte after it.
            data = b"" if len(digits) % 2 else bytes.fromhex(digits)
            if not data:
                reply.events.append(Fragment(header.group(), b"", _cut_short(text)))
                return
            frame = Frame(0, int(header.group(), 16), data, header.end() > 3)
            reply.events += [e for e in frames.feed(frame) if isinstance(e, Message | Fragment)]
        elif len(line) == 3 and line[0] == "0":
            self._announce(int(line, 16), reply)
        elif len(line) % 2:
            if not re.match("7[0-9A-E]", line):  # else a module outside the OBD identifiers
                reply.events.append(Fragment(None, b"", _cut_short(text)))
        elif legacy.has_header(data := bytes.fromhex(line), reply.service):
            self._on_can = False
            message = legacy.unwrap(data)
            if isinstance(message, Message):
                reply.wrapped.append(message)
            else:
                reply.events.append(message)
        else:
            reply.bare += _split_joined(words, data, reply.service)

    def _announce(self, length: int, reply: _Reply) -> None:
        self._on_can = True
        earlier, reply.numbered = reply.numbered, _Numbered(length)
        if earlier and len(earlier.data) < earlier.length:
            # The lines that follow could belong to either answer.
            earlier.fault = reply.numbered.fault = "without headers, two answers run together"
        reply.bare.append(reply.numbered)

    def _numbered(self, index: int, digits: str, reply: _Reply) -> None:
        self._on_can = True
        if reply.numbered is None:
            reply.numbered = _Numbered(0, fault="its length line is missing")
            reply.bare.append(reply.numbered)
        answer = reply.numbered
        data = bytes.fromhex(digits[: len(digits) // 2 * 2])
        due = min(7 if answer.index else 6, answer.length - len(answer.data))
        if index != answer.index & 0xF or len(data) < due or len(digits) % 2:
            answer.fault = answer.fault or f"line {answer.index & 0xF:X} is missing or short"
        elif due <= 0:
            answer.fault = answer.fault or "it has more lines than its length allows"
        answer.data += data
        answer.index += 1

    def _bare(self, reply: _Reply) -> list[Event]:
        events: list[Event] = []
        for answer in reply.bare:
            if isinstance(answer, _Numbered):
                if answer.fault or not 0 < answer.length <= len(answer.data):
                    cut = f"it was cut off after {len(answer.data)} of {answer.length} bytes"
                    events.append(Fragment(None, answer.data, answer.fault or cut))
                else:
                    events.append(Message(None, answer.data[: answer.length]))
            elif self._is_legacy(answer):
                reply.wrapped.append(Message(None, answer, legacy=True))
            else:
                events.append(Message(None, answer))
        return events

    def _is_legacy(self, answer: bytes) -> bool:
        if self._on_can is not None:
            return not self._on_can
        # On CAN these never have seven bytes. A shorter list of codes may be a cut-off CAN answer.
        return answer[0] in (0x43, 0x46, 0x47, 0x49, 0x4A) and len(answer) == 7


def _split_joined(words: list[str], data: bytes, service: int) -> list[bytes]:
    """Some applications print the answers of several ECUs on one line: "4300 4300"."""
    head = f"{service + 0x40:02X}"
    whole = len(words) > 1 and all(len(word) >= 4 and len(word) % 2 == 0 for word in words)
    if whole and all(word.startswith(head) for word in words[1:]):
        return [bytes.fromhex(word) for word in words]
    if service not in (0x03, 0x07, 0x0A):
        return [data]
    parts, rest = [], data
    while len(rest) >= 2 and rest[0] == service + 0x40 and len(rest) >= 2 + 2 * rest[1]:
        parts.append(rest[: 2 + 2 * rest[1]])
        rest = rest[2 + 2 * rest[1] :]
    return [data] if rest else parts
