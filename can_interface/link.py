"""What the planner asks for, and what a link to a vehicle must do with it."""

from dataclasses import dataclass
from typing import Protocol

from can_interface.errors import LinkLost
from can_interface.protocols import j1979, uds
from can_interface.protocols.items import Item


@dataclass(frozen=True)
class Query:
    items: tuple[Item, ...]  # of one service
    target: str | None = None  # an ECU's address; None asks them all
    required: frozenset[str] = frozenset()  # ECUs that owe an answer
    possible: frozenset[str] = frozenset()  # ECUs whose silence may mean "not supported"
    pause_s: float = 0.0  # to pass before it is sent
    uds: bool = False

    @property
    def payload(self) -> bytes:
        return (uds.request if self.uds else j1979.request)(list(self.items))

    @property
    def is_probe(self) -> bool:
        """It cannot be known who will answer."""
        return not self.required and not self.possible


@dataclass(frozen=True)
class Outcome:
    heard: bool  # anything at all came from the vehicle
    stalled: frozenset[str] = frozenset()  # ECUs that were still not done at the overall limit


class Link(Protocol):
    def ask(self, query: Query) -> Outcome:
        """Send the query and feed all that arrives to the decoder. Raises LinkLost."""


class Cancelled(LinkLost):
    def __init__(self) -> None:
        super().__init__("it was cancelled.")
