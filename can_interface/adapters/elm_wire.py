"""The bytes to and from an ELM327: a serial port (USB, Bluetooth) or a socket (Wi-Fi)."""

import errno
import select
import socket
from urllib.parse import urlsplit

import serial

from can_interface.errors import ReadError

_BAUDS = (38400, 115200, 9600, 230400, 57600, 19200, 500000)
_USUAL_TCP_PORT = 35000
_CONNECT_S = 4.0
_WRITE_S = 2.0
_POLL_S = 0.02


class SerialWire:
    def __init__(self, channel: str) -> None:
        device, at, baud = channel.rpartition("@")
        if at and not (baud.isdecimal() and 300 <= int(baud) <= 4_000_000):
            raise ValueError(f"{baud!r} is not a baud rate; write PORT@38400, or PORT alone")
        self.bauds: tuple[int, ...] = (int(baud),) if at else _BAUDS
        self._port = serial.Serial(
            device if at else channel,
            self.bauds[0],
            timeout=_POLL_S,
            write_timeout=_WRITE_S,
            exclusive=True,  # another program's bytes would mix into the requests
        )

    def set_baud(self, baud: int) -> None:
        if baud != self._port.baudrate:
            self._port.baudrate = baud

    def write(self, data: bytes) -> None:
        self._port.write(data)

    def read(self, wait: bool = True) -> bytes:
        return bytes(self._port.read(max(int(wait), self._port.in_waiting)))

    def close(self) -> None:
        self._port.close()


class SocketWire:
    """Not pyserial's, which reads byte by byte and sleeps when it closes."""

    bauds: tuple[int, ...] = (0,)

    def __init__(self, channel: str) -> None:
        place = urlsplit(channel)
        if not place.hostname:
            raise ValueError("the address is missing; write socket://ADDRESS:PORT")
        address = (place.hostname, place.port or _USUAL_TCP_PORT)
        self._socket = socket.create_connection(address, _CONNECT_S)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def set_baud(self, baud: int) -> None:
        """A socket has none."""

    def write(self, data: bytes) -> None:
        self._socket.sendall(data)

    def read(self, wait: bool = True) -> bytes:
        if not select.select([self._socket], [], [], _POLL_S if wait else 0)[0]:
            return b""
        if data := self._socket.recv(4096):
            return data
        raise ConnectionError("it closed the connection")

    def close(self) -> None:
        self._socket.close()


Wire = SerialWire | SocketWire


def open_wire(channel: str) -> Wire:
    """`channel` is PORT, PORT@BAUD or socket://ADDRESS:PORT. Raises ReadError."""
    channel = channel.strip()
    wireless = channel.lower().startswith("socket://")
    try:
        return SocketWire(channel) if wireless else SerialWire(channel)
    except (OSError, ValueError) as error:
        start = f"Cannot open elm327 {channel}: {str(error).rstrip('.')}."
        # On Windows pyserial keeps the cause only as text.
        denied = getattr(error, "errno", 0) in (errno.EACCES, errno.EPERM, errno.EAGAIN)
        if denied or "PermissionError" in str(error):
            advice = "Close other programs that use it; on Linux, join the group that owns it."
            raise ReadError("no-permission", f"{start} {advice}") from error
        advice = "Join the adapter's Wi-Fi network" if wireless else "Plug it in or pair it"
        raise ReadError("no-adapter", f"{start} {advice}, and check the channel.") from error
