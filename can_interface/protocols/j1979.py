"""SAE J1979 / ISO 15031-5: answers, in the form that they have on CAN, to values."""

from collections import defaultdict
from typing import Any

from can_interface.protocols import dtc, items, iupr, monitor_tests, pids
from can_interface.protocols.items import Answers, Item, Malformed, bitmap, chunks, text

SERVICES = (0x01, 0x02, 0x03, 0x06, 0x07, 0x09, 0x0A)
_CODE_SERVICES = (0x03, 0x07, 0x0A)
_PADDING = (0x00, 0x55, 0xAA, 0xCC, 0xFF)
ITEM_BYTES = {
    items.VIN: 17,
    items.CALIBRATION_IDS: 16,
    items.CVNS: 4,
    items.IUPR_SPARK: 2,
    items.ECU_NAME: 20,
    items.IUPR_COMPRESSION: 2,
    items.APPROVAL_NUMBER: 17,
}
# Off CAN, these InfoTypes say how many messages of four bytes the answer to another one has.
MESSAGE_COUNTS = {
    items.CALIBRATION_IDS: Item(0x09, 0x03),
    items.CVNS: Item(0x09, 0x05),
    items.IUPR_SPARK: Item(0x09, 0x07),
    items.IUPR_COMPRESSION: Item(0x09, 0x07),
}


def request(wanted: list[Item]) -> bytes:
    service = wanted[0].service
    if service in _CODE_SERVICES:
        return bytes([service])
    frame_number = b"\0" if service == 0x02 else b""
    return bytes([service]) + b"".join(bytes([item.number]) + frame_number for item in wanted)


def asked(payload: bytes) -> list[Item]:
    service = payload[0]
    if service in _CODE_SERVICES:
        return [Item(service)]
    return [Item(service, number) for number in payload[1 :: 2 if service == 0x02 else 1]]


def subject(start: bytes) -> Item | None:
    """Which item an answer that begins with these bytes is about."""
    return next(iter(asked(bytes([start[0] - 0x40]) + start[1:2])), None)


def decode(payload: bytes, legacy: bool = False) -> Answers:
    service, data = payload[0] - 0x40, payload[1:]
    if service in _CODE_SERVICES:
        return {Item(service): _codes(Item(service), data)}
    if not data:
        raise Malformed(Item(service), "the answer is empty")
    if service == 0x06:
        return _monitor_tests(data, legacy)
    if service == 0x09:
        return _information(data)
    return parameters(service, data)


def _is_padding(data: bytes) -> bool:
    return not data or (data[0] in _PADDING and len(set(data)) == 1)


def _codes(item: Item, data: bytes) -> list[str]:
    if data and not any(data):  # "none", with or without the count byte
        return []
    if not data or len(data) != 1 + 2 * data[0]:
        count = data[0] if data else "missing"
        raise Malformed(item, f"the count of codes ({count}) and the length disagree")
    return [dtc.spell(code) for code in chunks(data[1:], 2) if any(code)]


def parameters(service: int, data: bytes) -> Answers:
    """One or several PIDs with their bytes."""
    answers, rest = _walk(service, data, trim_bytes=1)
    trim = next((item for item in answers if item.number in pids.FUEL_TRIMS), None)
    if rest and trim:
        wide, wide_rest = _walk(service, data, trim_bytes=2)
        if not wide_rest:
            return wide
        # Where the next PID begins is not certain.
        return dict(list(answers.items())[: list(answers).index(trim) + 1])
    if rest and rest[0] in pids.LENGTHS and not (answers and len(rest) == 1):
        raise Malformed(Item(service, rest[0]), "the answer is too short")
    return answers


def _walk(service: int, data: bytes, trim_bytes: int) -> tuple[Answers, bytes]:
    answers: Answers = {}
    head = 2 if service == 0x02 else 1
    while data:
        if answers and _is_padding(data):
            return answers, b""
        pid = data[0]
        size = trim_bytes if pid in pids.FUEL_TRIMS else pids.LENGTHS.get(pid)
        if size is None or len(data) < head + size:
            break
        if head == 1 or data[1] == 0:  # frames after the first are the manufacturer's own
            item, value = Item(service, pid), data[head : head + size]
            answers[item] = bitmap(pid, value) if item.is_bitmap else value
        data = data[head + size :]
    return answers, data


def _bitmaps(service: int, data: bytes) -> Answers:
    answers: Answers = {}
    for part in chunks(data, 5):
        if answers and _is_padding(part):
            break
        if len(part) < 5 or part[0] % 0x20:
            raise Malformed(Item(service, data[0]), "the support bitmap has the wrong length")
        answers[Item(service, part[0])] = bitmap(part[0], part[1:])
    return answers


def _monitor_tests(data: bytes, legacy: bool) -> Answers:
    item = Item(0x06, data[0])
    if item.is_bitmap:
        return _bitmaps(0x06, data)
    if legacy and len(data) % 5 == 1:
        return {item: [monitor_tests.legacy_record(data[0], r) for r in chunks(data[1:], 5)]}
    if len(data) % 9 or any(mid % 0x20 == 0 for mid in data[::9]):
        raise Malformed(item, "the answer is no whole number of test records")
    answers: Answers = defaultdict(list)
    for record in chunks(data, 9):
        answers[Item(0x06, record[0])].append(monitor_tests.can_record(record))
    return dict(answers)


def _information(data: bytes) -> Answers:
    item = Item(0x09, data[0])
    if item.is_bitmap:
        return _bitmaps(0x09, data)
    if item in MESSAGE_COUNTS.values() and len(data) == 2:
        return {item: data[1]}
    if item not in ITEM_BYTES:
        return {}
    count, body = data[1] if len(data) > 1 else 0, data[2:]
    size = ITEM_BYTES[item]
    if size >= 17 and len(body) >= size and _is_padding(body[size:]):
        return {item: information(item, body[:size])}
    if item == items.VIN and len(body) > size and _is_padding(body[:-size]):
        return {item: information(item, body[-size:])}
    if len(data) < 2 or len(body) != count * size:
        raise Malformed(item, f"it announces {count * size} bytes but holds {len(body)}")
    return {item: information(item, body)}


def information(item: Item, body: bytes) -> Any:
    """The value of an InfoType, from its data without the item count."""
    if item in (items.IUPR_SPARK, items.IUPR_COMPRESSION):
        return iupr.decode(item, body)
    if item == items.CALIBRATION_IDS:
        return [text(part) for part in chunks(body, 16)]
    if item == items.CVNS:
        return [part.hex().upper() for part in chunks(body, 4)]
    return text(body)
