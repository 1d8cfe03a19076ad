"""What the lots of one period show when their readings and tests are laid side by side."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from can_interface.readout import Readout
from core.errors import InvalidInput
from core.rules.finding import Finding
from core.store.base import get
from core.store.families import VehicleType
from core.store.vehicles import Reading
from core.workflows import emissions, readings
from core.workflows.lots import LotView, MemberView
from core.workflows.tailpipe import SampleView, Tested
from core.workflows.workspace import Workspace

# A lamp that was read further from the test than this says nothing about it.
MIL_DAYS = 7
# The monitors of what removes NOx, the most direct first.
_NOX_MONITORS = ("nox_catalyst", "nox_adsorber", "catalyst_bank1", "catalyst_bank2", "egr_vvt")


@dataclass(frozen=True)
class Lead:
    """The `of_` numbers count only vehicles from which codes, or calibrations, were obtained."""

    kind: str  # code or calibration
    name: str
    vehicles: list[str]  # the failing vehicles and outlying emitters that have it
    of_suspects: int
    others: int
    of_others: int


@dataclass(frozen=True)
class NoxPoint:
    name: str
    test_id: UUID
    monitor: str
    ratio: float
    counts: bool
    minimum: float
    nox: float  # mg/km, as measured
    limit: float | None


@dataclass(frozen=True)
class Silent:
    name: str
    test_id: UUID
    above: dict[str, tuple[float, float]]  # by pollutant: the result and its OBD threshold
    mil: str  # off or unknown


@dataclass(frozen=True)
class Coverage:
    kind: str  # type or country
    name: str
    iupr: int  # vehicles
    tailpipe: int


def _sampled(iupr: Sequence[LotView]) -> list[MemberView]:
    return [member for lot in iupr for member in lot.members if not member.excluded]


def _tested(samples: Sequence[SampleView]) -> list[Tested]:
    return [vehicle for sample in samples for vehicle in sample.vehicles if not vehicle.excluded]


def _at_test(session: Session, vehicle: Tested, iupr: Sequence[LotView]) -> list[Readout]:
    """Its readings from the days around the test. An undated log has the day of its lot entry."""
    key = vehicle.member.record.vehicle_id
    day = vehicle.test.tested_on or vehicle.member.record.read_on
    entered = {m.record.readout_id: m.record.read_on for m in _sampled(iupr)}
    query = select(Reading.id, Reading.read_at, Reading.dated, Reading.decoded, Reading.simulated)
    found = []
    for row in session.execute(query.where(Reading.vehicle_id == key)):
        read_on = row.read_at.astimezone().date() if row.dated else entered.get(row.id)
        usable = row.id in entered or not row.simulated
        if usable and read_on and abs((read_on - day).days) <= MIL_DAYS:
            found.append(readings.readout_of(row.decoded))
    return found


def _marks(readouts: Sequence[Readout], kind: str) -> set[str] | None:
    ecus = [ecu for readout in readouts for ecu in readout.ecus]
    lists = [ecu.calibration_ids for ecu in ecus]
    if kind == "code":
        lists = [codes for ecu in ecus for codes in vars(ecu.dtcs).values()]
    obtained = [names for names in lists if names is not None]
    return {name for names in obtained for name in names} if obtained else None


def leads(session: Session, iupr: Sequence[LotView], samples: Sequence[SampleView]) -> list[Lead]:
    """What two or more suspects share; first what sets them apart most from the others."""
    suspects = {
        point["id"]
        for lot in iupr
        for monitor in lot.finding.values["monitors"].values()
        for point in monitor["points"]
        if point["counts"] and point["ratio"] < monitor["test_value"]
    }
    suspects.update(n for s in samples for n in s.finding.values.get("outlying_emitters", []))
    read = {member.name: [member.readout] for member in _sampled(iupr) if member.readout}
    for vehicle in _tested(samples):
        read.setdefault(vehicle.member.name, []).extend(_at_test(session, vehicle, iupr))
    found = []
    for kind in ("code", "calibration"):
        marks = {name: m for name, own in read.items() if (m := _marks(own, kind)) is not None}
        inside, outside = sorted(marks.keys() & suspects), marks.keys() - suspects
        for mark in sorted({mark for name in inside for mark in marks[name]}):
            having = [name for name in inside if mark in marks[name]]
            others = sum(mark in marks[name] for name in outside)
            if len(having) > 1:
                found.append(Lead(kind, mark, having, len(inside), others, len(outside)))
    return sorted(
        found, key=lambda x: x.others / (x.of_others or 1) - len(x.vehicles) / x.of_suspects
    )


def nox_points(iupr: Sequence[LotView], samples: Sequence[SampleView]) -> list[NoxPoint]:
    """For the vehicles that are in both kinds of lot."""
    related: dict[str, tuple[str, float, bool, float]] = {}
    for name in _NOX_MONITORS:
        for lot in iupr:
            monitor = lot.finding.values["monitors"].get(name, {})
            for p in monitor.get("points", []):
                related.setdefault(p["id"], (name, p["ratio"], p["counts"], monitor["minimum"]))
    limits = {v["id"]: v["limits"].get("nox") for s in samples for v in s.case.inputs["vehicles"]}
    return [
        NoxPoint(name, v.test.id, *related[name], v.test.results["nox"], limits[name])
        for v in _tested(samples)
        if (name := v.member.name) in related and "nox" in v.test.results
    ]


def silent(
    workspace: Workspace, session: Session, iupr: Sequence[LotView], samples: Sequence[SampleView]
) -> tuple[list[Silent], list[str], list[Finding]]:
    """Also the vehicles without known thresholds, and the findings that gave the thresholds."""
    found, unknown, sources = [], [], []
    for vehicle in _tested(samples):
        name, test = vehicle.member.name, vehicle.test
        vehicle_type = get(session, VehicleType, vehicle.member.record.type_id)
        try:
            source = emissions.limits_for(workspace, vehicle_type, "OBD", test.tested_on)
        except InvalidInput:
            source = None
        if source is None or source.outcome != "computed":
            unknown.append(name)
            continue
        sources.append(source)
        above = {
            pollutant: (test.results[pollutant], threshold)
            for pollutant, threshold in source.values["limits"].items()
            if test.results.get(pollutant, 0) > threshold
        }
        if above:
            own = _at_test(session, vehicle, iupr)
            # A reading that broke off may have missed the ECU that lights the lamp.
            lamps = {e.mil_on for r in own for e in r.ecus if e.mil_on or r.complete}
            if True not in lamps:
                found.append(Silent(name, test.id, above, "off" if False in lamps else "unknown"))
    return found, unknown, sources


def coverage(
    types: Sequence[str], iupr: Sequence[LotView], samples: Sequence[SampleView]
) -> list[Coverage]:
    groups = (_sampled(iupr), [vehicle.member for vehicle in _tested(samples)])
    read, tested = (Counter(m.type_name for m in group) for group in groups)
    found = [Coverage("type", name, read[name], tested[name]) for name in types]
    countries = {m.record.country.casefold(): m.record.country for g in groups for m in g}
    read, tested = (Counter(m.record.country.casefold() for m in group) for group in groups)
    return found + [
        Coverage("country", name or "Not recorded", read[key], tested[key])
        for key, name in sorted(countries.items())
    ]
