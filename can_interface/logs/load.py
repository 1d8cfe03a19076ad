"""A file, or a recording's own text, to a recording. The content decides the format."""

import io
from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

from can_interface.errors import LogError
from can_interface.logs import asc, binary, candump, printed, tables, transcript, trc
from can_interface.logs.collector import Collector, Line
from can_interface.logs.source import Source, check_size
from can_interface.logs.text import lines_of, opened_as_text
from can_interface.recording import Recording

_HEAD_LINES = 1000

# For each format: how many of the first lines speak for it, and its reader.
_TEXT_FORMATS = (
    (candump.evidence, candump.read),
    (asc.evidence, asc.read),
    (trc.evidence, trc.read),
    (printed.evidence, printed.read),
    (tables.savvy_evidence, tables.read_savvy),
    (tables.python_can_evidence, tables.read_python_can),
    (transcript.evidence, transcript.read),
)


def load(
    path: Path,
    progress: Callable[[float, str], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Recording:
    """Raises LogError with the cause, also when cancelled: half a log is not its readout."""
    try:
        if path.is_dir():
            raise LogError("it is a folder. Choose a file in it.")
        size = path.stat().st_size
        check_size(size)
        with path.open("rb") as file:

            def tick() -> None:
                if cancelled and cancelled():
                    raise LogError("opening it was cancelled.")
                if progress and size:
                    progress(min(file.tell() / size, 0.99), f"Reading {path.name}")

            recording = _read_bytes(Source(file, tick), tick)
    except OSError as error:
        raise LogError(f"Cannot read {path}: {error.strerror or error}.") from error
    except LogError as error:
        raise LogError(f"Cannot read {path}: {error}") from error
    if progress:
        progress(1.0, f"Read {path.name}")
    return recording


def parse(text: str) -> Recording:
    """The inverse of Recording.text()."""
    collector = Collector()
    try:
        _read_text(io.StringIO(text, newline=None), collector)
    except LogError as error:
        raise LogError(f"Cannot read the recording: {error}") from error
    return collector.finish()


def _read_bytes(source: Source, tick: Callable[[], None]) -> Recording:
    collector = Collector()
    with io.BufferedReader(source, 65_536) as file:
        start = file.peek(8)
        if start.startswith(binary.BLF):
            binary.read_blf(file, source, collector)
        elif start.startswith(binary.MF4):
            binary.read_mf4(file, collector, tick)
        else:
            with opened_as_text(file) as text:
                _read_text(text, collector)
    if source.ended_early:
        collector.cut_short("the gzip file is cut off.")
    return collector.finish()


def _read_text(text: TextIO, collector: Collector) -> None:
    lines = lines_of(text, collector)
    head = list(islice(lines, _HEAD_LINES))
    lines = chain(head, lines)
    if collector.has_header:
        _own_form(lines, collector)
    elif not head:
        raise LogError("it is empty, or holds only comments.")
    else:
        texts = [text for _, text in head]
        count, read = max(((e(texts), read) for e, read in _TEXT_FORMATS), key=lambda f: f[0])
        if not count:
            raise LogError(
                "it is neither a CAN log (candump, ASC, BLF, TRC, MF4, python-can or SavvyCAN CSV) "
                "nor an ELM327 transcript. "
                f"It begins with {texts[0][:40]!r}."
            )
        read(lines, collector)


def _own_form(lines: Iterator[Line], collector: Collector) -> None:
    """Frames, then exchanges; there may be none of either."""

    def frames() -> Iterator[Line]:
        for line in lines:
            if line[1].startswith(">"):
                transcript.read(chain([line], lines), collector)
            else:
                yield line

    candump.read(frames(), collector)
