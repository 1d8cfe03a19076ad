"""K-line and J1850 messages, joined and rewritten in the form that they have on CAN."""

from collections import defaultdict

from can_interface.transport.events import Fragment, Message

_CODE_SERVICES = (0x43, 0x47, 0x4A)
# InfoType: bytes per item on CAN. These come in numbered messages of four bytes.
_ITEM_BYTES = {0x02: 17, 0x04: 16, 0x06: 4, 0x08: 2, 0x0A: 20, 0x0B: 2, 0x0D: 17, 0x0F: 17}


def _crc8(data: bytes) -> int:
    crc = 0xFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1 ^ 0x1D if crc & 0x80 else crc << 1) & 0xFF
    return crc ^ 0xFF


def has_header(line: bytes, service: int) -> bool:
    if len(line) < 5:
        return False
    if line[0] & 0xC0 == 0x80 and line[1] == 0xF1:
        return True
    return line[:2] in (b"\x48\x6b", b"\x41\x6b") and line[3] in (service + 0x40, 0x7F)


def unwrap(line: bytes) -> Message | Fragment:
    """Take off header and checksum: a sum on K-line, a CRC on J1850."""
    source, payload = f"{line[2]:02X}", line[3:-1]
    keyword = bool(line[0] & 0x80)
    if keyword:
        length = line[0] & 0x3F
        if not length:
            length, payload = line[3], line[4:-1]
        if length != len(payload) or not payload:
            return Fragment(source, line[3:], "its length does not match its header")
    if line[-1] != sum(line[:-1]) & 0xFF and (keyword or line[-1] != _crc8(line[:-1])):
        return Fragment(source, payload, "its checksum is wrong")
    return Message(source, payload, legacy=True)


def _comes_in_parts(payload: bytes) -> bool:
    if payload[0] == 0x46:
        return len(payload) == 7 and payload[1] % 0x20 != 0
    return payload[0] == 0x49 and len(payload) > 1 and payload[1] in _ITEM_BYTES


def join(messages: list[Message]) -> list[Message | Fragment]:
    """The answers to one request, with each ECU's several messages made one."""
    result: list[Message | Fragment] = []
    groups: dict[tuple[str | None, bytes], list[bytes]] = defaultdict(list)
    for message in messages:
        source, payload = message.source, message.payload
        if payload[0] in _CODE_SERVICES:
            groups[source, payload[:1]].append(payload[1:])
        elif _comes_in_parts(payload):
            groups[source, payload[:2]].append(payload[2:])
        elif payload[0] in (0x46, 0x49) and len(payload) == 7 and payload[1] % 0x20 == 0:
            # Off CAN a count or filler byte stands before the support bitmap.
            result.append(Message(source, payload[:2] + payload[3:], legacy=True))
        else:
            result.append(message)
    for (source, head), parts in groups.items():
        parts = list(dict.fromkeys(parts))  # an ECU may repeat a message
        if head[0] == 0x49:
            result.append(_information(source, head, sorted(parts)))
        elif head[0] == 0x46:
            result.append(Message(source, head + b"".join(parts), legacy=True))
        else:
            result.append(_codes(source, head, parts))
    return result


def _codes(source: str | None, head: bytes, parts: list[bytes]) -> Message | Fragment:
    if any(len(part) % 2 and any(part) for part in parts):
        return Fragment(source, head, "it holds half a fault code")
    pairs = (part[i : i + 2] for part in parts for i in range(0, len(part), 2))
    codes = [code for code in dict.fromkeys(pairs) if any(code)][:255]
    return Message(source, head + bytes([len(codes)]) + b"".join(codes), legacy=True)


def _information(source: str | None, head: bytes, parts: list[bytes]) -> Message | Fragment:
    if any(len(part) != 5 or part[0] != n for n, part in enumerate(parts, 1)):
        return Fragment(source, head, "one of its numbered messages is missing, short or doubled")
    data = b"".join(part[1:] for part in parts)
    size = _ITEM_BYTES[head[1]]
    if size == 17 and len(data) == 20:  # three filler bytes, in front as a rule
        data = data[:17] if any(data[:3]) else data[3:]
    if len(data) % size or len(data) // size > 255:
        return Fragment(source, head, "its last messages are missing")
    return Message(source, head + bytes([len(data) // size]) + data, legacy=True)
