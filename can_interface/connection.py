"""The connection test: how far the way to the vehicle works, and what to do next."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from can_interface import reader
from can_interface.adapters.choice import Adapter
from can_interface.decoder import decode
from can_interface.errors import ReadError
from can_interface.interview import Progress
from can_interface.link import Cancelled

State = Literal["ok", "no-driver", "no-permission", "no-adapter", "no-vehicle", "refused"]


@dataclass(frozen=True)
class Diagnosis:
    state: State
    text: str


def test(
    adapter: Adapter,
    progress: Progress | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Diagnosis:
    """Starts a reading and ends it at the first answers. Raises ReadError only if cancelled."""
    found = False

    def watch(fraction: float, text: str) -> None:
        nonlocal found
        found = found or fraction > 0
        if progress and not found:
            progress(fraction, text)

    try:
        recording = reader.read(adapter, watch, lambda: found or bool(cancelled and cancelled()))
    except ReadError as error:
        if error.cause == "cancelled":
            raise
        return Diagnosis(error.cause, str(error))
    about = recording.circumstances
    if about.interruption not in (None, str(Cancelled())):
        return Diagnosis("no-vehicle", f"The vehicle answered, but then {about.interruption}")
    ecus = ", ".join(ecu.address or "without an address" for ecu in decode(recording).ecus)
    at = f" at {about.bitrate / 1000:g} kbit/s" if about.bitrate else ""
    return Diagnosis("ok", f"The vehicle answers{at} (ECU {ecus}). You can read it now.")
