"""A CAN bus as the reader sees it. The only way out is through the gate."""

from abc import ABC, abstractmethod
from typing import final

from can_interface import gate
from can_interface.transport.events import Frame


class Port(ABC):
    @final
    def send(self, frame: Frame) -> None:
        gate.check_frame(frame)
        self._transmit(frame)

    @abstractmethod
    def _transmit(self, frame: Frame) -> None:
        """Raises LinkLost."""

    @abstractmethod
    def receive(self, timeout: float) -> Frame | None:
        """The next OBD answer or J1939 frame, or None after `timeout` seconds. Raises LinkLost."""

    @abstractmethod
    def now(self) -> float:
        """Seconds on the clock that stamps the frames. It never goes back."""


class TunablePort(Port):
    """A port whose bit rate is still to be found."""

    understood = False  # a valid frame of any kind has arrived since `tune`

    @abstractmethod
    def tune(self, bitrate: int | None, *, listen_only: bool = False) -> None:
        """Join the bus at this rate; None is "as the system has set it". Raises ReadError."""

    @abstractmethod
    def check_bus(self) -> None:
        """Raises LinkLost if there have been errors and no valid frame since `tune`."""
