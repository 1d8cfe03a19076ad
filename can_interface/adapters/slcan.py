"""python-can's slcan driver, without its fixed sleep and proof against a garbled line."""

import re
import time
from collections import deque
from collections.abc import Callable

from can.interfaces.slcan import slcanBus

_LONGEST_BOOT_S = 2.5
_PING_S = 0.1
_LONGEST_LINE = 64
_FRAME = re.compile(rb"(?:t[0-7][0-9A-Fa-f]{2}|[Tx][01][0-9A-Fa-f]{7})([0-8])([0-9A-Fa-f]*)")


def _is_frame(line: bytes) -> bool:
    """A line that lost characters would give a frame with shifted bytes."""
    found = _FRAME.fullmatch(line)
    return found is not None and len(found[2]) - 2 * int(found[1]) in (0, 4)  # 4: a time stamp


class SlcanBus(slcanBus):
    def __init__(self, channel: str, bitrate: int) -> None:
        self._lines: deque[bytes] = deque()
        self._unfinished = b""
        super().__init__(channel, bitrate=bitrate, sleep_after_open=0)

    def wait_until_ready(self, check_cancelled: Callable[[], None]) -> None:
        """Some adapters restart when the port opens and miss their settings; some never reply."""
        end = time.monotonic() + _LONGEST_BOOT_S
        while time.monotonic() < end:
            check_cancelled()
            self._write("V")
            if self._wait_for_line(time.monotonic() + _PING_S):
                return

    def _wait_for_line(self, end: float) -> bool:
        port = self.serialPortOrig
        while not self._lines:
            arrived = self._unfinished + port.read(max(1, port.in_waiting))
            *lines, rest = re.split(rb"[\r\n\a]", arrived)
            self._lines.extend(lines)
            self._unfinished = rest[-_LONGEST_LINE:]
            if time.monotonic() >= end:
                break
        return bool(self._lines)

    def _read(self, timeout: float | None) -> str | None:
        """Frames only. The inherited method fails for good after one byte that is not text."""
        end = time.monotonic() + (_PING_S if timeout is None else timeout)
        while self._wait_for_line(end):
            if _is_frame(line := self._lines.popleft()):
                return line.decode()
            if not self._lines and time.monotonic() >= end:
                break
        return None
