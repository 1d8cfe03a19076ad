"""What can go wrong between a simulated vehicle and the tester."""

from collections.abc import Callable
from dataclasses import dataclass

from can_interface.transport.events import Frame

Trigger = Callable[[int, Frame], bool]  # of a frame from the vehicle and its number, from 1


@dataclass(frozen=True)
class Wire:
    loses: Trigger | None = None  # the first such frame never arrives
    cut_after: Trigger | None = None  # the first such frame is the last to arrive
    delay_s: float = 0.0  # of each frame, in the adapter
    dead: bool = False


SOUND = Wire()


class Passage:
    """One connection over a wire."""

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._loses = wire.loses
        self._cut = wire.dead
        self._count = 0

    def carry(self, frame: Frame) -> bool:
        """Whether the frame arrives."""
        self._count += 1
        if self._cut:
            return False
        if self._loses and self._loses(self._count, frame):
            self._loses = None
            return False
        self._cut = bool(self._wire.cut_after and self._wire.cut_after(self._count, frame))
        return True
