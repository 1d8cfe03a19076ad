"""Text as editors and terminals save it: any usual encoding, any line end."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from typing import TextIO

from can_interface.errors import LogError
from can_interface.logs.collector import Line

LONGEST_LINE = 100_000
_LINES_PER_TICK = 10_000
# NUL and Ctrl+Z are no sign of a binary file: adapters and old editors leave them in text.
_CONTROLS = frozenset(map(chr, range(1, 32))) - set("\t\n\r\f\x1a\x1b")
_INVISIBLE = re.compile(r"[\0\x1a\ufeff]|\x1b\[[0-9;]*[A-Za-z]")  # with a terminal's colour codes
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf")


def opened_as_text(file: io.BufferedReader) -> TextIO:
    start = file.peek(4096)[:4096]
    if start.startswith(_ARCHIVES):
        raise LogError("it is a compressed file or an office document, not a text log.")
    encoding = _encoding(start)
    sample = start.decode(encoding, "replace")
    if sum(character in _CONTROLS for character in sample) > max(2, len(sample) // 50):
        raise LogError("it is a binary file, not a candump log or an ELM327 transcript.")
    return io.TextIOWrapper(file, encoding, errors="replace", newline=None)


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > 0.4 * len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def lines_of(text: TextIO, tick: Callable[[], None]) -> Iterator[Line]:
    """The lines that are not blank, with their numbers."""
    for index, raw in enumerate(iter(lambda: text.readline(LONGEST_LINE + 2), "")):
        if index % _LINES_PER_TICK == 0:
            tick()
        if line := _INVISIBLE.sub("", raw).strip():
            yield index + 1, line
