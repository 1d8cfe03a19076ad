"""Service 06: on-board monitoring test results."""

from can_interface.readout import MonitorTest

_MONITORS = (
    (0x01, 0x10, "Oxygen sensor"),
    (0x21, 0x24, "Catalyst"),
    (0x31, 0x34, "EGR"),
    (0x35, 0x38, "VVT"),
    (0x39, 0x3D, "Evaporative system"),
    (0x41, 0x50, "Oxygen sensor heater"),
    (0x61, 0x64, "Heated catalyst"),
    (0x71, 0x74, "Secondary air"),
    (0x81, 0x84, "Fuel system"),
    (0x85, 0x86, "Boost pressure"),
    (0x90, 0x91, "NOx adsorber"),
    (0x98, 0x99, "NOx catalyst"),
    (0xA1, 0xAD, "Misfire"),
    (0xB0, 0xB1, "Particulate filter"),
)

# Unit and scaling id, value of one bit, unit. Ids from 80 up are signed.
_TABLE = """
01 1 | 02 0.1 | 03 0.01 | 04 0.001 | 05 3.05e-5 | 06 3.05e-4 | 07 0.25 /min | 08 0.01 km/h
09 1 km/h | 0A 0.122 mV | 0B 0.001 V | 0C 0.01 V | 0D 0.00390625 mA | 0E 0.001 A | 0F 0.01 A
10 1 ms | 11 100 ms | 12 1 s | 13 1 mΩ | 14 1 Ω | 15 1 kΩ | 16 0.1 °C | 17 0.01 kPa
18 0.0117 kPa | 19 0.079 kPa | 1A 1 kPa | 1B 10 kPa | 1C 0.01 ° | 1D 0.5 ° | 1E 3.05e-5 λ
1F 0.05 A/F | 20 0.0039062 | 21 1 mHz | 22 1 Hz | 23 1 kHz | 24 1 counts | 25 1 km
26 0.1 mV/ms | 27 0.01 g/s | 28 1 g/s | 29 0.25 Pa/s | 2A 0.001 kg/h | 2B 1 switches
2C 0.01 g/cylinder | 2D 0.01 mg/stroke | 2E 1 | 2F 0.01 % | 30 0.001526 % | 31 0.001 l
32 3.05e-5 inch | 33 0.00024414 | 34 1 min | 35 10 ms | 36 0.01 g | 37 0.1 g | 38 1 g | 39 0.01 %
3A 0.001 g | 3B 0.0001 g | 3C 0.1 µs | 3D 0.01 mA | 3E 6.1035e-5 mm² | 3F 0.01 l | 40 1 ppm
41 0.01 µA | 81 1 | 82 0.1 | 83 0.01 | 84 0.001 | 85 3.05e-5 | 86 3.05e-4 | 87 1 ppm
8A 0.122 mV | 8B 0.001 V | 8C 0.01 V | 8D 0.00390625 mA | 8E 0.001 A | 90 1 ms | 96 0.1 °C
99 0.1 kPa | 9C 0.01 ° | 9D 0.5 ° | A8 1 g/s | A9 0.25 Pa/s | AD 0.01 mg/stroke
AE 0.1 mg/stroke | AF 0.01 % | B0 0.003052 % | B1 2 mV/s | FC 0.01 kPa | FD 0.001 kPa | FE 0.25 Pa
"""
_SCALINGS = {
    int(words[0], 16): (float(words[1]), "".join(words[2:]))
    for words in (entry.split() for entry in _TABLE.strip().replace("\n", "|").split("|"))
}
_OFFSETS = {0x16: -40.0, 0x39: -327.68}


def can_record(record: bytes) -> MonitorTest:
    """Nine bytes: monitor, test, scaling, value, minimum, maximum."""
    mid, tid, scaling = record[:3]
    raw = [int.from_bytes(record[i : i + 2], signed=scaling >= 0x80) for i in (3, 5, 7)]
    step, unit = _SCALINGS.get(scaling, (1.0, f"raw (scaling {scaling:02X})"))
    value, low, high = (round(n * step + _OFFSETS.get(scaling, 0), 8) for n in raw)
    result = "not run" if not any(raw) else "pass" if raw[1] <= raw[0] <= raw[2] else "fail"
    name = next((name for first, last, name in _MONITORS if first <= mid <= last), "Monitor")
    return MonitorTest(f"{mid:02X}", name, f"{tid:02X}", value, low, high, unit, result)


def legacy_record(tid: int, record: bytes) -> MonitorTest:
    """Five bytes: component, value, one limit. Only the manufacturer knows the scaling."""
    value, limit = int.from_bytes(record[1:3]), int.from_bytes(record[3:5])
    low, high = (limit, None) if record[0] & 0x80 else (None, limit)
    passed = value >= limit if high is None else value <= limit
    result = "not run" if not (value or limit) else "pass" if passed else "fail"
    component = f"{record[0] & 0x7F:02X}"
    return MonitorTest(component, "Component", f"{tid:02X}", value, low, high, "raw", result)
