"""A simulated vehicle behind a simulated slcan adapter on a pseudo-terminal (not on Windows)."""

import os
import select
import time
import tty
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from can_interface.simulator.running import running
from can_interface.simulator.vehicles import Vehicle
from can_interface.transport.events import Frame

_BITRATES = {"S5": 250_000, "S6": 500_000}


class _Firmware:
    def __init__(self, line: int, bus_bitrate: int, boot_s: float, mute: bool, noise: bytes):
        self._line = line
        self._bus_bitrate = bus_bitrate
        self._ready_at = time.monotonic() + boot_s
        self._mute = mute
        self._noise = noise
        self._unfinished = b""
        self._bitrate: int | None = None
        self._open = False
        self._listen_only = False
        self._bus_errors = False

    @property
    def _on_bus(self) -> bool:
        return self._open and self._bitrate == self._bus_bitrate

    def receive(self, timeout: float) -> list[Frame]:
        if not select.select([self._line], [], [], timeout)[0]:
            return []
        *lines, self._unfinished = (self._unfinished + os.read(self._line, 4096)).split(b"\r")
        if time.monotonic() < self._ready_at:
            return []
        frames = (self._obey(line.decode("ascii", "replace")) for line in lines)
        return [frame for frame in frames if frame]

    def send(self, frame: Frame) -> None:
        if self._on_bus:
            start = f"T{frame.id:08X}" if frame.extended else f"t{frame.id:03X}"
            line = f"{start}{len(frame.data)}{frame.data.hex().upper()}\r"
            self._write(self._noise + line.encode())

    def _obey(self, command: str) -> Frame | None:
        frame, reply = None, b"\r"
        if command == "V":
            reply = b"V0101\r"
        elif command in ("O", "L", "C"):
            self._open, self._listen_only = command != "C", command == "L"
        elif command == "F" and self._open:
            reply, self._bus_errors = b"F80\r" if self._bus_errors else b"F00\r", False
        elif command.startswith("S") and not self._open:
            self._bitrate = _BITRATES.get(command)
        elif self._open and not self._listen_only and (frame := _frame(command)):
            self._bus_errors |= not self._on_bus
            reply = b"Z\r" if frame.extended else b"z\r"
        elif command:
            reply = b"\a"
        if not self._mute:
            self._write(reply)
        return frame if self._on_bus else None

    def _write(self, data: bytes) -> None:
        with suppress(BlockingIOError):  # nobody reads: a real adapter drops it too
            os.write(self._line, data)


def _frame(command: str) -> Frame | None:
    try:
        end = {"t": 4, "T": 9}[command[:1]]
        return Frame(0.0, int(command[1:end], 16), bytes.fromhex(command[end + 1 :]), end == 9)
    except (KeyError, ValueError):
        return None


@contextmanager
def slcan_front(
    vehicle: Vehicle, *, boot_s: float = 0.0, mute: bool = False, noise: bytes = b""
) -> Iterator[str]:
    """Gives the device's path. The vehicle answers only at its own bit rate.

    The adapter is deaf for `boot_s`, confirms no command if `mute`, and puts `noise` before
    each frame.
    """
    line, device = os.openpty()
    try:
        tty.setraw(device)
        os.set_blocking(line, False)
        firmware = _Firmware(line, vehicle.bitrate, boot_s, mute, noise)
        with running(vehicle, firmware.receive, firmware.send):
            yield os.ttyname(device)
    finally:
        os.close(line)
        os.close(device)
