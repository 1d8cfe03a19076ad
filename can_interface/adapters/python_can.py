"""Any python-can interface as a port."""

import errno
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import can

from can_interface.adapters.choice import Adapter
from can_interface.adapters.port import Port
from can_interface.adapters.slcan import SlcanBus
from can_interface.errors import LinkLost, ReadError
from can_interface.transport import isotp
from can_interface.transport.events import Frame

_OBD_BITRATES = (500_000, 250_000)
_BITRATE_SET_ELSEWHERE = ("socketcan", "socketcand", "virtual", "udp_multicast", "serial")
_SEND_TIMEOUT_S = 0.5
_ERRORS_OF_A_WRONG_BITRATE = 8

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


class BusPort(Port):
    def __init__(self, adapter: Adapter, check_cancelled: Callable[[], None]) -> None:
        self._adapter = adapter
        self._check_cancelled = check_cancelled
        self._bus: can.BusABC | None = None
        self._epoch = time.time() - time.perf_counter()
        self._errors = 0
        self._understood = False

    def open(self, bitrate: int | None) -> None:
        """Join the bus, or change the bit rate. Raises ReadError."""
        self._errors, self._understood = 0, False
        interface, channel = self._adapter.interface, self._adapter.channel
        try:
            if interface == "slcan" and bitrate:
                # Opening the serial port again would restart some adapters.
                if not isinstance(self._bus, SlcanBus):
                    self._bus = SlcanBus(channel, bitrate)
                    self._bus.wait_until_ready(self._check_cancelled)
                self._bus.set_bitrate(bitrate)
            else:
                self.close()
                if bitrate:
                    self._bus = can.Bus(channel, interface, bitrate=bitrate)
                else:
                    self._bus = can.Bus(channel, interface)
        except LinkLost:
            raise
        except Exception as error:  # vendors' drivers fail in ways of their own
            raise _cannot_open(self._adapter, error) from error

    def close(self) -> None:
        bus, self._bus = self._bus, None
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
                self._understood = True
                if isotp.is_response(message.arbitration_id, message.is_extended_id):
                    return to_frame(message, self.now())
            # The margin lets an answer be found behind other traffic that is already queued.
            if self.now() > end + 0.01:
                return None

    def _bus_error(self) -> None:
        self._errors += 1
        if self._errors >= _ERRORS_OF_A_WRONG_BITRATE and not self._understood:
            raise LinkLost("the bus shows only errors.")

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
