"""What goes into the transport layer, and what comes out."""

from dataclasses import dataclass
from typing import NamedTuple


class Frame(NamedTuple):
    time: float
    id: int
    data: bytes
    extended: bool = False
    channel: str = "can0"


class Exchange(NamedTuple):
    """One command to an ELM327 and the lines that it answered with."""

    command: str
    lines: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Request:
    payload: bytes
    target: str | None = None  # the address that answers; None asks every ECU


@dataclass(frozen=True, slots=True)
class Opening:
    """An ECU has begun a long answer and waits for `reply` before it goes on."""

    source: str
    reply: Frame


@dataclass(frozen=True, slots=True)
class Message:
    source: str | None  # None in a transcript without headers
    payload: bytes
    legacy: bool = False  # came over K-line or J1850
    pgn: int | None = None  # set on J1939 only


@dataclass(frozen=True, slots=True)
class Fragment:
    """An answer that did not arrive whole. `start` serves only to tell which one it was."""

    source: str | None
    start: bytes
    cause: str
    pgn: int | None = None


Event = Request | Opening | Message | Fragment
