"""Reads a vehicle: finds its bit rate, protocol and addressing without disturbing its bus."""

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial

from can_interface import reader_j1939
from can_interface.adapters.choice import ELM327, SIMULATOR, Adapter
from can_interface.adapters.port import TunablePort
from can_interface.errors import LinkLost, ReadError
from can_interface.interview import NO_VEHICLE, Progress, interview, unreported
from can_interface.link import Cancelled, Query
from can_interface.link_can import CanLink
from can_interface.planner import Planner
from can_interface.recording import Circumstances, Recording

_LISTEN_S = 0.1
_LAST_CHANCE_S = 0.6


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
        return _read(adapter, progress or unreported, check_cancelled)
    except Cancelled:
        raise ReadError("cancelled", "Cancelled before anything was read.") from None


def _read(adapter: Adapter, progress: Progress, check_cancelled: Callable[[], None]) -> Recording:
    progress(0.0, "Opening the adapter")
    if adapter.interface == ELM327:
        from can_interface import reader_elm

        name = f"{ELM327} {adapter.channel}"
        about = Circumstances(live=True, adapter=name, started=int(time.time()))
        return reader_elm.read(adapter, about, progress, check_cancelled)

    from can_interface.adapters import python_can

    simulated = adapter.interface == SIMULATOR
    about = Circumstances(live=True, simulated=simulated, adapter=python_can.describe(adapter))
    with ExitStack() as stack:
        if simulated:
            from can_interface.simulator.virtual import plugged_in

            adapter = stack.enter_context(plugged_in(adapter))
        port = stack.enter_context(closing(python_can.BusPort(adapter, check_cancelled)))
        try:
            return Search(port, python_can.bitrates(adapter), progress, check_cancelled).run(about)
        except ReadError as error:
            if error.cause != "no-vehicle" or not port.unconfirmed:
                raise
    raise ReadError(
        "no-adapter",
        f"No slcan adapter answered on {adapter.channel}, and no vehicle did. Check the port and "
        f"its speed; if the adapter is an ELM327 or STN, choose the interface {ELM327}.",
    )


class Search:
    """Listens first, then tries each protocol at every bit rate that is still possible."""

    def __init__(
        self,
        port: TunablePort,
        bitrates: Sequence[int | None],
        progress: Progress = unreported,
        check_cancelled: Callable[[], None] = lambda: None,
    ) -> None:
        self._port = port
        self._links = {bitrate: CanLink(port, check_cancelled) for bitrate in bitrates}
        self._progress = progress
        self._check_cancelled = check_cancelled
        self._trouble = ""

    def run(self, about: Circumstances) -> Recording:
        """Raises ReadError if there is no vehicle, or one that only refuses."""
        steps = (
            self._listen,
            self._obd,
            partial(self._obd, uds=True),
            self._j1939,
            partial(self._obd, patient=True),
        )
        for step in steps:
            for bitrate in list(self._links):
                if recording := self._try(step, replace(about, bitrate=bitrate)):
                    return recording
        refusing = [ecu for link in self._links.values() for ecu in link.decoder.ledger.ecus]
        if refusing:
            raise ReadError(
                "refused",
                f"The vehicle is there, but refused the OBD request (module {', '.join(refusing)})."
                " Switch the ignition on or start the engine, and read again.",
            )
        heard = "The bus is active, but no ECU" if self._port.understood else "No vehicle"
        raise ReadError("no-vehicle", f"{heard} answered. {NO_VEHICLE}{self._trouble}")

    def _try(
        self, step: Callable[[Circumstances], Recording | None], about: Circumstances
    ) -> Recording | None:
        bitrate = about.bitrate
        if bitrate not in self._links:
            return None
        try:
            if recording := step(about):
                return recording
            self._port.check_bus()
        except Cancelled:
            raise
        except LinkLost as lost:  # many drivers report a wrong bit rate as a failure
            self._trouble += f" When trying{_at(bitrate)}, {lost}"
            del self._links[bitrate]
        if self._port.understood:  # nothing is ever sent at another rate
            self._links = {rate: link for rate, link in self._links.items() if rate == bitrate}
        return None

    def _listen(self, about: Circumstances) -> None:
        self._port.tune(about.bitrate, listen_only=True)
        self._progress(0.0, f"Listening{_at(about.bitrate)}")
        end = self._port.now() + _LISTEN_S
        while not self._port.understood and (left := end - self._port.now()) > 0:
            self._check_cancelled()
            self._port.receive(min(left, _LISTEN_S / 10))

    def _obd(
        self, about: Circumstances, *, uds: bool = False, patient: bool = False
    ) -> Recording | None:
        self._join(about.bitrate)
        link = self._links[about.bitrate]
        if patient and link.decoder.ledger.ecus:  # what refuses is not slow
            return None
        return read_link(
            link, about, self._progress, uds=uds, patient=patient, on_silence=self._port.check_bus
        )

    def _j1939(self, about: Circumstances) -> Recording | None:
        self._join(about.bitrate)
        return reader_j1939.read(self._port, about, self._progress, self._check_cancelled)

    def _join(self, bitrate: int | None) -> None:
        self._port.tune(bitrate)
        self._progress(0.0, f"Looking for a vehicle{_at(bitrate)}")


def _at(bitrate: int | None) -> str:
    return f" at {bitrate / 1000:g} kbit/s" if bitrate else ""


def read_link(
    link: CanLink,
    about: Circumstances,
    progress: Progress = unreported,
    *,
    uds: bool = False,
    patient: bool = False,
    on_silence: Callable[[], None] = lambda: None,
) -> Recording | None:
    """Read at one bit rate. None if no ECU answers; LinkLost only if nothing had been read."""
    probes = [(False, 0.0), (True, 0.0)] + [(False, _LAST_CHANCE_S)] * patient
    try:
        for extended, pause_s in probes:
            link.extended = extended
            if planner := _probe(link, uds, pause_s):
                interview(link, planner, progress)
                break
            on_silence()
    except LinkLost as lost:
        if not _answering(link):
            raise
        about = replace(about, interruption=str(lost))
    return Recording(link.frames, circumstances=about) if _answering(link) else None


def _probe(link: CanLink, uds: bool, pause_s: float) -> Planner | None:
    ledger = link.decoder.ledger
    planner = Planner(ledger, uds=uds)
    query: Query | None = replace(planner.probe, pause_s=pause_s)
    while query:  # more than the probe only for a busy ECU or a damaged answer
        planner.note(query, link.ask(query))
        if found := _answering(link):  # it may be answering an earlier probe, of another kind
            link.extended = len(found[0]) > 3
            speaks_uds = ledger.ecus[found[0]].protocol == "uds"
            return planner if speaks_uds == uds else Planner(ledger, uds=speaks_uds)
        query = planner.next_query()
    return None


def _answering(link: CanLink) -> list[str]:
    return [address for address, ecu in link.decoder.ledger.ecus.items() if ecu.answered]
