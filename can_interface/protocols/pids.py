"""Lengths, scaling and meanings of the parameters of services 01 and 02."""

from can_interface.readout import Measurement, Readiness


def _span(first: int, last: int) -> list[int]:
    return list(range(first, last + 1))


_BY_LENGTH = {
    1: [
        *_span(0x04, 0x0B),
        *_span(0x0D, 0x0F),
        *_span(0x11, 0x13),
        *_span(0x1C, 0x1E),
        *_span(0x2C, 0x30),
        *_span(0x45, 0x4C),
        *_span(0x55, 0x58),
        *_span(0x5A, 0x5C),
        *(0x33, 0x51, 0x52, 0x5F, 0x61, 0x62),
    ],
    2: [
        *_span(0x14, 0x1B),
        *_span(0x21, 0x23),
        *_span(0x3C, 0x3F),
        *_span(0x42, 0x44),
        *(0x02, 0x03, 0x0C, 0x10, 0x1F, 0x31, 0x32, 0x4D, 0x4E, 0x53, 0x54, 0x59, 0x5D, 0x5E, 0x63),
    ],
    4: [
        *range(0, 0x100, 0x20),
        *_span(0x24, 0x2B),
        *_span(0x34, 0x3B),
        *(0x01, 0x41, 0x4F, 0x50, 0xA6),
    ],
}
LENGTHS = {pid: length for length, pids in _BY_LENGTH.items() for pid in pids}
# Fuel trims carry a second byte on engines with four banks.
FUEL_TRIMS = frozenset([*_span(0x06, 0x09), *_span(0x55, 0x58)])

_PERCENT = 100 / 255
# name, unit, value of one bit, offset
SCALED: dict[int, tuple[str, str, float, float]] = {
    0x04: ("Calculated load", "%", _PERCENT, 0),
    0x05: ("Coolant temperature", "°C", 1, -40),
    0x06: ("Short-term fuel trim, bank 1", "%", 100 / 128, -100),
    0x07: ("Long-term fuel trim, bank 1", "%", 100 / 128, -100),
    0x08: ("Short-term fuel trim, bank 2", "%", 100 / 128, -100),
    0x09: ("Long-term fuel trim, bank 2", "%", 100 / 128, -100),
    0x0A: ("Fuel pressure", "kPa", 3, 0),
    0x0B: ("Manifold pressure", "kPa", 1, 0),
    0x0C: ("Engine speed", "/min", 0.25, 0),
    0x0D: ("Vehicle speed", "km/h", 1, 0),
    0x0E: ("Timing advance", "°", 0.5, -64),
    0x0F: ("Intake air temperature", "°C", 1, -40),
    0x10: ("Air flow", "g/s", 0.01, 0),
    0x11: ("Throttle position", "%", _PERCENT, 0),
    0x1F: ("Time since engine start", "s", 1, 0),
    0x23: ("Fuel rail pressure", "kPa", 10, 0),
    0x2C: ("Commanded EGR", "%", _PERCENT, 0),
    0x2F: ("Fuel level", "%", _PERCENT, 0),
    0x33: ("Barometric pressure", "kPa", 1, 0),
    0x42: ("Module voltage", "V", 0.001, 0),
    0x46: ("Ambient temperature", "°C", 1, -40),
    0x5B: ("Traction battery charge", "%", _PERCENT, 0),
    0x5C: ("Oil temperature", "°C", 1, -40),
}
_FUEL_SYSTEM = {
    0x00: "off",
    0x01: "open loop, cold",
    0x02: "closed loop",
    0x04: "open loop, load or overrun",
    0x08: "open loop, fault",
    0x10: "closed loop, fault",
}

OBD_STANDARDS = {
    0x01: "OBD II",
    0x02: "OBD (EPA)",
    0x03: "OBD and OBD II",
    0x04: "OBD I",
    0x05: "No OBD",
    0x06: "EOBD",
    0x07: "EOBD and OBD II",
    0x08: "EOBD and OBD",
    0x09: "EOBD, OBD and OBD II",
    0x0A: "JOBD",
    0x0B: "JOBD and OBD II",
    0x0C: "JOBD and EOBD",
    0x0D: "JOBD, EOBD and OBD II",
    0x11: "EMD",
    0x12: "EMD+",
    0x13: "HD OBD, partial",
    0x14: "HD OBD",
    0x15: "WWH-OBD",
    0x17: "HD EOBD I",
    0x18: "HD EOBD I with NOx control",
    0x19: "HD EOBD II",
    0x1A: "HD EOBD II with NOx control",
    0x1C: "Brazil OBD 1",
    0x1D: "Brazil OBD 2",
    0x1E: "Korean OBD",
    0x1F: "India OBD I",
    0x20: "India OBD II",
    0x21: "HD Euro VI",
}
_MONO = ("petrol", "methanol", "ethanol", "diesel", "LPG", "CNG", "propane", "electric")
_BI = ("petrol", "methanol", "ethanol", "LPG", "CNG", "propane", "electricity", "both")
_HYBRID = ("petrol", "ethanol", "diesel", "electric", "both", "regenerative")
FUELS = dict(
    enumerate(
        [*_MONO, *(f"bi-fuel on {f}" for f in _BI), *(f"hybrid, {f}" for f in _HYBRID)], start=1
    )
) | {23: "bi-fuel on diesel"}

CONTINUOUS = ("misfire", "fuel_system", "components")
_SPARK = (
    "catalyst",
    "heated_catalyst",
    "evap",
    "secondary_air",
    "air_conditioning_or_particulate_filter",
    "oxygen_sensor",
    "oxygen_sensor_heater",
    "egr_vvt",
)
_COMPRESSION = (
    "nmhc_catalyst",
    "nox_aftertreatment",
    "",
    "boost_pressure",
    "",
    "exhaust_gas_sensor",
    "pm_filter",
    "egr_vvt",
)


def monitor_states(names: tuple[str, ...], supported: int, incomplete: int) -> dict[str, str]:
    return {
        name: "incomplete" if incomplete >> bit & 1 else "complete"
        for bit, name in enumerate(names)
        if name and supported >> bit & 1
    }


def readiness(data: bytes) -> Readiness:
    """PIDs 01 and 41. A set status bit means *incomplete*."""
    compression = bool(data[1] & 0x08)
    monitors = monitor_states(CONTINUOUS, data[1], data[1] >> 4)
    monitors |= monitor_states(_COMPRESSION if compression else _SPARK, data[2], data[3])
    return Readiness("compression" if compression else "spark", monitors)


def measurement(pid: int, data: bytes) -> Measurement | None:
    if pid == 0x03:
        state = _FUEL_SYSTEM.get(data[0], f"code {data[0]:02X}")
        return Measurement("03", "Fuel system", state, "")
    if pid not in SCALED:
        return None
    name, unit, step, offset = SCALED[pid]
    value = int.from_bytes(data[: LENGTHS[pid]]) * step + offset
    return Measurement(f"{pid:02X}", name, round(value, 3), unit)
