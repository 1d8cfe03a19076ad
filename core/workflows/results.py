"""One emission test with its limits, history, files and calculations."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from core import files
from core.errors import CannotDo, InvalidInput
from core.rules.finding import Finding, Reason
from core.store.base import add, get
from core.store.emissions import Attachment, Calculation, EmissionTest
from core.store.families import Family, VehicleType
from core.workflows import emissions
from core.workflows.workspace import Workspace

MOST_ATTACHMENT_MB = 25


@dataclass(frozen=True)
class ResultView:
    record: EmissionTest
    values: dict[str, Any]  # as it would be entered
    type_name: str | None
    finding: Finding | None  # None without a type under R83, as no limit is known then
    earlier: list[EmissionTest]  # the versions that it supersedes, newest first
    attachments: list[tuple[UUID, str]]
    calculations: list[Calculation]


def specification(
    vehicle_type: VehicleType, on: date | None, fuels: Collection[str | None]
) -> dict[str, Any]:
    """The type as it was tested. Table A limits no particles on gas, whatever the injection."""
    given = emissions.specification(vehicle_type, on)
    used = {fuel or vehicle_type.reference_fuel for fuel in fuels or [None]}
    on_gas = vehicle_type.engine == "PI" and used <= {"LPG", "NG"}
    return given | {"direct_injection": False} if on_gas else given


def limits_of(workspace: Workspace, vehicle_type: VehicleType, test: EmissionTest) -> Finding:
    given = specification(vehicle_type, test.tested_on, [test.fuel])
    try:
        return workspace.apply("limits", given | {"test": test.test})
    except InvalidInput as error:
        text = f"The type's limits cannot be chosen. {error}"
        return Finding("limits", "incomplete", {}, [Reason("R83 5.3.1.4", text)])


def judge(workspace: Workspace, session: Session, test: EmissionTest) -> Finding | None:
    vehicle_type = session.get(VehicleType, test.type_id) if test.type_id else None
    if not vehicle_type or get(session, Family, vehicle_type.family_id).regulation != "R83":
        return None
    limits = limits_of(workspace, vehicle_type, test)
    if not limits.values:
        return limits
    clause = limits.reasons[0].clause
    if test.test in ("III", "OBD"):  # an OBD test exceeds the thresholds on purpose
        said = f"The tester recorded this test as {'passed' if test.passed else 'failed'}."
        finding = _against_limits(workspace, test, vehicle_type, limits)
        outcome = "pass" if test.passed else "fail"
        return replace(finding, outcome=outcome, reasons=[Reason(clause, said)])
    if limits.outcome != "computed":
        return limits
    bars = _against_limits(workspace, test, vehicle_type, limits)
    if test.test not in ("II", "V"):
        return bars
    whole = _with_conditions(workspace, test, vehicle_type)
    return replace(whole, values=whole.values | bars.values).resting_on(bars)


def _with_conditions(
    workspace: Workspace, test: EmissionTest, vehicle_type: VehicleType
) -> Finding:
    """Types II and V demand more than results within limits. What is not recorded counts as 0."""
    given = dict(test.results)
    if test.test == "II":
        given["lambda_high_idle"] = given.get("lambda_high_idle") or None
        return workspace.apply(
            "type2", given | {"high_idle_speed": int(given.get("high_idle_speed", 0))}
        )
    run = {"distance_km": given.pop("distance_km", 0), "end": given or None}
    return workspace.apply("type5", specification(vehicle_type, test.tested_on, [test.fuel]) | run)


def _against_limits(
    workspace: Workspace, test: EmissionTest, vehicle_type: VehicleType, limits: Finding
) -> Finding:
    inputs = {
        "results": test.results,
        "limits": limits.values["limits"],
        "clause": limits.reasons[0].clause,
        "strictly_below": test.test == "IV",
    }
    if test.test == "I":
        inputs |= {"ki": vehicle_type.ki, "in_service": test.purpose == "in-service"}
        if test.purpose != "in-service":
            assigned = limits.values.get("deterioration_factors", {})
            inputs["deterioration_factors"] = assigned | vehicle_type.deterioration_factors
    return workspace.apply("result-check", inputs).resting_on(limits)


def load(workspace: Workspace, test_id: UUID) -> ResultView:
    with workspace.read() as session:
        versions = [test := emissions.latest(session, test_id)]
        while earlier := versions[-1].supersedes_id:
            versions.append(get(session, EmissionTest, earlier))
        keys = [version.id for version in versions]
        attached = select(Attachment.id, Attachment.name).where(Attachment.test_id.in_(keys))
        calculated = select(Calculation).where(Calculation.test_id.in_(keys))
        return ResultView(
            test,
            emissions.values_of(session, test),
            get(session, VehicleType, test.type_id).name if test.type_id else None,
            judge(workspace, session, test),
            versions[1:],
            [
                (key, name)
                for key, name in session.execute(attached.order_by(Attachment.created_at))
            ],
            list(session.scalars(calculated.order_by(Calculation.created_at))),
        )


def attach(workspace: Workspace, test_id: UUID, path: Path) -> UUID:
    try:
        if path.stat().st_size > MOST_ATTACHMENT_MB * 1024**2:
            raise CannotDo(f"{path.name} is larger than {MOST_ATTACHMENT_MB} MB.")
        content = path.read_bytes()
    except OSError as error:
        raise CannotDo(f"Cannot read {path}: {error.strerror}.") from error
    with workspace.write("Attach a file") as session:
        return add(session, Attachment(test_id=test_id, name=path.name, content=content)).id


def save_attachment(workspace: Workspace, attachment_id: UUID, path: Path) -> None:
    with workspace.read() as session:
        content = get(session, Attachment, attachment_id).content
    files.write(path, content)
