"""The lines of candump: its log format, and what it prints on a terminal."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

from can_interface.logs.collector import Collector, Line
from can_interface.transport import isotp
from can_interface.transport.events import Frame

_ID = r"([0-9A-F]{8}|[0-9A-F]{3})"
_LOG = re.compile(
    rf"(?:\(\s*(-?\d{{1,20}}(?:[.,]\d+)?)\)\s+)?(?:(\S+)\s+)?{_ID}"
    r"#(?:(R\d?)|(?:#[0-9A-F])?([0-9A-F]{0,128}))(?:_[0-9A-F])?(?:\s+[RT]X?)?",
    re.IGNORECASE,
)
_SCREEN = re.compile(
    rf"(?:\(([\d .,:-]{{1,30}})\)\s+)?(\S+)\s+(?:[RT]X\s+\S+\s+\S+\s+)?{_ID}\s+\[(\d\d?)\]\s*(.*)",
    re.IGNORECASE,
)
_TRACE_OF_ID = re.compile(rf"\b{_ID}(?:#|\s+\[)", re.IGNORECASE)


def evidence(lines: list[str]) -> int:
    return sum(bool(_LOG.fullmatch(line) or _SCREEN.fullmatch(line)) for line in lines)


def read(lines: Iterable[Line], collector: Collector) -> None:
    begun = False  # text above the first frame is a title
    for number, text in lines:
        try:
            frame = parse(text)
        except ValueError:
            trace = _TRACE_OF_ID.search(text)
            if begun or trace:
                answer = trace and isotp.is_response(int(trace[1], 16), len(trace[1]) == 8)
                collector.skip(number, text, bool(answer))
            continue
        begun = True
        if frame:
            collector.frame(frame)


def parse(line: str) -> Frame | None:
    """None for a remote frame; ValueError for an unreadable line."""
    if match := _LOG.fullmatch(line):
        stamp, channel, name, remote, digits = match.groups()
        if remote:
            return None
        data = bytes.fromhex(digits)
    elif match := _SCREEN.fullmatch(line):
        stamp, channel, name, length, rest = match.groups()
        if rest.lower().startswith("remote"):
            return None
        data = bytes.fromhex(" ".join(rest.split()[: int(length)]))
        if len(data) != int(length):
            raise ValueError(line)
    else:
        raise ValueError(line)
    return Frame(_seconds(stamp), int(name, 16), data, len(name) == 8, (channel or "can0").lower())


def _seconds(stamp: str | None) -> float:
    if stamp and ":" in stamp:  # candump -tA prints the local time
        with suppress(OverflowError, OSError):
            return datetime.fromisoformat(stamp.strip()).timestamp()
        raise ValueError(stamp)
    return float(stamp.replace(",", ".")) if stamp else 0.0
