"""The adapters that are plugged in."""

import logging
import re
from collections.abc import Callable

from can_interface.adapters.choice import ELM327, Adapter

# Not python-can's whole list: it would offer virtual buses, and search the network.
_INTERFACES = ["socketcan", "pcan", "kvaser", "vector", "ixxat"]
_TIMEOUT_S = 3.0
_BLUETOOTH = re.compile("rfcomm|bluetooth|bthenum|obd", re.IGNORECASE)

_log = logging.getLogger(__name__)


def detect() -> list[Adapter]:
    """May take some seconds, so call it off the window's thread. Never raises."""
    return _or_nothing(_can_devices) + _or_nothing(_serial_ports)


def _or_nothing(search: Callable[[], list[Adapter]]) -> list[Adapter]:
    try:
        return search()
    except Exception:  # vendors' drivers fail in ways of their own
        _log.info("A search for adapters failed", exc_info=True)
        return []


def _can_devices() -> list[Adapter]:
    import can

    # python-can warns of every vendor's driver that is not installed.
    logging.getLogger("can").setLevel(logging.CRITICAL)
    return [
        Adapter(found["interface"], str(found["channel"]), "{interface} {channel}".format(**found))
        for found in can.detect_available_configs(_INTERFACES, timeout=_TIMEOUT_S)
    ]


def _serial_ports() -> list[Adapter]:
    """What is behind a serial port cannot be told without writing to it, so both are offered."""
    from serial.tools.list_ports import comports

    ports = sorted(
        (
            port.vid is None and not _BLUETOOTH.search(f"{port.device} {port.hwid}"),
            port.device,
            port.product or "",
        )
        for port in comports()
        if port.hwid != "n/a" or not port.device.startswith("/dev/ttyS")
    )
    return [
        Adapter(interface, device, f"{interface} {device} {product}".strip())
        for _, device, product in ports
        for interface in (ELM327, "slcan")
    ]
