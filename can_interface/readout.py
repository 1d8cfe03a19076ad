"""What a vehicle said. None is "not obtained"; an empty list is the ECU's "none"."""

import re
from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Counters:
    numerator: int
    denominator: int


@dataclass(frozen=True)
class Iupr:
    general_denominator: int | None
    ignition_cycles: int | None
    monitors: dict[str, Counters]


@dataclass(frozen=True)
class Dtcs:
    confirmed: list[str] | None = None
    pending: list[str] | None = None
    permanent: list[str] | None = None
    active: list[str] | None = None


@dataclass(frozen=True)
class Readiness:
    ignition: str | None  # "spark" or "compression"
    monitors: dict[str, str]  # the supported ones: "complete" or "incomplete"


@dataclass(frozen=True)
class Measurement:
    pid: str
    name: str
    value: float | str
    unit: str


@dataclass(frozen=True)
class FreezeFrame:
    dtc: str | None
    values: list[Measurement]


@dataclass(frozen=True)
class MonitorTest:
    mid: str
    monitor: str
    tid: str
    value: float
    minimum: float | None
    maximum: float | None
    unit: str
    result: str  # "pass", "fail" or "not run"


@dataclass(frozen=True)
class Ecu:
    address: str | None
    name: str | None = None
    vin: str | None = None
    calibration_ids: list[str] | None = None
    cvns: list[str] | None = None
    approval_number: str | None = None
    mil_on: bool | None = None
    dtc_count: int | None = None
    dtcs: Dtcs = field(default_factory=Dtcs)
    iupr: Iupr | None = None
    iupr_lost: bool = False  # the ECU has counters, but they did not arrive whole
    code_ratios: dict[str, Counters] | None = None
    readiness: Readiness | None = None
    readiness_this_cycle: Readiness | None = None
    readiness_raw: str | None = None  # F501 in hex; its layout is not public
    obd_standard: str | None = None
    fuel: str | None = None
    odometer_km: float | None = None
    distance_with_mil_km: int | None = None
    distance_since_clear_km: int | None = None
    minutes_with_mil: int | None = None
    minutes_since_clear: int | None = None
    warm_ups_since_clear: int | None = None
    freeze_frame: FreezeFrame | None = None
    monitor_tests: list[MonitorTest] | None = None
    measurements: list[Measurement] = field(default_factory=list)
    supported_pids: list[int] | None = None
    supported_infotypes: list[int] | None = None
    unsupported: list[str] = field(default_factory=list)  # what the ECU said it does not have

    @property
    def label(self) -> str:
        return " ".join(filter(None, [self.address, self.name])) or "ECU"


@dataclass(frozen=True)
class Readout:
    vin: str | None
    complete: bool
    warnings: list[str]
    ecus: list[Ecu]
    protocol: str | None = None
    bitrate: int | None = None
    simulated: bool = False
    several_vehicles: bool = False
    skipped_lines: int = 0

    @property
    def odometer_km(self) -> float | None:
        return next((ecu.odometer_km for ecu in self.ecus if ecu.odometer_km is not None), None)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def is_standard_vin(text: str) -> bool:
    """ISO 3779. The check digit is not tested: only some markets demand one."""
    return re.fullmatch("[A-HJ-NPR-Z0-9]{17}", text) is not None and len(set(text)) > 1


def identifies_vehicle(text: str) -> bool:
    """A VIN or a chassis number, unlike the fillers and part names that some ECUs send."""
    return (
        re.fullmatch("[A-Z0-9-]{6,17}", text) is not None
        and len(set(text)) > 2
        and any(character.isdigit() for character in text)
    )
