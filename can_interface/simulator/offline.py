"""Reads a simulated vehicle on a simulated clock: no threads and no waiting."""

from can_interface import sieve
from can_interface.adapters.port import TunablePort
from can_interface.reader import Search
from can_interface.recording import Circumstances, Recording
from can_interface.simulator.network import Network
from can_interface.simulator.vehicles import Vehicle
from can_interface.transport.events import Frame


class OfflinePort(TunablePort):
    def __init__(self, vehicle: Vehicle) -> None:
        self._network = Network(vehicle)
        self._bus_bitrate = vehicle.bitrate
        self._on_bus = True
        self._now = 0.0

    def now(self) -> float:
        return self._now

    def tune(self, bitrate: int | None, *, listen_only: bool = False) -> None:
        self._on_bus = bitrate in (None, self._bus_bitrate)
        self.understood &= self._on_bus

    def check_bus(self) -> None:
        """Like the cheapest adapters, it reports no errors: a wrong rate is only silent."""

    def _transmit(self, frame: Frame) -> None:
        if self._on_bus:
            self._network.hear(frame)

    def receive(self, timeout: float) -> Frame | None:
        end = self._now + timeout
        while (frame := self._network.next_frame(self._now)) or self._now < end:
            if frame is None:
                self._now = self._network.next_event(end)
            elif self._on_bus:
                self.understood = True
                if sieve.may_matter(frame.id, frame.extended):
                    return frame
        return None


def record(vehicle: Vehicle) -> Recording:
    about = Circumstances(live=True, simulated=True, adapter="simulator")
    return Search(OfflinePort(vehicle), [vehicle.bitrate]).run(about)
