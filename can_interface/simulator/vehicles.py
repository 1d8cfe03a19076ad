"""Invented vehicles, described by the bytes that their ECUs answer with."""

import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

from can_interface.protocols import items, iupr
from can_interface.protocols.items import Item
from can_interface.simulator.ecu import SimulatedEcu
from can_interface.simulator.on_uds import on_uds
from can_interface.simulator.truck_ecus import TruckEcu, truck_ecus
from can_interface.simulator.wire import SOUND, Wire

Ratios = dict[str, tuple[int, int]]


@dataclass(frozen=True)
class Vehicle:
    vin: str
    ecus: tuple[SimulatedEcu, ...]
    label: str = ""
    extended: bool = False
    bitrate: int = 500_000
    delay_s: float = 0.012  # from a request to the first frame of its answer
    frame_gap_s: float = 0.00025  # between one ECU's frames
    wire: Wire = SOUND
    truck_ecus: tuple[TruckEcu, ...] = ()  # those that speak J1939


@dataclass(frozen=True)
class _Engine:
    """What sets a petrol engine apart from a diesel."""

    fuel: int
    readiness: str  # bytes B to D of PID 01
    infotype: Item
    monitors: tuple[str, ...]
    standard_pairs: int
    usual_ratios: dict[str, float]
    tests: dict[int, str]  # by MID: test id, scaling id, value, minimum, maximum

    def __call__(
        self,
        vin: str,
        *,
        ratios: Ratios | None = None,
        general: int = 400,
        ignitions: int = 1200,
        odometer_km: float = 42_000,
        confirmed: Sequence[str] = (),
        pending: Sequence[str] = (),
        calibration: str | None = None,
        extended: bool = False,
        bitrate: int = 500_000,
    ) -> Vehicle:
        """A vehicle with this engine and a gearbox. `ratios` overrides single monitors."""
        calibration = calibration or ("SIMULATED-P1" if self is petrol else "SIMULATED-D1")
        status = bytes([len(confirmed) | (0x80 if confirmed else 0)])
        since_clear_km = min(int(odometer_km), 0xFFFF)
        engine = {
            **_identity("ECM", "EngineControl", calibration),
            **_codes(confirmed, pending),
            items.VIN: b"\1" + vin.encode().ljust(17),
            items.APPROVAL_NUMBER: b"\1" + b"SIMULATED-0001".rjust(17, b"\0"),
            self.infotype: self._counters(ratios or {}, general, ignitions),
            items.STATUS: status + bytes.fromhex(self.readiness),
            items.PERMANENT: _code_list(confirmed),
            Item(0x01, 0x1C): b"\6",  # EOBD
            Item(0x01, 0x21): (37 if confirmed else 0).to_bytes(2),
            Item(0x01, 0x30): bytes([min(general, 0xFF)]),
            Item(0x01, 0x31): since_clear_km.to_bytes(2),
            Item(0x01, 0x41): b"\0" + bytes.fromhex(self.readiness),
            Item(0x01, 0x4D): (52 if confirmed else 0).to_bytes(2),
            Item(0x01, 0x4E): min(since_clear_km * 4 // 3, 0xFFFF).to_bytes(2),
            Item(0x01, 0x51): bytes([self.fuel]),
            Item(0x01, 0xA6): round(odometer_km * 10).to_bytes(4),
            **{Item(0x06, mid): bytes.fromhex(record) for mid, record in self.tests.items()},
        }
        gearbox = {
            **_identity("TCM", "TransmisCtrl", "SIMULATED-T1"),
            **_codes((), ()),
            items.STATUS: bytes.fromhex("00 04 00 00"),
            Item(0x01, 0x1C): b"\6",
        }
        ecus = (SimulatedEcu(engine), SimulatedEcu(gearbox))
        return Vehicle(vin, ecus, f"Simulated vehicle {vin}", extended, bitrate)

    def _counters(self, ratios: Ratios, general: int, ignitions: int) -> bytes:
        usual = {name: (round(r * general), general) for name, r in self.usual_ratios.items()}
        pairs = usual | ratios
        if unknown := set(pairs) - set(self.monitors):
            raise ValueError(f"This engine has no monitor {', '.join(sorted(unknown))}.")
        short = self.monitors[: self.standard_pairs]
        names = short if set(pairs) <= set(short) else self.monitors
        counters = [general, ignitions, *(n for name in names for n in pairs.get(name, (0, 0)))]
        return struct.pack(f">B{len(counters)}H", len(counters), *counters)


def _identity(acronym: str, name: str, calibration: str) -> dict[Item, bytes]:
    if not calibration.startswith("SIMULATED") or len(calibration) > 16:
        raise ValueError(f"{calibration!r} must start with SIMULATED and fit 16 characters.")
    return {
        items.ECU_NAME: b"\1" + f"{acronym:\0<4}-{name:\0<15}".encode(),
        items.CALIBRATION_IDS: b"\1" + calibration.encode().ljust(16, b"\0"),
        items.CVNS: b"\1" + zlib.crc32(calibration.encode()).to_bytes(4),
    }


def _code(code: str) -> bytes:
    return ("PCBU".index(code[0]) << 14 | int(code[1:], 16)).to_bytes(2)


def _code_list(codes: Sequence[str]) -> bytes:
    return bytes([len(codes)]) + b"".join(map(_code, codes))


def _codes(confirmed: Sequence[str], pending: Sequence[str]) -> dict[Item, bytes]:
    data = {items.CONFIRMED: _code_list(confirmed), items.PENDING: _code_list(pending)}
    if codes := [*confirmed, *pending]:
        data[items.FREEZE_FRAME_DTC] = _code(codes[0])
        # 40 % load, 88 °C, 2200 /min, 74 km/h
        frame = {0x04: "66", 0x05: "80", 0x0C: "2260", 0x0D: "4A"}
        data |= {Item(0x02, pid): bytes.fromhex(value) for pid, value in frame.items()}
    return data


petrol = _Engine(
    fuel=1,
    readiness="07 E5 00",
    infotype=items.IUPR_SPARK,
    monitors=iupr.SPARK_MONITORS,
    standard_pairs=9,
    usual_ratios={
        "catalyst_bank1": 0.82,
        "oxygen_sensor_bank1": 0.88,
        "egr_vvt": 0.95,
        "evap": 0.74,
        "secondary_oxygen_sensor_bank1": 0.79,
    },
    tests={0x01: "05 10 0041 0000 0078", 0x21: "80 04 00B4 0000 02BC"},
)
diesel = _Engine(
    fuel=4,
    readiness="0F EB 00",
    infotype=items.IUPR_COMPRESSION,
    monitors=iupr.COMPRESSION_MONITORS,
    standard_pairs=7,
    usual_ratios={
        "nmhc_catalyst": 0.71,
        "nox_catalyst": 0.68,
        "pm_filter": 0.77,
        "exhaust_gas_sensor": 0.86,
        "egr_vvt": 0.94,
        "boost_pressure": 0.9,
    },
    tests={0x31: "80 2F 0320 0000 07D0", 0xB0: "81 17 01C2 0064 0FA0"},
)


def van(
    vin: str,
    *,
    ratios: Ratios | None = None,
    odometer_km: float = 64_000,
    confirmed: Sequence[str] = (),
    pending: Sequence[str] = (),
) -> Vehicle:
    """A diesel that speaks only OBDonUDS, on 29 bits, and does not answer F810."""
    car = diesel(vin, ratios=ratios, odometer_km=odometer_km, confirmed=confirmed, pending=pending)
    engine, gearbox = car.ecus
    by_code = {_code("P20EE") + b"\0": (272, 400), _code("P2002") + b"\0": (308, 400)}
    return replace(car, ecus=(on_uds(engine, by_code), on_uds(gearbox, {})), extended=True)


def truck(
    vin: str,
    *,
    ratios: Ratios | None = None,
    odometer_km: float = 180_000,
    confirmed: Sequence[str] = (),
    bitrate: int = 250_000,
) -> Vehicle:
    """Speaks only J1939. Monitors are named like spn_4792, and codes like SPN3226-FMI2."""
    ecus = truck_ecus(vin, ratios or {}, odometer_km, confirmed)
    return Vehicle(vin, (), f"Simulated vehicle {vin}", True, bitrate, truck_ecus=ecus)


def _labelled(label: str, vehicle: Vehicle) -> Vehicle:
    return replace(vehicle, label=f"Simulated {label}")


CATALOGUE: dict[str, Vehicle] = {
    "petrol": _labelled("petrol car", petrol("ZZSAVELA1P0000101")),
    "petrol-2": _labelled(
        "petrol car with a catalyst fault",
        petrol(
            "ZZSAVELA1P0000102",
            general=520,
            ignitions=1610,
            odometer_km=58_300,
            confirmed=["P0420"],
            extended=True,
        ),
    ),
    "petrol-estate": _labelled(
        "petrol estate",
        petrol(
            "ZZSAVELA2P0000103", general=360, ignitions=990, odometer_km=36_900, bitrate=250_000
        ),
    ),
    "petrol-young": _labelled(
        "petrol car, nearly new",
        petrol("ZZSAVELA1P0000104", general=60, ignitions=190, odometer_km=6_000),
    ),
    "diesel": _labelled(
        "diesel car with a low NOx ratio",
        diesel(
            "ZZSKESTR1D0000201",
            ratios={"nox_catalyst": (26, 400)},
            pending=["P20EE"],
            extended=True,
        ),
    ),
    "uds-van": _labelled("van with OBDonUDS", van("ZZSTARNA1D0000401")),
    "truck": _labelled("truck with J1939", truck("ZZSHALDN1T0000301")),
}
