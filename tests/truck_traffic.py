"""Builds J1939 frames from the bytes of a parameter group."""

from can_interface.transport.events import Frame


def frame(can_id, data):
    return Frame(0, can_id, bytes.fromhex(data), True)


def group(item, data, source=0, to=0xFF):
    body, pgn = bytes.fromhex(data), item.number
    if len(body) <= 8:
        return [frame(0x18000000 | (pgn | to if pgn < 0xF000 else pgn) << 8 | source, data)]
    parts = [body[start : start + 7].ljust(7, b"\xff") for start in range(0, len(body), 7)]
    head = bytes([0x20 if to == 0xFF else 0x10, *len(body).to_bytes(2, "little"), len(parts), 0xFF])
    route = to << 8 | source
    return [
        frame(0x1CEC0000 | route, (head + pgn.to_bytes(3, "little")).hex()),
        *(frame(0x1CEB0000 | route, f"{n:02X}{part.hex()}") for n, part in enumerate(parts, 1)),
    ]
