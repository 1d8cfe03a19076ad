"""A manufacturer's table of in-use performance counters, under their SAE J1979 mnemonics."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from can_interface import plausibility
from can_interface.readout import Counters, Ecu, Iupr, Readout
from core.errors import InvalidInput
from core.store import base
from core.store.vehicles import Reading
from core.workflows import readings, vehicles
from core.workflows.imports.cells import Entry, Keys
from core.workflows.imports.model import Options, Preview, Target
from core.workflows.imports.results import VIN
from core.workflows.workspace import Workspace

_MNEMONICS = {
    "catalyst_bank1": "CAT{}1",
    "catalyst_bank2": "CAT{}2",
    "oxygen_sensor_bank1": "O2S{}1",
    "oxygen_sensor_bank2": "O2S{}2",
    "egr_vvt": "EGR{}",
    "secondary_air": "AIR{}",
    "evap": "EVAP{}",
    "secondary_oxygen_sensor_bank1": "SO2S{}1",
    "secondary_oxygen_sensor_bank2": "SO2S{}2",
    "air_fuel_imbalance_bank1": "AFRI{}1",
    "air_fuel_imbalance_bank2": "AFRI{}2",
    "particulate_filter_bank1": "PF{}1",
    "particulate_filter_bank2": "PF{}2",
    "nmhc_catalyst": "HCCAT{}",
    "nox_catalyst": "NCAT{}",
    "nox_adsorber": "NADS{}",
    "pm_filter": "PM{}",
    "exhaust_gas_sensor": "EGS{}",
    "boost_pressure": "BP{}",
    "fuel_system": "FUEL{}",
}
_PAIRS = {name: (form.format("COMP"), form.format("COND")) for name, form in _MNEMONICS.items()}
TARGETS = [
    VIN,
    Target("read_on", "Read on", "date", "date( (read|of reading))?|read(ing|out)? date|datum"),
    Target("OBDCOND", "OBDCOND", "whole", "general denominator"),
    Target("IGNCNTR", "IGNCNTR", "whole", "igncyccntr|ignition (cycles|counter)"),
    *(Target(key, key, "whole") for pair in _PAIRS.values() for key in pair),
]
_Record = tuple[UUID, date | None, Readout]


def _counters(entry: Entry) -> Iupr:
    given = entry.values
    faults = {
        key: f"A counter ends at 65535; this is {value}."
        for key, value in given.items()
        if isinstance(value, int) and value > 0xFFFF
    }
    for pair in _PAIRS.values():
        for one, other in (pair, pair[::-1]):
            if one in given and other not in given:
                faults[one] = f"{one} has no {other} to go with it."
    if "read_on" in given and (fault := readings.impossible_day(given["read_on"])):
        faults["read_on"] = fault
    if faults:
        raise InvalidInput(faults)
    pairs = {name: Counters(given[n], given[d]) for name, (n, d) in _PAIRS.items() if n in given}
    return Iupr(given.get("OBDCOND"), given.get("IGNCNTR"), pairs)


def check(
    workspace: Workspace | None, entries: Iterable[Entry], options: Options, view: Preview
) -> list[_Record]:
    keys, records = Keys("imported counters"), []
    for entry in entries:
        try:
            iupr = _counters(entry)
            if not iupr.monitors:
                view.skipped += 1
                continue
            vin = vehicles.typed_vin(entry.values.get("vin", ""))
        except InvalidInput as error:
            for name, why in error.problems.items():
                view.fault(entry.row, name, why)
            continue
        if not (day := entry.values.get("read_on")):
            view.note("Rows without a date are stored as undated readings.")
        ecus = [Ecu(None, iupr=iupr)]
        counts = {key: value for key, value in entry.values.items() if isinstance(value, int)}
        key = keys.of(vin, day, sorted(counts.items()))
        records.append((key, day, Readout(vin, True, plausibility.check(ecus), ecus)))
        view.rows.append({"vin": vin, "date": day and day.isoformat()} | counts)
    return records


def add(workspace: Workspace, session: Session, batch: Sequence[_Record], origin: str) -> int:
    keys = [key for key, _, _ in batch]
    known = set(session.scalars(select(Reading.fingerprint).where(Reading.fingerprint.in_(keys))))
    for key, day, readout in batch:
        if key in known:
            continue
        noon = datetime.combine(day, time(12)).astimezone() if day else base.now()
        readings.add_readout(
            session,
            readout,
            fingerprint=key,
            read_at=min(noon, base.now()),
            dated=day is not None,
            source="typed",
            origin=origin,
        )
    return len(batch) - len(known)
