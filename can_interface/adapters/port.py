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
        """The next answer frame of an ECU, or None after `timeout` seconds. Raises LinkLost."""

    @abstractmethod
    def now(self) -> float:
        """Seconds on the clock that stamps the frames. It never goes back."""
