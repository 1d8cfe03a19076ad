"""Talks to an ELM327 or STN: one command, then its reply up to the prompt."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from can_interface.adapters.elm_wire import open_wire
from can_interface.errors import LinkLost, ReadError
from can_interface.gate_elm import ElmGate
from can_interface.transport.elm_lines import lost_settings
from can_interface.transport.events import Exchange

_GREETING_S = (0.2, 0.6)  # at each baud rate, in the first and the second round
_LEAST_ROUND_S = 1.4  # Bluetooth and Wi-Fi take their time over the first answer
_SETTING_S = 3.0
_REQUEST_S = 30.0  # a search tries every protocol, and an ECU may say "pending"
_LONGEST_REPLY = 65_536
_GREETING = re.compile(rb"(?:[ -~]{3}|\?)[\r\n\0]+>")


class Elm:
    def __init__(self, channel: str, check_cancelled: Callable[[], None]) -> None:
        """Raises ReadError."""
        self._channel = channel
        self._check_cancelled = check_cancelled
        self._gate = ElmGate()
        self._arrived = b""
        self._wire = open_wire(channel)

    def close(self) -> None:
        with suppress(OSError):  # an unplugged adapter must not cost the reading
            self._wire.close()

    def reset(self) -> list[Exchange]:
        """Find the baud rate, restart the adapter and get in step with its replies."""
        if not self._find_baud():
            raise ReadError(
                "no-adapter",
                f"No ELM327 answers on {self._channel}. Check the port, and plug the adapter "
                "into the vehicle: most take their power from it.",
            )
        exchanges = [self.send("ATZ")]
        # Over a slow link the replies to earlier greetings may still be on their way.
        for _ in range(3):
            self._arrived = b""
            self._write("ATE0")
            while (lines := self._reply(_SETTING_S)) is not None:
                if any("OK" in line for line in lines):
                    return [*exchanges, Exchange("ATE0", lines)]
        raise LinkLost("it does not take the commands of an ELM327.")

    def send(self, command: str) -> Exchange:
        """Raises LinkLost. Nothing may follow that: a busy adapter swallows a first digit."""
        with self._failures():
            self._arrived += self._wire.read(wait=False)
        unasked, _, self._arrived = self._arrived.rpartition(b">")
        earlier = _lines(unasked)
        if lost_settings(earlier) and command != "ATZ":
            return Exchange(command, earlier)  # it would have gone out with the wrong settings
        self._write(command)
        lines = self._reply(_SETTING_S if command[:2] in ("AT", "ST") else _REQUEST_S)
        if lines is None:
            raise LinkLost("the adapter stopped answering.")
        return Exchange(command, earlier + lines)

    def _find_baud(self) -> bool:
        bauds = self._wire.bauds
        for patience in _GREETING_S:
            for baud in bauds:
                with self._failures():
                    try:
                        self._wire.set_baud(baud)
                    except ValueError:  # not a rate that this port has
                        continue
                # Never a bare return, which repeats whatever another program sent last. Behind
                # half a command of that program, these letters make it invalid.
                self._write("ATI")
                if self._wait_for(_GREETING, max(patience, _LEAST_ROUND_S / len(bauds))):
                    self._arrived = b""
                    return True
        return False

    def _write(self, command: str) -> None:
        self._check_cancelled()
        self._gate.check(command)
        with self._failures():
            self._wire.write(command.encode() + b"\r")  # a line feed would abort the command

    def _reply(self, seconds: float) -> tuple[str, ...] | None:
        if not self._wait_for(re.compile(b">"), seconds):
            return None
        reply, _, self._arrived = self._arrived.partition(b">")
        return _lines(reply)

    def _wait_for(self, sign: re.Pattern[bytes], seconds: float) -> bool:
        end = time.monotonic() + seconds
        while not sign.search(self._arrived):
            if len(self._arrived) > _LONGEST_REPLY:
                raise LinkLost("the adapter sends without end.")
            if time.monotonic() > end:
                return False
            self._check_cancelled()
            with self._failures():
                self._arrived += self._wire.read()
        return True

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # an unplugged port fails differently on each system
            raise LinkLost(f"the adapter failed ({str(error).rstrip('.')}).") from error


def _lines(reply: bytes) -> tuple[str, ...]:
    """A byte that is not text stays visible, so that its line is not taken for data."""
    text = re.sub(rb"[^ -=?-~\r\n]", lambda m: b"\\x%02X" % m[0][0], reply.replace(b"\0", b""))
    return tuple(line.strip() for line in text.decode().splitlines() if line.strip())
