"""SAE J1939-73 diagnostic messages. Everything is little-endian."""

import struct
from dataclasses import dataclass
from fractions import Fraction

from can_interface.protocols import items, pids
from can_interface.protocols.items import Answers, EcuState, Item, Malformed, chunks, text
from can_interface.readout import Counters, Dtcs, Ecu, Iupr, Readiness

GROUP = items.PARAMETER_GROUP
DM1, DM5, DM6, DM12 = (Item(GROUP, pgn) for pgn in (65226, 65230, 65231, 65236))
DM19, DM20, DM21 = (Item(GROUP, pgn) for pgn in (54016, 49664, 49408))
DM23, DM28 = Item(GROUP, 64949), Item(GROUP, 64896)
VIN, FINE_DISTANCE, DISTANCE = (Item(GROUP, pgn) for pgn in (65260, 65217, 65248))

CODE_LISTS = (DM12, DM23, DM6, DM28, DM1)
BROADCAST = (DM1, FINE_DISTANCE, DISTANCE)  # sent again and again without a request
PGNS = frozenset(i.number for i in (*CODE_LISTS, *BROADCAST, DM5, DM19, DM20, DM21, VIN))

_COMPLIANCE = {
    **{code: name for code, name in pids.OBD_STANDARDS.items() if code <= 21},
    14: "Euro IV",
    15: "Euro V",
    16: "EEV",
    23: "HD EOBD",
    26: "Euro VI",
}
_MONITORS = (
    *("catalyst", "heated_catalyst", "evap", "secondary_air", "air_conditioning"),
    *("exhaust_gas_sensor", "exhaust_gas_sensor_heater", "egr_vvt", "cold_start_aid"),
    *("boost_pressure", "pm_filter", "nox_aftertreatment", "nmhc_catalyst"),
)
NACK = 0x11  # as a negative response code
_LARGEST_U16, _LARGEST_U32 = 0xFAFF, 0xFAFFFFFF  # above them: "error" and "not available"


@dataclass(frozen=True)
class CodeList:
    mil_on: bool | None
    codes: list[str]


def item_of(pgn: int) -> Item:
    """The VIN is the same item on every protocol."""
    return items.VIN if pgn == VIN.number else Item(GROUP, pgn)


def spell(code: bytes) -> str:
    """SPN and FMI from their three packed bytes."""
    return f"SPN{code[0] | code[1] << 8 | code[2] >> 5 << 16}-FMI{code[2] & 0x1F}"


def is_obd(dm5: bytes) -> bool:
    return dm5[2] not in (0, 5, 0xFF)


def decode(pgn: int, data: bytes) -> Answers:
    item = item_of(pgn)
    if item == items.VIN:
        return {item: text(data.partition(b"*")[0])}
    if item in CODE_LISTS:
        return {item: _code_list(item, data)}
    if item == DM20:
        return {item: _ratios(data)}
    if item == DM19:
        if not data or len(data) % 20:
            raise Malformed(item, f"{len(data)} bytes are no whole number of calibrations")
        return {item: [(text(c[4:]), c[3::-1].hex().upper()) for c in chunks(data, 20)]}
    if len(data) < 8:
        raise Malformed(item, "the answer is too short")
    return {item: data}


def _code_list(item: Item, data: bytes) -> CodeList:
    records = chunks(data[2:], 4)
    if len(data) < 6 or (len(records[-1]) < 4 and set(records[-1]) - {0x00, 0xFF}):
        raise Malformed(item, "the answer is no whole number of fault codes")
    real = [r for r in records if len(r) == 4 and r[:2] + bytes([r[2] >> 5]) not in _NO_CODE]
    # With this bit set the SPN is packed in one of three older ways, and nothing says which.
    codes = [
        f"J1939-{r[:3].hex().upper()}" if r[3] & 0x80 and r[3] != 0xFF else spell(r) for r in real
    ]
    return CodeList({0: False, 1: True}.get(data[0] >> 6), list(dict.fromkeys(codes)))


