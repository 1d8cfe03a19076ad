"""What an inspection needs from an ECU, given what it has said so far."""

from collections.abc import Iterator
from enum import Enum

from can_interface.protocols import items, j1939, pids
from can_interface.protocols.items import EcuState, Item


class Need(Enum):
    """The value is how often to ask before giving up."""

    OPTIONAL = 1  # silence is the usual way to say "not supported"
    USUAL = 2  # not advertised, but nearly every ECU has it
    ADVERTISED = 3  # the reading is incomplete without it


_PIDS = (0x01, 0x1C, 0x21, 0x30, 0x31, 0x41, 0x4D, 0x4E, 0x51, 0x5B, 0xA6)
_FIRST = (items.VIN, items.IUPR_SPARK, items.IUPR_COMPRESSION)
_IDENTITY = (items.CALIBRATION_IDS, items.CVNS, items.ECU_NAME, items.APPROVAL_NUMBER)

_BUSY = 0x21

SUPPORTED_PIDS = Item(0x01, 0x00)
LAST_RANK = 11

Want = tuple[int, Item, Need]


def wants(ecu: EcuState) -> Iterator[Want]:
    """Each item with its rank. VIN and counters come early, in case the cable is pulled."""

    def advertised(rank: int, candidates: list[Item] | tuple[Item, ...]) -> Iterator[Want]:
        return ((rank, item, Need.ADVERTISED) for item in candidates if ecu.advertises(item))

    def bitmaps(service: int, last: int) -> list[Item]:
        return [Item(service, base) for base in range(0x20, last + 1, 0x20)]

    yield 0, SUPPORTED_PIDS, Need.ADVERTISED
    yield from advertised(1, bitmaps(0x01, 0xA0))
    yield 2, Item(0x09, 0x00), Need.USUAL
    yield from advertised(3, _FIRST)
    yield from advertised(4, [Item(0x01, pid) for pid in _PIDS])
    counted = bool(ecu.values.get(items.STATUS, b"\0")[0] & 0x7F)
    yield 5, items.CONFIRMED, Need.ADVERTISED if counted else Need.USUAL
    yield 5, items.PENDING, Need.USUAL
    yield 5, items.PERMANENT, Need.OPTIONAL
    if ecu.protocol == "uds":
        if not ecu.advertises(items.STATUS):
            yield 4, items.UDS_READINESS, Need.OPTIONAL
        yield 6, items.RATIO_CODES, Need.USUAL
        for code in ecu.values.get(items.RATIO_CODES, ()):
            yield 7, Item(items.CODE_RATIO, code), Need.ADVERTISED
        yield from advertised(10, _IDENTITY)
        return
    yield 6, Item(0x06, 0x00), Need.OPTIONAL
    yield from advertised(6, bitmaps(0x06, 0xE0))
    has_code = counted or ecu.values.get(items.CONFIRMED) or ecu.values.get(items.PENDING)
    if has_code or ecu.advertises(Item(0x01, 0x02)):
        yield 7, Item(0x02, 0x00), Need.USUAL
        yield from advertised(7, bitmaps(0x02, 0x40))
        yield from advertised(8, [items.FREEZE_FRAME_DTC])
        if any(ecu.values.get(items.FREEZE_FRAME_DTC, b"")):
            yield from advertised(9, [Item(0x02, pid) for pid in (0x03, *pids.SCALED)])
    yield from advertised(10, _IDENTITY)
    tests = [Item(0x06, mid) for mid in ecu.supported(0x06) or () if mid % 0x20]
    yield from advertised(LAST_RANK, tests)


def is_truck_obd(ecu: EcuState) -> bool:
    dm5 = ecu.values.get(j1939.DM5)
    return bool(dm5 and j1939.is_obd(dm5)) or j1939.DM20 in (*ecu.values, *ecu.damaged)


def is_settled(ecu: EcuState, item: Item) -> bool:
    """Given, or refused for good."""
    return item in ecu.values or ecu.refused.get(item, _BUSY) != _BUSY


def missing(ecu: EcuState) -> list[Item]:
    """What it advertised, or was too busy for: either way it has it."""
    if ecu.protocol != "j1939":
        busy = {item for item, code in ecu.refused.items() if code == _BUSY}
        owed = (item for _, item, need in wants(ecu) if need is Need.ADVERTISED or item in busy)
        return [item for item in owed if item not in ecu.values]
    if not is_truck_obd(ecu):
        return []
    due = [j1939.DM20, *ecu.refused]
    if j1939.DM23 in ecu.values:  # alone it would pass for all the confirmed codes
        due.append(j1939.DM12)
    return [item for item in dict.fromkeys(due) if not is_settled(ecu, item)]
