"""A file, or a recording's own text, to a recording. The content decides the format."""

import io
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from can_interface.errors import LogError
from can_interface.logs import candump, transcript
from can_interface.logs.collector import Collector, Line
from can_interface.logs.text import LONGEST_LINE, lines_of, opened_as_text
from can_interface.recording import Recording

MOST_BYTES = 4 * 1024**3
_HEAD_LINES = 1000

# For each format: how many of the first lines speak for it, and its reader.
_TEXT_FORMATS = (
    (candump.evidence, candump.read),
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
        if size > MOST_BYTES:
            raise LogError(f"it is larger than {MOST_BYTES // 1024**3} GB. Split it.")
        with path.open("rb") as file:

            def tick() -> None:
                if cancelled and cancelled():
                    raise LogError("opening it was cancelled.")
                if progress and size:
                    progress(min(file.tell() / size, 0.99), f"Reading {path.name}")

            with opened_as_text(file) as text:
                recording = _read(lines_of(text, tick))
    except OSError as error:
        raise LogError(f"Cannot read {path}: {error.strerror or error}.") from error
    except LogError as error:
        raise LogError(f"Cannot read {path}: {error}") from error
    if progress:
        progress(1.0, f"Read {path.name}")
    return recording


def parse(text: str) -> Recording:
    """The inverse of Recording.text()."""
    try:
        return _read(lines_of(io.StringIO(text, newline=None), lambda: None))
    except LogError as error:
        raise LogError(f"Cannot read the recording: {error}") from error


def _read(numbered: Iterable[Line]) -> Recording:
    collector = Collector()
    lines = _without_comments(numbered, collector)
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
                "it is neither a candump log nor an ELM327 transcript. "
                f"It begins with {texts[0][:40]!r}."
            )
        read(lines, collector)
    return collector.finish()


def _without_comments(lines: Iterable[Line], collector: Collector) -> Iterator[Line]:
    for number, text in lines:
        if len(text) > LONGEST_LINE:
            raise LogError(f"line {number} is longer than {LONGEST_LINE} characters.")
        if text.startswith(("#", ";", "//")):
            collector.comment(number, text)
        else:
            yield number, text


def _own_form(lines: Iterator[Line], collector: Collector) -> None:
    """Frames, then exchanges; there may be none of either."""

    def frames() -> Iterator[Line]:
        for line in lines:
            if line[1].startswith(">"):
                transcript.read(chain([line], lines), collector)
            else:
                yield line

    candump.read(frames(), collector)
