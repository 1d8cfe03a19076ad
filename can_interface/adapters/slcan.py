"""python-can's slcan driver, without its fixed sleep and proof against a garbled line."""

import re
import time
from collections import deque
from collections.abc import Callable

from can.interfaces.slcan import slcanBus

_LONGEST_BOOT_S = 2.5
_PING_S = 0.1
_STATUS_S = 0.05
_LONGEST_LINE = 64
_STATUS = re.compile(rb"F([0-9A-Fa-f]{2})")
_BUS_ERRORS = 0x04 | 0x20 | 0x80  # error warning, error passive, bus error
_ACCEPTED = re.compile(rb"|[ -~]{3,}")  # not an echo, nor the "?" of an ELM327
_FRAME = re.compile(rb"(?:t[0-7][0-9A-Fa-f]{2}|[Tx][01][0-9A-Fa-f]{7})([0-8])([0-9A-Fa-f]*)")


def _is_frame(line: bytes) -> bool:
    """A line that lost characters would give a frame with shifted bytes."""
    found = _FRAME.fullmatch(line)
    return found is not None and len(found[2]) - 2 * int(found[1]) in (0, 4)  # 4: a time stamp


class SlcanBus(slcanBus):
    def __init__(self, channel: str, bitrate: int) -> None:
        self._lines: deque[bytes] = deque()
        self._unfinished = b""
        self.replied = False  # something on the line has behaved like an slcan adapter
        super().__init__(channel, bitrate=bitrate, sleep_after_open=0, listen_only=True)

    def tune(self, bitrate: int, listen_only: bool) -> None:
        self.close()
        # What is still unread was heard at the rate before, and must not vouch for this one.
        self.serialPortOrig.reset_input_buffer()
        self._lines.clear()
        self._listen_only = listen_only
        self.set_bitrate(bitrate)
        self._write("F")  # reading the flags clears them

    def has_bus_errors(self) -> bool:
        """The protocol has no error frames, only flags; and not every adapter has those."""
        self._write("F")
        status = self._reply(_STATUS, _STATUS_S)
        return status is not None and bool(int(status[1], 16) & _BUS_ERRORS)

    def wait_until_ready(self, check_cancelled: Callable[[], None]) -> None:
        """Some adapters restart when the port opens and miss their settings; some never reply."""
        end = time.monotonic() + _LONGEST_BOOT_S
        while time.monotonic() < end:
            check_cancelled()
            self._write("V")
            if self._wait_for_line(time.monotonic() + _PING_S):
                self.replied = bool(_ACCEPTED.fullmatch(self._lines[0]))
                return

    def _reply(self, wanted: re.Pattern[bytes], timeout: float) -> re.Match[bytes] | None:
        """Frames that arrive meanwhile stay in the queue."""
        end, found, frames = time.monotonic() + timeout, None, []
        while not found and time.monotonic() < end and self._wait_for_line(end):
            if _is_frame(line := self._lines.popleft()):
                frames.append(line)
            else:
                found = wanted.fullmatch(line)
        self._lines.extendleft(reversed(frames))
        return found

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
