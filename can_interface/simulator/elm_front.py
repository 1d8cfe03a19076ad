"""Serves a simulated ELM327 on a loopback socket, or on a pseudo-terminal (not on Windows)."""

import os
import select
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from can_interface.simulator.elm_chip import Chip

_STOP_CHECK_S = 0.01


def _serve(
    chip: Chip,
    line: int,
    receive: Callable[[], bytes],
    send: Callable[[bytes], object],
    stop: threading.Event,
) -> None:
    unfinished, noisy = b"", chip.quirks.noisy
    while not stop.is_set():
        if not select.select([line], [], [], _STOP_CHECK_S)[0]:
            continue
        if not (arrived := receive()):
            return
        *commands, unfinished = (unfinished + arrived).split(b"\r")
        for command in (command.decode("ascii", "replace") for command in commands):
            if command == chip.quirks.unplugged_at:
                return
            reply = ("\r\n\0" if noisy else "\r").join([*chip.obey(command), "", ""]).encode()
            send(b"\xfc\r" + reply if noisy and command == "ATZ" else reply)
            if noisy:
                stop.wait(0.002)
            send(b">")


@contextmanager
def _in_thread(serve: Callable[[threading.Event], None]) -> Iterator[None]:
    stop = threading.Event()
    thread = threading.Thread(target=serve, args=[stop], name="simulated ELM327", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


@contextmanager
def on_socket(chip: Chip) -> Iterator[str]:
    """Gives the channel, which takes one connection."""

    def serve(stop: threading.Event) -> None:
        while not select.select([server], [], [], _STOP_CHECK_S)[0]:
            if stop.is_set():
                return
        with server.accept()[0] as peer, suppress(ConnectionError):
            peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            _serve(chip, peer.fileno(), lambda: peer.recv(4096), peer.sendall, stop)

    with socket.create_server(("127.0.0.1", 0)) as server, _in_thread(serve):
        yield f"socket://127.0.0.1:{server.getsockname()[1]}"


@contextmanager
def on_pty(chip: Chip) -> Iterator[str]:
    """Gives the device's path."""
    if sys.platform == "win32":
        raise OSError("Windows has no pseudo-terminals.")
    import termios
    import tty

    def receive() -> bytes:
        data, baud = os.read(line, 4096), chip.quirks.baud
        understood = not baud or termios.tcgetattr(device)[4] == getattr(termios, f"B{baud}")
        return data if understood else b"\xf8"

    def serve(stop: threading.Event) -> None:
        try:
            _serve(chip, line, receive, lambda data: os.write(line, data), stop)
        finally:
            os.close(line)

    line, device = os.openpty()
    try:
        tty.setraw(device)
        path = os.ttyname(device)
        with _in_thread(serve):
            yield path
    finally:
        os.close(device)
