"""Vector ASC logs."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import chain, islice

from can_interface.logs import columns
from can_interface.logs.collector import Collector, Line
from can_interface.transport.events import Frame

_LINE = re.compile(
    r"(?P<time>\d+[.,]\d+)\s+(?P<fd>CANFD\s+)?(?P<bus>\d+)\s+(?(fd)[RT]x\s+)(?P<id>[0-9A-F]{1,9}x?)\s+"
    r"(?(fd)(?:[A-Z_]\w*\s+)?[01]\s+[01]\s+[0-9A-F]+\s+|[RT]x\s+d\s+)(?P<length>[0-9A-F]{1,2})\b",
    re.IGNORECASE,
)
_OTHER = re.compile(
    r"(date|base|(no )?internal|begin|end)\b|\d+[.,]\d+\s+(?:CANFD\s+)?"
    r"(?:\d+\s+(?:[RT]x\s+)?(?:ErrorFrame|Statistic|Overload|J1939TP|\S+\s+(?:TxRq|[RT]x\s+r\b))"
    r"|(?!CANFD)[A-Z])",
    re.IGNORECASE,
)
_MONTH_NAMES = "jan|feb|mar mär mrz m\ufffdr|apr|may mai|jun|jul|aug|sep|oct okt|nov|dec dez"
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES.split("|"), 1) for name in names.split()}
_DATE = re.compile(r" (\S{3})\S* +(\d+) +(\d+):(\d+):(\d+)(?:\.\d+)? ?([ap]m)? (\d{4})")


def evidence(lines: list[str]) -> int:
    return sum(bool(_LINE.match(line)) for line in lines)


def _start(heading: str) -> float | None:
    if match := _DATE.search(heading):
        day, hour, minute, second, year = (int(match[n]) for n in (2, 3, 4, 5, 7))
        if match[6] and hour <= 12:
            hour = hour % 12 + 12 * (match[6] == "pm")
        with suppress(KeyError, ValueError, OverflowError, OSError):
            local = datetime(year, _MONTHS[match[1]], day, hour, minute, second)  # noqa: DTZ001
            return local.timestamp()
    return None


def read(lines: Iterator[Line], collector: Collector) -> None:
    head = list(islice(lines, 20))
    texts = [text.lower() for _, text in head]
    base = 10 if any(re.match(r"base\s+dec", text) for text in texts) else 16
    heading = next((text for text in texts if text.startswith("date")), "")
    start = _start(heading)
    if heading and start is None:
        collector.note(f"The log's date ({heading[5:45]!r}) cannot be read: enter the day.")

    def identifier(name: str) -> tuple[int, bool]:
        return int(name.rstrip("xX"), base), name[-1] in "xX"

    def frame(match: re.Match[str], can_id: int, extended: bool) -> Frame:
        length = int(match["length"]) if match["fd"] else min(8, int(match["length"], 16))
        data = columns.hex_bytes(match.string[match.end() :].split(), length, base)
        time = (start or 0) + float(match["time"].replace(",", "."))
        return Frame(time, can_id, data, extended, f"can{match['bus']}")

    short_byte = re.compile(r"\s\w$" if base == 16 else r"\s(1?\d|2[0-5])$")
    layout = columns.Layout(_LINE, _OTHER, identifier, frame, short_byte)
    columns.read(layout, chain(head, lines), collector)