_NO_CODE = (b"\0\0\0", b"\xff\xff\x07")


def _ratios(data: bytes) -> Iupr:
    records = chunks(data[4:], 7)
    if len(data) < 4 or (len(data) % 7 != 4 and set(records[-1]) != {0xFF}):
        raise Malformed(DM20, f"{len(data)} bytes are no whole number of ratios")
    ignition, general = struct.unpack_from("<HH", data)  # the other way round from J1979
    found: dict[str, list[Counters]] = {}
    for record in (r for r in records if len(r) == 7):
        spn = int.from_bytes(record[:3], "little") & 0x7FFFF
        pair = struct.unpack_from("<HH", record, 3)
        if spn not in (0, 0x7FFFF) and 0xFFFF not in pair:  # all ones: not supported
            found.setdefault(f"spn_{spn}", []).append(Counters(*pair))
    monitors = {name: min(pairs, key=_lowest_first) for name, pairs in found.items()}
    return Iupr(
        None if general == 0xFFFF else general, None if ignition == 0xFFFF else ignition, monitors
    )


def _lowest_first(pair: Counters) -> tuple[bool, Fraction, int]:
    ratio = Fraction(pair.numerator, pair.denominator or 1)
    return not pair.denominator, ratio, -pair.denominator


def _odometer(state: EcuState) -> float | None:
    for item, start, per_km in ((FINE_DISTANCE, 0, 200), (DISTANCE, 4, 8)):
        if item in state.values:
            count = int.from_bytes(state.values[item][start : start + 4], "little")
            if count <= _LARGEST_U32:
                return count / per_km
    return None


def _readiness(dm5: bytes) -> Readiness:
    supported, incomplete = struct.unpack_from("<HH", dm5, 4)
    states = pids.monitor_states(pids.CONTINUOUS, dm5[3], dm5[3] >> 4)
    return Readiness(None, states | pids.monitor_states(_MONITORS, supported, incomplete))


def _withheld(state: EcuState, lists: tuple[Item, ...]) -> list[Item]:
    """The lists that the ECU may have, but did not give. Many tools never ask for DM23."""
    return [
        item
        for item in lists
        if item not in state.values
        and state.refused.get(item) != NACK
        and (item != DM23 or item in state.damaged or item in state.refused)
    ]


def summarise(state: EcuState) -> Ecu:
    get = state.values.get

    def codes(*lists: Item) -> list[str] | None:
        given = [state.values[item].codes for item in lists if item in state.values]
        found = list(dict.fromkeys(code for part in given for code in part))
        # Half of an answer cannot say "none".
        return found if found or (given and not _withheld(state, lists)) else None

    lamps = (state.values[item].mil_on for item in (DM12, DM1, *CODE_LISTS) if get(item))
    dm5, calibrations = get(DM5), get(DM19)
    since = [
        n if n <= _LARGEST_U16 else None for n in struct.unpack_from("<4H", get(DM21, b"\xff" * 8))
    ]
    return Ecu(
        address=state.address,
        vin=get(items.VIN) or None,
        calibration_ids=calibrations and [name for name, _ in calibrations],
        cvns=calibrations and [cvn for _, cvn in calibrations],
        mil_on=next((lamp for lamp in lamps if lamp is not None), None),
        dtcs=Dtcs(codes(DM12, DM23), codes(DM6), codes(DM28), codes(DM1)),
        iupr=get(DM20),
        readiness=_readiness(dm5) if dm5 and is_obd(dm5) else None,
        obd_standard=_COMPLIANCE.get(dm5[2], f"code {dm5[2]}") if dm5 and dm5[2] != 0xFF else None,
        odometer_km=_odometer(state),
        distance_with_mil_km=since[0],
        distance_since_clear_km=since[1],
        minutes_with_mil=since[2],
        minutes_since_clear=since[3],
    )
