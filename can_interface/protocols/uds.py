"""OBDonUDS (SAE J1979-2) and WWH-OBD (ISO 27145), mapped onto the items of J1979."""

import struct

from can_interface.protocols import dtc, items, j1939, j1979, pids
from can_interface.protocols.items import Answers, Item, Malformed, bitmap, chunks
from can_interface.readout import Counters

SERVICES = (0x19, 0x22)
_EMISSIONS = 0x33  # the functional group
_EVERY_CLASS = 0x1E
_RATIO_RECORD = 0x91
_STATUS_BITS = {items.CONFIRMED: 0x08, items.PENDING: 0x04}
_PAGES = {0xF4: 0x01, 0xF8: 0x09}
_WHOLE_DIDS = {0xF190: items.UDS_VIN, 0xF501: items.UDS_READINESS}
_J1939_FORMAT = 0x02
_PROTOCOL_ID = Item(0x09, 0x10)


def request(wanted: list[Item]) -> bytes:
    item = wanted[0]
    if item in _STATUS_BITS:
        return bytes([0x19, 0x42, _EMISSIONS, _STATUS_BITS[item], _EVERY_CLASS])
    if item == items.PERMANENT:
        return bytes([0x19, 0x55, _EMISSIONS])
    if item == items.RATIO_CODES:
        return bytes([0x19, 0x1A, _RATIO_RECORD])
    if item.service == items.CODE_RATIO:
        return b"\x19\x06" + item.number.to_bytes(3) + bytes([_RATIO_RECORD])
    return b"\x22" + b"".join(_did(item).to_bytes(2) for item in wanted)


def _did(item: Item) -> int:
    if item in _WHOLE_DIDS.values():
        return item.number
    return (0xF400 if item.service == 0x01 else 0xF800) + item.number


def _item(did: bytes) -> Item | None:
    if len(did) < 2:
        return None
    if did[0] in _PAGES:
        return Item(_PAGES[did[0]], did[1])
    return _WHOLE_DIDS.get(int.from_bytes(did))


def asked(payload: bytes) -> list[Item]:
    if payload[0] == 0x22:
        return [item for did in chunks(payload[1:], 2) if (item := _item(did))]
    if payload[1:3] == bytes([0x42, _EMISSIONS]) and len(payload) == 5:
        return [item for item, bit in _STATUS_BITS.items() if payload[3] & bit]
    if payload[1:3] == bytes([0x55, _EMISSIONS]):
        return [items.PERMANENT]
    if payload[1:3] == bytes([0x1A, _RATIO_RECORD]):
        return [items.RATIO_CODES]
    if payload[1:2] == b"\x06" and payload[5:] == bytes([_RATIO_RECORD]):
        return [Item(items.CODE_RATIO, int.from_bytes(payload[2:5]))]
    return []


def subject(start: bytes, wanted: list[Item]) -> Item | None:
    """`wanted` is what the ECU was last asked: an answer omits the status mask."""
    if start[0] == 0x62:
        return _item(start[1:3])
    if start[1:3] == bytes([0x42, _EMISSIONS]):
        return next((item for item in wanted if item in _STATUS_BITS), items.CONFIRMED)
    if start[1:3] == bytes([0x55, _EMISSIONS]):
        return items.PERMANENT
    if start[1:2] == b"\x1a" and start[3:4] == bytes([_RATIO_RECORD]):
        return items.RATIO_CODES
    if start[1:2] == b"\x06" and len(start) >= 5:
        item = Item(items.CODE_RATIO, int.from_bytes(start[2:5]))
        return item if start[6:7] == bytes([_RATIO_RECORD]) or item in wanted else None
    return None


