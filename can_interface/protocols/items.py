"""The things that can be asked of an ECU, and what is known of each so far."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Item(NamedTuple):
    """Numbered as in SAE J1979; OBDonUDS identifiers map onto the same items."""

    service: int
    number: int = 0

    @property
    def is_bitmap(self) -> bool:
        return self.service in (0x01, 0x02, 0x06, 0x09) and self.number % 0x20 == 0

    def __str__(self) -> str:
        if self in _NAMES:
            return _NAMES[self]
        return _KINDS.get(self.service, "item {:X}").format(self.number)


STATUS = Item(0x01, 0x01)
FREEZE_FRAME_DTC = Item(0x02, 0x02)
CONFIRMED = Item(0x03)
PENDING = Item(0x07)
PERMANENT = Item(0x0A)
VIN = Item(0x09, 0x02)
CALIBRATION_IDS = Item(0x09, 0x04)
CVNS = Item(0x09, 0x06)
IUPR_SPARK = Item(0x09, 0x08)
ECU_NAME = Item(0x09, 0x0A)
IUPR_COMPRESSION = Item(0x09, 0x0B)
APPROVAL_NUMBER = Item(0x09, 0x0F)

_NAMES = {
    STATUS: "MIL and readiness",
    CONFIRMED: "confirmed codes",
    PENDING: "pending codes",
    PERMANENT: "permanent codes",
    VIN: "VIN",
    CALIBRATION_IDS: "calibration ids",
    CVNS: "CVNs",
    IUPR_SPARK: "IUPR counters (InfoType 08)",
    ECU_NAME: "ECU name",
    IUPR_COMPRESSION: "IUPR counters (InfoType 0B)",
    APPROVAL_NUMBER: "approval number",
}
_KINDS = {
    0x01: "PID {:02X}",
    0x02: "freeze frame PID {:02X}",
    0x06: "monitor test {:02X}",
    0x09: "InfoType {:02X}",
}


class Malformed(Exception):
    """An answer arrived whole, but its content contradicts its own format."""

    def __init__(self, item: Item, why: str) -> None:
        super().__init__(why)
        self.item = item


Answers = dict[Item, Any]


@dataclass
class EcuState:
    address: str | None
    values: Answers = field(default_factory=dict)
    refused: dict[Item, int] = field(default_factory=dict)  # with the negative response code
    damaged: dict[Item, str] = field(default_factory=dict)  # until a whole answer follows
    answered: bool = False  # gave a positive OBD answer, be it one that is not decoded

    def supported(self, service: int) -> list[int] | None:
        maps = [v for item, v in self.values.items() if item.service == service and item.is_bitmap]
        return sorted(set().union(*maps)) if maps else None

    def advertises(self, item: Item) -> bool:
        bitmap = Item(item.service, (item.number - 1) // 0x20 * 0x20)
        return item.number in self.values.get(bitmap, ())


def bitmap(base: int, data: bytes) -> frozenset[int]:
    bits = int.from_bytes(data)
    return frozenset(base + n for n in range(1, 33) if bits >> (32 - n) & 1)


def text(data: bytes) -> str:
    """Without fill bytes. What is not printable ASCII shows as an escape, never as a letter."""
    kept = data.replace(b"\0", b"").strip(b"\xff")
    return "".join(chr(b) if 0x20 <= b < 0x7F else f"\\x{b:02X}" for b in kept).strip()


def chunks(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]
