"""The adapters that are plugged in."""

import logging
from collections.abc import Callable

from can_interface.adapters.choice import Adapter

# Not python-can's whole list: it would offer virtual buses, and search the network.
_INTERFACES = ["socketcan", "pcan", "kvaser", "vector", "ixxat"]
_TIMEOUT_S = 3.0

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
    """An slcan adapter cannot be told from other serial devices without writing to them."""
    from serial.tools.list_ports import comports

    return [
        Adapter("slcan", port.device, f"slcan {port.device} {port.product or ''}".strip())
        for port in sorted(comports(), key=lambda port: (port.vid is None, port.device))
    ]
