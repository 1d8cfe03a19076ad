"""Generates a workspace ten times the size of a large authority's, and one a tenth of that.

python -m benchmarks.large_workspace FOLDER
"""

import os
import sys
import time
import zlib
from datetime import date, timedelta
from pathlib import Path
from uuid import UUID, uuid4

from sqlalchemy import select
from sqlalchemy.orm import Session

from can_interface import decoder
from core import __version__
from core.rules.eligibility import CHECKLIST
from core.store.base import natural_id, now
from core.store.families import Lot
from core.store.vehicles import Member, Reading, Vehicle
from core.workflows import decisions, emissions, families, lots, periods
from core.workflows.workspace import Workspace
from tests import office

SIZES = {"tenth": 200, "full": 2000}  # families, each with 50 readouts and 25 emission tests
_LOT, _TOGETHER = 25, 20


def _vin(family: int, car: int) -> str:
    return f"ZZT{family:04}{car % 2}{family * 2 * _LOT + car:09}"


def _plan(workspace: Workspace, session: Session, n: int) -> tuple[list[UUID], list[UUID]]:
    """A family's two types, and a lot in its past period and in its running one."""
    given = families.FamilyInput(name=f"Family {n:04}", manufacturer=f"Maker {n % 40}")
    family = families.put_family(session, given)
    inputs = [office.type_input(f"Type {n}-{t}", vin_prefixes=[_vin(n, t)[:8]]) for t in (0, 1)]
    types = [families.put_type(workspace, session, family, given) for given in inputs]
    starts = [date.today() - timedelta(days=days + n % 300) for days in (700, 100)]
    keys = [periods.add_period(workspace, session, family, day) for day in starts]
    return types, [session.scalars(select(Lot.id).filter_by(period_id=key)).one() for key in keys]


def _car(vin: str, type_id: UUID, lot_id: UUID) -> tuple[Vehicle, Reading, Member]:
    recording = office.recording(vin)
    readout, vehicle = decoder.decode(recording), Vehicle(id=natural_id("vehicle", vin), vin=vin)
    shared = {"author": "Benchmark", "vehicle_id": vehicle.id}
    reading = Reading(
        id=uuid4(),
        read_at=now(),
        source="log",
        simulated=readout.simulated,
        complete=readout.complete,
        app_version=__version__,
        decoded=readout.to_json(),
        fingerprint=uuid4(),
        recording=zlib.compress(recording.text().encode()),
        **shared,
    )
    member = Member(
        lot_id=lot_id,
        type_id=type_id,
        readout_id=reading.id,
        vin_typed=False,
        read_on=date.today(),
        odometer_km=40_000,
        first_registration=date.today() - timedelta(days=700),
        country="Spain",
        plate="",
        checklist=dict.fromkeys(CHECKLIST, True),
        **shared,
    )
    return vehicle, reading, member


def _test(vin: str, type_id: UUID, age: int) -> emissions.TestInput:
    day, results = date.today() - timedelta(days=age), emissions.Values(co=300, nox=age % 70)
    return emissions.TestInput(
        vin=vin, type_id=type_id, purpose="in-service", tested_on=day, results=results
    )


def _add_family(workspace: Workspace, session: Session, n: int) -> None:
    types, lot_ids = _plan(workspace, session, n)
    cars = [_car(_vin(n, c), types[c % 2], lot_ids[c // _LOT]) for c in range(2 * _LOT)]
    vehicles, readings, members = zip(*cars, strict=True)
    # Few readings lack a lot: finding those is harder than finding many.
    for records in (vehicles, readings, members if n % 100 else members[:-1]):
        session.add_all(records)
        session.flush()
    tests = [(uuid4(), _test(_vin(n, c), types[c % 2], n % 700 + c)) for c in range(_LOT)]
    emissions.add_tests(session, tests, None)
    case = lots.view(workspace, session, lot_ids[0]).case
    decisions.record(session, case, decisions.DecisionInput(outcome=case.finding.outcome))


def prepared(folder: Path, size: str) -> str:
    """The workspace's file, generated unless it is there. The folder is Homologa's home too."""
    os.environ["HOMOLOGA_HOME"] = str(folder / "home")
    path, partial = folder / f"{size}.sqlite", folder / f"{size}.partial"
    if not path.exists():
        start = time.perf_counter()
        partial.unlink(missing_ok=True)
        workspace = Workspace.open(str(partial))
        for first in range(0, SIZES[size], _TOGETHER):
            with workspace.write("Generate families") as session:
                for n in range(first, first + _TOGETHER):
                    _add_family(workspace, session, n)
        print(f"{size}: {workspace.counts()} in {time.perf_counter() - start:.0f} s", flush=True)
        workspace.close()
        partial.rename(path)
    return str(path)


if __name__ == "__main__":
    for name in SIZES:
        prepared(Path(sys.argv[1]), name)
