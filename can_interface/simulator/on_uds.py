"""Turns a simulated J1979 ECU into one that holds the same under OBDonUDS."""

import struct
from dataclasses import replace

from can_interface.protocols import items
from can_interface.protocols.items import Item, chunks
from can_interface.simulator.ecu import SimulatedEcu


def on_uds(ecu: SimulatedEcu, code_ratios: dict[bytes, tuple[int, int]]) -> SimulatedEcu:
    """`code_ratios` has the numerator and denominator of each three-byte code."""
    data = {item: value for item, value in ecu.data.items() if item.service == 0x01}
    data |= {item: value[1:] for item, value in ecu.data.items() if item.service == 0x09}

    def codes(item: Item, severity: bytes, status: int) -> bytes:
        listed = chunks(ecu.data.get(item, b"")[1:], 2)
        return b"".join(severity + code + bytes([0, status]) for code in listed)

    data[items.CONFIRMED] = b"\x33\xff\x1e\x04" + codes(items.CONFIRMED, b"\2", 0x08)
    data[items.PENDING] = b"\x33\xff\x1e\x04" + codes(items.PENDING, b"\2", 0x04)
    data[items.PERMANENT] = b"\x33\xff\x04" + codes(items.PERMANENT, b"", 0x08)
    data[items.RATIO_CODES] = b"\xff\x91" + b"".join(code + b"\0" for code in code_ratios)
    for code, pair in code_ratios.items():
        record = code + b"\0\x91" + struct.pack(">HH", *pair)
        data[Item(items.CODE_RATIO, int.from_bytes(code))] = record
    return replace(ecu, data=data, uds=True)