def decode(payload: bytes, item: Item, wanted: list[Item], held: Answers) -> Answers:
    """`item` is the payload's subject, and `held` what the ECU has said before."""
    if payload[0] == 0x62:
        return _identifiers(item, payload[1:])
    if item in _STATUS_BITS:
        return _codes_by_status(item, payload, wanted, held) | {items.CODE_FORMAT: payload[5]}
    if item == items.PERMANENT:
        # Sources disagree on whether a severity byte leads each record; most say it does not.
        size = 5 if (len(payload) - 5) % 4 else 4
        records = _records(item, payload, 5, size)
        return {item: [_spell(record[-4:-1], payload[4]) for record in records]}
    if item == items.RATIO_CODES:
        return {item: [int.from_bytes(record[:3]) for record in _records(item, payload, 4, 4)]}
    if len(payload) == 6:  # the code has no such record
        return {item: None}
    if len(payload) != 11 or payload[6] != _RATIO_RECORD:
        raise Malformed(item, "the record does not hold one numerator and one denominator")
    return {item: Counters(*struct.unpack(">HH", payload[7:]))}


def code_ratios(values: Answers) -> dict[str, Counters] | None:
    """The ratios of single monitors, by fault code. They are no group's counters."""
    ratios = {
        _spell(item.number.to_bytes(3), values.get(items.CODE_FORMAT, 0)): values[item]
        for item in sorted(values)
        if item.service == items.CODE_RATIO and values[item]
    }
    return ratios if ratios or values.get(items.RATIO_CODES) == [] else None


def _spell(code: bytes, code_format: int) -> str:
    return j1939.spell(code) if code_format == _J1939_FORMAT else dtc.spell(code)


def _records(item: Item, payload: bytes, head: int, size: int) -> list[bytes]:
    if len(payload) < head or (len(payload) - head) % size:
        raise Malformed(item, "the answer is no whole number of fault codes")
    return [record for record in chunks(payload[head:], size) if any(record[-4:-1])]


def _codes_by_status(item: Item, payload: bytes, wanted: list[Item], held: Answers) -> Answers:
    records = _records(item, payload, 6, 5)
    known = [i for i in wanted if i in _STATUS_BITS]
    if known and not all(any(r[4] & _STATUS_BITS[i] for i in known) for r in records):
        known = []  # a late answer to the other request, or one to a wider mask
    found = {
        kind: [_spell(record[1:4], payload[5]) for record in records if record[4] & bit]
        for kind, bit in _STATUS_BITS.items()
    }
    if known:
        return {kind: found[kind] for kind in known}
    # Without the request, an absent code proves nothing.
    return {k: list(dict.fromkeys(held.get(k, []) + codes)) for k, codes in found.items() if codes}


def _identifiers(item: Item, data: bytes) -> Answers:
    answers: Answers = {}
    while (next_item := _item(data[:2])) is not None:
        item, body = next_item, data[2:]
        size = _size(item)
        if size is None:  # of varying length, so it takes the rest
            return answers | _rest(item, body)
        if len(body) < size:
            raise Malformed(item, "the answer is too short")
        value, data = body[:size], body[size:]
        if item.is_bitmap:
            answers[item] = bitmap(item.number, value)
        else:
            answers[item] = value
    return answers


def _size(item: Item) -> int | None:
    if item.service == 0x01:
        return None if item.number in pids.FUEL_TRIMS else pids.LENGTHS.get(item.number)
    return 4 if item.is_bitmap else {_PROTOCOL_ID: 1}.get(item)


def _rest(item: Item, body: bytes) -> Answers:
    if item == items.UDS_READINESS:
        return {item: body}  # its layout is not public, so it stays raw
    known = items.VIN if item == items.UDS_VIN else item
    if known not in j1979.ITEM_BYTES:
        return {}
    size = j1979.ITEM_BYTES[known]
    if len(body) % size == 1 and body[0] == len(body) // size:  # an item count, as in J1979
        body = body[1:]
    if size >= 17 and len(body) >= size and not body[size:].strip(b"\0\xff "):
        body = body[:size]
    if not body or len(body) % size or (size >= 17 and len(body) > size):
        if item == items.UDS_VIN:  # no OBD identifier: some makers keep other things in it
            return {item: ""}
        raise Malformed(item, f"{len(body)} bytes are no whole number of items of {size}")
    value = j1979.information(known, body)
    return {item: value, known: value}
