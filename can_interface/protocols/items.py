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
# What has no place in J1979 takes a service number that none of its services has.
CODE_RATIO = 0x1906  # the item's number is the three bytes of the fault code
PARAMETER_GROUP = 0x1939  # the item's number is the PGN
RATIO_CODES = Item(0x191A)
CODE_FORMAT = Item(0x1942)  # how the ECU packs a fault code into three bytes
UDS_VIN = Item(0x22, 0xF190)
UDS_READINESS = Item(0x22, 0xF501)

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
    RATIO_CODES: "list of codes that have a ratio",
    UDS_VIN: "VIN (F190)",
    UDS_READINESS: "readiness (F501)",
    Item(PARAMETER_GROUP, 49408): "distance and time since clearing (DM21)",
    Item(PARAMETER_GROUP, 49664): "IUPR counters (DM20)",
    Item(PARAMETER_GROUP, 54016): "calibrations (DM19)",
    Item(PARAMETER_GROUP, 64896): "permanent codes (DM28)",
    Item(PARAMETER_GROUP, 64949): "earlier MIL codes (DM23)",
    Item(PARAMETER_GROUP, 65217): "fine distance",
    Item(PARAMETER_GROUP, 65226): "active codes (DM1)",
    Item(PARAMETER_GROUP, 65230): "readiness (DM5)",
    Item(PARAMETER_GROUP, 65231): "pending codes (DM6)",
    Item(PARAMETER_GROUP, 65236): "MIL codes (DM12)",
    Item(PARAMETER_GROUP, 65248): "distance",
}
_KINDS = {
    0x01: "PID {:02X}",
    0x02: "freeze frame PID {:02X}",
    0x06: "monitor test {:02X}",
    0x09: "InfoType {:02X}",
    CODE_RATIO: "ratio of code {:06X}",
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
    protocol: str = "j1979"  # or "uds" or "j1939"
    dialect: str | None = None  # the protocol's name for people, once an answer has shown it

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
