"""The lines of candump: its log format, and what it prints on a terminal."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

from can_interface.logs import columns
from can_interface.logs.collector import Collector, Line
from can_interface.transport.events import Frame

_HEX = "[0-9A-Fa-f]"
_LINE = re.compile(
    r"(?:\((?P<time>[0-9 .,:-]{1,32})\)\s+)?(?:(?P<bus>\S+)\s+)?(?:[RTrt][Xx]\s+\S+\s+\S+\s+)??"
    rf"(?P<id>{_HEX}{{8}}|{_HEX}{{3}})"
    rf"(?:#(?:#{_HEX})?(?P<data>{_HEX}{{16}}|(?:{_HEX}{_HEX}){{0,64}})"
    rf"(?:$|(?:_{_HEX})?(?:\s+[RTrt][Xx]?)?$)"
    r"|\s+(?:\[(?P<length>\d\d?)\]|\{(?P<code>[0-9A-F])\})(?!\s*[Rr]))"
)
_REMOTE = re.compile(
    r".*[0-9A-F]{3}(#R\d?(_[0-9A-F])?(\s+[RT]X?)?$|\s+[\[{]\w[\]}]\s*remote)", re.I
)


def evidence(lines: list[str]) -> int:
    return sum(bool(_LINE.match(line) or _REMOTE.match(line)) for line in lines)


def read(lines: Iterable[Line], collector: Collector) -> None:
    columns.read(columns.Layout(_LINE, _REMOTE, columns.by_width, _frame), lines, collector)


def _frame(match: re.Match[str], can_id: int, extended: bool) -> Frame:
    if match["data"] is None:
        length = int(match["length"]) if match["length"] else min(8, int(match["code"], 16))
        data = bytes.fromhex(" ".join(match.string[match.end() :].split()[:length]))
        if len(data) != length:
            raise ValueError("the length and the bytes disagree")
    else:
        data = bytes.fromhex(match["data"])
    return Frame(_seconds(match["time"]), can_id, data, extended, (match["bus"] or "can0").lower())


def _seconds(stamp: str | None) -> float:
    if stamp and ":" in stamp:  # candump -tA prints the local time
        with suppress(OverflowError, OSError):
            return datetime.fromisoformat(stamp.strip()).timestamp()
        raise ValueError(stamp)
    return float(stamp.replace(",", ".")) if stamp else 0.0
