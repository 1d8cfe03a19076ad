"""Text as editors and terminals save it: any usual encoding, any line end."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain
from operator import itemgetter
from typing import TextIO

from can_interface.errors import LogError
from can_interface.logs.collector import Collector, Line
from can_interface.logs.source import Source

LONGEST_LINE = 100_000
_BLOCK = 65_536
_COMMENT = re.compile(r"\n[^\S\n]*+[#;/]")
# NUL and Ctrl+Z are no sign of a binary file: adapters and old editors leave them in text.
_CONTROLS = frozenset(map(chr, range(1, 32))) - set("\t\n\r\f\x1a\x1b")
_INVISIBLE = re.compile(r"[\0\x1a\ufeff]|\x1b\[[0-9;]*[A-Za-z]")  # with a terminal's colour codes
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf")


def opened_as_text(file: "io.BufferedReader[Source]") -> TextIO:
    start = file.peek(4096)[:4096]
    if start.startswith(_ARCHIVES):
        raise LogError("it is a compressed file or an office document. Unpack the log first.")
    encoding = _encoding(start)
    sample = start.decode(encoding, "replace")
    if sum(character in _CONTROLS for character in sample) > max(2, len(sample) // 50):
        raise LogError("it is a binary file, not a CAN log or an ELM327 transcript.")
    return io.TextIOWrapper(file, encoding, errors="replace", newline=None)


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > 0.4 * len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def lines_of(text: TextIO, collector: Collector) -> Iterator[Line]:
    """The lines that are neither blank nor comments, with their numbers."""
    return chain.from_iterable(_blocks(text, collector))


def _blocks(text: TextIO, collector: Collector) -> Iterator[Iterator[Line]]:
    """Many lines at a time, so that no Python code runs for an ordinary one."""
    first = 1
    while block := text.read(_BLOCK):
        block += text.readline(LONGEST_LINE + 1)
        if any(mark in block for mark in "\0\x1a\x1b\ufeff"):
            block = _INVISIBLE.sub("", block)
        lines = block.split("\n")
        last = len(lines) - 1 - (not lines[-1])
        if len(lines[last]) > LONGEST_LINE:  # the others lie within the block
            raise LogError(f"line {first + last} is longer than {LONGEST_LINE} characters.")
        if lines[-1]:
            collector.open_line = first + last
        numbered = filter(itemgetter(1), enumerate(map(str.strip, lines), first))
        has_comments = _COMMENT.search("\n" + block)
        yield _without_comments(numbered, collector) if has_comments else numbered
        first += len(lines) - 1


def _without_comments(lines: Iterator[Line], collector: Collector) -> Iterator[Line]:
    for number, text in lines:
        if text.startswith(("#", ";", "//")):
            collector.comment(number, text)
        else:
            yield number, text
