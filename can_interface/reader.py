"""Reads a vehicle: finds its bit rate and addressing, then asks what the planner wants."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace

from can_interface.adapters.choice import SIMULATOR, Adapter
from can_interface.errors import LinkLost, ReadError
from can_interface.link import Cancelled, Link, Query
from can_interface.link_can import CanLink
from can_interface.planner import PROBE, Planner
from can_interface.recording import Circumstances, Recording

Progress = Callable[[float, str], None]

_NO_VEHICLE = "Switch the ignition on, and check the plug in the OBD port."


def read(
    adapter: Adapter,
    progress: Progress | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Recording:
    """Raises ReadError if nothing was read. After Cancel or a lost link, returns what there is."""

    def check_cancelled() -> None:
        if cancelled and cancelled():
            raise Cancelled

    try:
        return _read(adapter, progress or _unreported, check_cancelled)
    except Cancelled:
        raise ReadError("cancelled", "Cancelled before anything was read.") from None


def _unreported(fraction: float, text: str) -> None:
    """Nobody watches."""


def _read(adapter: Adapter, progress: Progress, check_cancelled: Callable[[], None]) -> Recording:
    from can_interface.adapters import python_can

    progress(0.0, "Opening the adapter")
    simulated = adapter.interface == SIMULATOR
    about = Circumstances(live=True, simulated=simulated, adapter=python_can.describe(adapter))
    trouble = ""
    with ExitStack() as stack:
        if simulated:
            from can_interface.simulator.virtual import plugged_in

            adapter = stack.enter_context(plugged_in(adapter))
        port = stack.enter_context(closing(python_can.BusPort(adapter, check_cancelled)))
        for bitrate in python_can.bitrates(adapter):
            port.open(bitrate)
            at = f" at {bitrate / 1000:g} kbit/s" if bitrate else ""
            progress(0.0, f"Looking for a vehicle{at}")
            link = CanLink(port, check_cancelled)
            try:
                if recording := read_link(link, replace(about, bitrate=bitrate), progress):
                    return recording
            except Cancelled:
                raise
            except LinkLost as lost:  # many drivers report a wrong bit rate as a failure
                trouble += f" When trying{at}, {lost}"
    raise ReadError("no-vehicle", f"No vehicle answered. {_NO_VEHICLE}{trouble}")


def read_link(
    link: CanLink, about: Circumstances, progress: Progress = _unreported
) -> Recording | None:
    """Read at one bit rate. None if all is silent; LinkLost only if nothing had been read."""
    planner = Planner(link.decoder.ledger)
    try:
        if not _find_addressing(link, planner):
            return None
        _interview(link, planner, progress)
    except LinkLost as lost:
        if not planner.ecus:
            raise
        about = replace(about, interruption=str(lost))
    return Recording(link.frames, circumstances=about)


def _find_addressing(link: CanLink, planner: Planner) -> bool:
    for extended in (False, True):
        link.extended = extended
        query: Query | None = PROBE
        while query:  # more than the probe only for a busy ECU or a damaged answer
            planner.note(query, link.ask(query))
            if planner.ecus:
                link.extended = len(planner.ecus[0]) > 3  # it may answer the earlier probe
                return True
            query = planner.next_query()
    if modules := ", ".join(link.decoder.ledger.ecus):
        raise ReadError(
            "refused",
            f"The vehicle is there, but refused the OBD request (module {modules}). "
            "Switch the ignition on or start the engine, and read again.",
        )
    return False


def _interview(link: Link, planner: Planner, progress: Progress) -> None:
    heard = True
    while query := planner.next_query():
        progress(planner.progress, f"Reading {query.items[0]}")
        outcome = link.ask(query)
        planner.note(query, outcome)
        heard = outcome.heard
        if query.required and not heard:
            _check_still_there(link, planner)
            heard = True
    if not heard:  # that silence means "not supported" only if the cable is still in
        _check_still_there(link, planner)
    progress(1.0, "Finished")


def _check_still_there(link: Link, planner: Planner) -> None:
    roll_call = replace(PROBE, required=frozenset(planner.ecus))
    if not (link.ask(roll_call).heard or link.ask(roll_call).heard):
        raise LinkLost(f"the vehicle stopped answering. {_NO_VEHICLE}")
