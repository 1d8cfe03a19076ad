"""The lines of candump: its log format, and what it prints on a terminal."""

import re

from can_interface.transport.events import Frame

_SCREEN = re.compile(
    r"\s*(?:\(([^)]*)\)\s+)?(\S+)\s+(?:[RT]X\s+\S+\s+\S+\s+)?([0-9A-Fa-f]{3}|[0-9A-Fa-f]{8})"
    r"\s+\[(\d+)\]\s*(.*)"
)


def parse(line: str) -> Frame | None:
    """None for a line that rightly holds no data frame; ValueError for an unreadable one."""
    if "#" not in line or "]" in line:
        return _screen(line)
    stamp, channel, body = line.split()[:3] if line.lstrip()[0] == "(" else ("(0)", "can0", line)
    name, _, data = body.strip().partition("#")
    if len(name) not in (3, 8):
        raise ValueError(line)
    if data[:1] in ("R", "r"):
        return None
    payload = bytes.fromhex(data[2:] if data[:1] == "#" else data)
    time = float(stamp[1:-1].replace(",", "."))
    return Frame(time, int(name, 16), payload, len(name) == 8, channel)


def _screen(line: str) -> Frame | None:
    match = _SCREEN.match(line)
    if not match:
        raise ValueError(line)
    stamp, channel, name, length, rest = match.groups()
    if rest.startswith("remote"):
        return None
    data = bytes.fromhex(" ".join(rest.split()[: int(length)]))
    if len(data) != int(length):
        raise ValueError(line)
    time = float(stamp) if stamp and ":" not in stamp else 0.0
    return Frame(time, int(name, 16), data, len(name) == 8, channel)
