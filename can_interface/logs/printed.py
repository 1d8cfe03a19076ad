"""Frames as python-can prints them, on a terminal or into a .txt log."""

import re
from collections.abc import Iterable

from can_interface.logs import columns
from can_interface.logs.collector import Collector, Line
from can_interface.transport.events import Frame

_LINE = re.compile(
    r"Timestamp:\s*(?P<time>\d+\.\d+)\s+ID:\s*(?P<id>[0-9a-f]{1,8}\s+[SX])\s+(?:[RT]x\s+)?"
    r"(?:(?:F|BS|EI)\s+)*DLC?:\s*(?P<length>\d\d?)\b(?P<data>.*?)(?:Channel:\s*(?P<bus>\S+).*)?$",
    re.IGNORECASE,
)
_NO_DATA_FRAME = re.compile(r"Timestamp:.*\s[ER]\s.*DLC?:", re.IGNORECASE)


def evidence(lines: list[str]) -> int:
    return sum(bool(_LINE.match(line)) for line in lines)


def read(lines: Iterable[Line], collector: Collector) -> None:
    layout = columns.Layout(_LINE, _NO_DATA_FRAME, _identifier, _frame, re.compile(r"\s\w$"))
    columns.read(layout, lines, collector)


def _identifier(name: str) -> tuple[int, bool]:
    return int(name[:-1], 16), name[-1] in "xX"


def _frame(match: re.Match[str], can_id: int, extended: bool) -> Frame:
    data = columns.hex_bytes(match["data"].split(), int(match["length"]))
    return Frame(float(match["time"]), can_id, data, extended, (match["bus"] or "can0").lower())
