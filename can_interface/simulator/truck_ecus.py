"""The ECUs of an invented truck, described by the bytes of their parameter groups."""

import re
import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field

from can_interface.protocols import j1939

_GENERAL, _IGNITIONS = 400, 900
_ENGINE = {"spn_3058": (372, 400), "spn_5321": (344, 400), "spn_3055": (388, 400)}
_AFTERTREATMENT = {
    "spn_5322": (148, 400),
    "spn_4792": (232, 400),
    "spn_3064": (196, 400),
    "spn_5318": (308, 400),
}
_ENGINE_SPEED, _TRANSMISSION = 0xF004, 0xF005


@dataclass(frozen=True)
class TruckEcu:
    address: int
    groups: dict[int, bytes]  # by PGN; it refuses an addressed request for any other
    broadcast_s: dict[int, float] = field(default_factory=dict)  # sent unasked, so often
    busy: dict[int, int] = field(default_factory=dict)  # says "busy" so many times
    packets_per_cts: int = 0xFF


def truck_ecus(
    vin: str, ratios: dict[str, tuple[int, int]], odometer_km: float, confirmed: Sequence[str]
) -> tuple[TruckEcu, ...]:
    if unknown := set(ratios) - {*_ENGINE, *_AFTERTREATMENT}:
        raise ValueError(f"This truck has no monitor {', '.join(sorted(unknown))}.")
    engine = _obd("SIMULATED-E1", {n: ratios.get(n, p) for n, p in _ENGINE.items()}, confirmed) | {
        j1939.DM5.number: bytes([len(confirmed), 0, 26]) + bytes.fromhex("07 8002 0000"),
        j1939.DM21.number: struct.pack(
            "<4H", 37 * bool(confirmed), min(int(odometer_km), 0xFAFF), 52 * bool(confirmed), 0xFAFF
        ),
        j1939.VIN.number: vin.encode() + b"*",
        j1939.FINE_DISTANCE.number: struct.pack("<II", round(odometer_km * 200), 0xFFFFFFFF),
        _ENGINE_SPEED: bytes.fromhex("F0 7D 7D C0 12 00 F0 7D"),
    }
    pairs = {name: ratios.get(name, pair) for name, pair in _AFTERTREATMENT.items()}
    aftertreatment = _obd("SIMULATED-A1", pairs, ())
    aftertreatment[j1939.DM5.number] = bytes.fromhex("00 00 1A 04 201C 0000")
    gearbox = {
        j1939.DM5.number: bytes.fromhex("00 00 05 00 0000 0000"),  # not an OBD module
        _TRANSMISSION: bytes.fromhex("7D 00 00 7D FF FF FF FF"),
    }
    every_second = {j1939.DM1.number: 1.0}
    return (
        TruckEcu(0x00, engine, every_second | {_ENGINE_SPEED: 0.02}),
        TruckEcu(0x3D, aftertreatment, every_second, packets_per_cts=2),
        TruckEcu(0x03, gearbox, {_TRANSMISSION: 0.1}),
    )


def _obd(
    calibration: str, pairs: dict[str, tuple[int, int]], confirmed: Sequence[str]
) -> dict[int, bytes]:
    records = (
        (int(name.removeprefix("spn_")) | 0xF80000).to_bytes(3, "little")
        + struct.pack("<HH", *pair)
        for name, pair in pairs.items()
    )
    name = calibration.encode()
    with_codes = (j1939.DM1, j1939.DM12, j1939.DM28)
    return {
        **{item.number: _code_list((), bool(confirmed)) for item in j1939.CODE_LISTS},
        **{item.number: _code_list(confirmed, bool(confirmed)) for item in with_codes},
        j1939.DM19.number: struct.pack("<I16s", zlib.crc32(name), name),
        j1939.DM20.number: struct.pack("<HH", _IGNITIONS, _GENERAL) + b"".join(records),
    }


def _code_list(codes: Sequence[str], mil_on: bool) -> bytes:
    records = b"".join(map(_code, codes)) or bytes(4)
    return (bytes([0x40 * mil_on, 0xFF]) + records).ljust(8, b"\xff")


def _code(code: str) -> bytes:
    match = re.fullmatch(r"SPN(\d+)-FMI(\d+)", code)
    if match is None:
        raise ValueError(f"{code!r} is not written like SPN3226-FMI2.")
    spn, fmi = map(int, match.groups())
    return struct.pack("<HBB", spn & 0xFFFF, spn >> 16 << 5 | fmi, 1)
