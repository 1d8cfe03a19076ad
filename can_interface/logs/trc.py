"""PEAK TRC logs, versions 1.0 to 3.0."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta

from can_interface.errors import LogError
from can_interface.logs import columns
from can_interface.logs.collector import Collector, Line
from can_interface.transport.events import Frame

_VERSIONS = ("1.0", "1.1", "1.2", "1.3", "2.0", "2.1", "3.0")
# The versions differ in which columns they have, but not in their order.
_LINE = re.compile(
    r"(?:\d+(?:\)\s*|\s+)|(?=\S+\s+(?:DT|FD|FB|FE|BI)\s))"
    r"(?P<time>\d+(?:[.,]\d+)?)\s+(?:(?P<type>DT|FD|FB|FE|BI)\s+)?"
    r"(?:(?P<bus>\d\d?)\s+)?(?:[RT]x\s+)?(?P<id>[0-9A-F]{3,8})\s+(?:[RT]x\s+)?"
    r"(?:-\s+)*(?P<length>\d\d?)(?:\s+(?!RTR|\s)|$)",
    re.IGNORECASE,
)
_OTHER = re.compile(r"\d.*\s(RTR|RR|ST|EC|ER|EV|Warng|Error)\b", re.IGNORECASE)
_FD_LENGTHS = {9: 12, 10: 16, 11: 20, 12: 24, 13: 32, 14: 48, 15: 64}


def evidence(lines: list[str]) -> int:
    return sum(bool(_LINE.match(line)) for line in lines)


def _keyword(comments: list[str], name: str) -> str:
    found = (text.partition("=")[2] for text in comments if text.upper().startswith(f";${name}="))
    return next(found, "").strip()


def read(lines: Iterator[Line], collector: Collector) -> None:
    version = _keyword(collector.comments, "FILEVERSION") or "1.0"
    if version not in _VERSIONS:
        raise LogError(f"TRC version {version[:20]} is not supported: {', '.join(_VERSIONS)} are.")
    start = 0.0
    with suppress(ValueError, OverflowError, OSError):
        days = timedelta(days=float(_keyword(collector.comments, "STARTTIME").replace(",", ".")))
        start = (datetime(1899, 12, 30) + days).timestamp()  # noqa: DTZ001 (the logger's local time)

    def frame(match: re.Match[str], can_id: int, extended: bool) -> Frame:
        words, length = match.string[match.end() :].split(), int(match["length"])
        if len(words) != length and len(words) != _FD_LENGTHS.get(length):
            raise ValueError("the length and the bytes disagree")
        time = start + float(match["time"].replace(",", ".")) / 1000
        data = bytes.fromhex(" ".join(words))
        return Frame(time, can_id, data, extended, f"can{match['bus'] or 0}")

    columns.read(columns.Layout(_LINE, _OTHER, columns.by_width, frame), lines, collector)
