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
    r"(?P<time>-?\d+[.,]\d+)\s+(?:(?P<fd>CANFD)\s+|CAN\s*)?(?P<bus>\d+)\s+(?(fd)[RT]x\s+)"
    r"(?P<id>(?:0x)?[0-9A-F]{1,9}x?)\s+"
    r"(?(fd)(?:[A-Z_]\w*\s+)?[01]\s+[01]\s+[0-9A-F]+\s+|[RT]x\s+d\s+)(?P<length>[0-9A-F]{1,2})\b",
    re.IGNORECASE,
)
_OTHER = re.compile(
    r"(date|base|(no )?internal|begin|end)\b|-?\d+[.,]\d+\s+(?:CANFD\s+)?"
    r"(?:\d+\s+(?:[RT]x\s+)?(?:ErrorFrame|Statistic|Overload|J1939TP|\S+\s+(?:TxRq|[RT]x\s+r\b))"
    r"|(?!CANFD)[A-Z])",
    re.IGNORECASE,
)
_NAMED = re.compile(r"(\S+\s+\d+\s+)\S+(\s+[RT]x\s+d\s.*)\bID\s*=\s*(\d{1,9})(x?)(?!\w)", re.I)
_TIME = re.compile(r"-?\d+[.,]\d+(?=\s)")
_MONTH_NAMES = "jan|feb|mar mär mrz m\ufffdr|apr|may mai|jun|jul|aug|sep|oct okt|nov|dec dez"
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES.split("|"), 1) for name in names.split()}
_DATE = re.compile(r" (\S{3})\S* +(\d+) +(\d+):(\d+):(\d+)(?:\.\d+)? ?([ap]m)? (\d{4})")


def evidence(lines: list[str]) -> int:
    return sum(bool(_LINE.match(line) or _NAMED.match(line)) for line in lines)


def _seconds(text: str) -> float:
    return float(text.replace(",", "."))


def _counts_from_start(texts: list[str]) -> bool:
    """Some programs write "relative" above times since the start. Intervals do not keep rising."""
    times = [_seconds(time[0]) for text in texts if (time := _TIME.match(text))]
    return times == sorted(times) and len(set(times)) > max(4, len(times) // 2)


def _summed(lines: Iterator[Line]) -> Iterator[Line]:
    """Each time counts from the event before, whether or not that is a frame."""
    total = 0.0
    for number, text in lines:
        if time := _TIME.match(text):
            total += _seconds(time[0])
            yield number, f"{total:.6f}{text[time.end() :]}"
        else:
            yield number, text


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
    head = list(islice(lines, 100))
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
        time = (start or 0) + _seconds(match["time"])
        return Frame(time, can_id, data, extended, f"can{match['bus']}")

    def named(text: str) -> re.Match[str] | None:
        """With a database the line names the message, and ends in its decimal identifier."""
        if not (match := _NAMED.match(text)):
            return None
        number = f"{int(match[3]):X}" if base == 16 else match[3]
        return _LINE.match(f"{match[1]}{number}{match[4]}{match[2]}")

    lines = chain(head, lines)
    relative = any(re.match(r"base\s.*timestamps\s+relative", text) for text in texts)
    if relative and not _counts_from_start(texts):
        lines = _summed(lines)
    short_byte = re.compile(r"\s\w$" if base == 16 else r"\s(1?\d|2[0-5])$")
    layout = columns.Layout(_LINE, _OTHER, identifier, frame, short_byte, named)
    columns.read(layout, lines, collector)
