"""A file's bytes as a stream: unpacked if it is gzip, within a limit, with progress."""

import gzip
import io
import zlib
from collections.abc import Callable
from typing import Any

from can_interface.errors import LogError

MOST_BYTES = 4 * 1024**3


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise LogError(f"unpacked, it is larger than {MOST_BYTES // 1024**3} GB. Split it.")


class Source(io.RawIOBase):
    def __init__(self, file: io.BufferedReader, tick: Callable[[], None]) -> None:
        self._file = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        self._tick = tick
        self.delivered = 0
        self.ended_early = False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._tick()
        filled = 0
        try:
            while not self.ended_early and (data := self._file.read1(len(buffer) - filled)):
                buffer[filled : filled + len(data)] = data
                filled += len(data)
        except EOFError:
            self.ended_early = True
        except (gzip.BadGzipFile, zlib.error) as error:  # any byte before may be wrong
            raise LogError("its gzip data is damaged. Copy it again.") from error
        self.delivered += filled
        check_size(self.delivered)
        return filled
