"""Any python-can interface as a port."""

import errno
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import can

from can_interface import sieve
from can_interface.adapters.choice import Adapter
from can_interface.adapters.port import TunablePort
from can_interface.adapters.slcan import SlcanBus
from can_interface.errors import LinkLost, ReadError
from can_interface.transport import isotp
from can_interface.transport.events import Frame

_OBD_BITRATES = (500_000, 250_000)
_BITRATE_SET_ELSEWHERE = ("socketcan", "socketcand", "virtual", "udp_multicast", "serial")
_SEND_TIMEOUT_S = 0.5
_ERRORS_OF_A_WRONG_BITRATE = 8  # a controller's own retries make as many in a few milliseconds
_ONLY_ERRORS = "the bus shows only errors."
_LISTEN_ONLY: dict[str, dict[str, Any]] = {
    "pcan": {"state": can.BusState.PASSIVE},
    "kvaser": {"driver_mode": False},
    "vector": {"listen_only": True},
}

# Failures reach the user as a ReadError; python-can would print each of them as well.
logging.getLogger("can").setLevel(logging.CRITICAL)


def bitrates(adapter: Adapter) -> tuple[int | None, ...]:
    """The rates to try, in order. None is "as the system has set it"."""
    if adapter.bitrate or adapter.interface in _BITRATE_SET_ELSEWHERE:
        return (adapter.bitrate,)
    return _OBD_BITRATES


def describe(adapter: Adapter) -> str:
    place = f"{adapter.interface} {adapter.channel}"
    name = adapter.label if place in adapter.label else f"{adapter.label}, {place}".lstrip(", ")
    return f"{name} (python-can {can.__version__})"


class BusPort(TunablePort):
    def __init__(self, adapter: Adapter, check_cancelled: Callable[[], None]) -> None:
        self._adapter = adapter
        self._check_cancelled = check_cancelled
        self._bus: can.BusABC | None = None
        self._epoch = time.time() - time.perf_counter()
        self._errors = 0
        self._harmless = False  # it cannot disturb the bus, whatever the rate
        self._tuned: tuple[int | None, bool] | None = None

    @property
    def unconfirmed(self) -> bool:
        """A serial port opens whether or not there is an adapter behind it."""
        return isinstance(self._bus, SlcanBus) and not self._bus.replied

    def tune(self, bitrate: int | None, *, listen_only: bool = False) -> None:
        interface, channel = self._adapter.interface, self._adapter.channel
        self._harmless = listen_only and (interface == "slcan" or interface in _LISTEN_ONLY)
        if self._tuned == (bitrate, self._harmless):  # an answer may be on its way
            return
        self._errors, self.understood = 0, False
        try:
            if interface == "slcan" and bitrate:
                # Opening the serial port again would restart some adapters.
                if not isinstance(self._bus, SlcanBus):
                    self._bus = SlcanBus(channel, bitrate)
                    self._bus.wait_until_ready(self._check_cancelled)
                self._bus.tune(bitrate, listen_only)
            else:
                self.close()
                options: dict[str, Any] = {"bitrate": bitrate} if bitrate else {}
                options |= _LISTEN_ONLY[interface] if self._harmless else {}
                self._bus = can.Bus(channel, interface, **options)
        except LinkLost:
            raise
        except Exception as error:  # vendors' drivers fail in ways of their own
            raise _cannot_open(self._adapter, error) from error
        self._tuned = (bitrate, self._harmless)

    def check_bus(self) -> None:
        if self.understood:
            return
        with self._driver() as bus:
            flagged = isinstance(bus, SlcanBus) and bus.has_bus_errors()
        if flagged or self._errors:
            self._leave()

    def close(self) -> None:
        bus, self._bus, self._tuned = self._bus, None, None
        if bus is not None:
            with suppress(Exception):  # an unplugged adapter must not cost the reading
                bus.shutdown()

    def now(self) -> float:
        return self._epoch + time.perf_counter()

    def _transmit(self, frame: Frame) -> None:
        with self._driver() as bus:
            bus.send(to_message(frame), _SEND_TIMEOUT_S)

    def receive(self, timeout: float) -> Frame | None:
        end = self.now() + timeout
        while True:
            with self._driver() as bus:
                message = bus.recv(max(0.0, end - self.now()))
            if message is None:
                return None
            if message.is_error_frame:
                self._bus_error()
            elif not isotp.is_request(message.arbitration_id, message.is_extended_id):  # no echo
                self.understood = True
                if sieve.may_matter(message.arbitration_id, message.is_extended_id):
                    return to_frame(message, self.now())
            # The margin lets an answer be found behind other traffic that is already queued.
            if self.now() > end + 0.01:
                return None

    def _bus_error(self) -> None:
        self._errors += 1
        if self._errors >= _ERRORS_OF_A_WRONG_BITRATE and not (self.understood or self._harmless):
            self._leave()

    def _leave(self) -> None:
        """A controller that stayed on the bus would repeat its frame without end."""
        if isinstance(self._bus, SlcanBus):
            with self._driver():
                self._bus.close()
            self._tuned = None
        else:
            self.close()
        raise LinkLost(_ONLY_ERRORS)

    @contextmanager
    def _driver(self) -> Iterator[can.BusABC]:
        if self._bus is None:
            raise LinkLost("the adapter is closed.")
        try:
            yield self._bus
        except Exception as error:
            raise LinkLost(f"the adapter failed ({_reason(error)}).") from error


def to_message(frame: Frame) -> can.Message:
    return can.Message(arbitration_id=frame.id, data=frame.data, is_extended_id=frame.extended)


def to_frame(message: can.Message, now: float) -> Frame:
    return Frame(now, message.arbitration_id, bytes(message.data), message.is_extended_id)


def _reason(error: BaseException) -> str:
    return str(error).rstrip(".") or type(error).__name__


def _cannot_open(adapter: Adapter, error: Exception) -> ReadError:
    start = f"Cannot open {adapter.interface} {adapter.channel}: {_reason(error)}."
    if isinstance(error, can.CanInterfaceNotImplementedError | ImportError | NameError):
        advice = "Check the interface's name, and install the driver of the adapter's maker."
        return ReadError("no-driver", f"{start} {advice}")
    if any(getattr(e, "errno", 0) in (errno.EACCES, errno.EPERM) for e in (error, error.__cause__)):
        advice = "Close other programs that use it; on Linux, join the group that owns the device."
        return ReadError("no-permission", f"{start} {advice}")
    return ReadError("no-adapter", f"{start} Check that it is plugged in and not in use.")
