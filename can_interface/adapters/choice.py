"""Which adapter to read through. Cheap to import: it loads no driver."""

from dataclasses import dataclass

SIMULATOR = "simulator"
ELM327 = "elm327"


@dataclass(frozen=True)
class Adapter:
    interface: str  # a python-can interface, ELM327 or SIMULATOR
    channel: str
    label: str = ""
    bitrate: int | None = None  # None: find it
