"""Reads a simulated vehicle on a simulated clock: no threads and no waiting."""

from can_interface.adapters.port import Port
from can_interface.errors import ReadError
from can_interface.link_can import CanLink
from can_interface.reader import read_link
from can_interface.recording import Circumstances, Recording
from can_interface.simulator.network import Network
from can_interface.simulator.vehicles import Vehicle
from can_interface.transport.events import Frame


class OfflinePort(Port):
    def __init__(self, vehicle: Vehicle) -> None:
        self._network = Network(vehicle)
        self._now = 0.0

    def now(self) -> float:
        return self._now

    def _transmit(self, frame: Frame) -> None:
        self._network.hear(frame)

    def receive(self, timeout: float) -> Frame | None:
        end = self._now + timeout
        while (frame := self._network.next_frame(self._now)) is None and self._now < end:
            self._now = self._network.next_event(end)
        return frame


def record(vehicle: Vehicle) -> Recording:
    about = Circumstances(live=True, simulated=True, adapter="simulator", bitrate=vehicle.bitrate)
    recording = read_link(CanLink(OfflinePort(vehicle)), about)
    if recording is None:
        raise ReadError("no-vehicle", f"No ECU of the simulated vehicle {vehicle.vin} answered.")
    return recording
