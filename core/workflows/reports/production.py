"""The report on a production audit."""

from typing import Any
from uuid import UUID

from core.exchange.document import Cell, Document, Heading, LineChart, Outcome, Table, Verdict
from core.rules.quantities import TITLES, UNITS
from core.workflows import families, production
from core.workflows.audit_finding import per_test
from core.workflows.production import AuditView
from core.workflows.reports import sections
from core.workflows.reports.draft import Draft, given
from core.workflows.workspace import Workspace

_PLANS = {
    "unknown": "Standard deviation not known",
    "known": "Standard deviation known",
    "approval-a": "Approval A",
}
_ROLES = {"zero-km": "At zero km", "repeat": "Repeat"}


def _statistic(point: dict[str, Any]) -> Cell:
    if "infinite" in point:
        return "plus infinity" if point["infinite"] > 0 else "minus infinity"
    return None if point["statistic"] is None else round(float(point["statistic"]), 5)


def _chart(title: str, found: dict[str, Any]) -> list[Heading | LineChart]:
    points = [(p["n"], p["statistic"]) for p in found["path"] if p["statistic"] is not None]
    if not points:
        return []
    lines = {title: points}
    # One plan's fail line starts so high that it would press all else flat.
    nearest = min(abs(found["lines"][0][key]) for key in ("pass", "fail"))
    reach = 2.5 * max(nearest, *(abs(statistic) for _, statistic in points))
    for key in ("pass", "fail"):
        lines[key.title()] = [(at["n"], at[key]) for at in found["lines"] if abs(at[key]) <= reach]
    heading = Heading(f"{title} between the pass and fail lines", 2)
    return [heading, LineChart("Vehicles tested", "Statistic", lines)]


def _statistics(draft: Draft, pollutants: dict[str, Any]) -> None:
    rows: list[list[Cell]] = []
    charts: list[Heading | LineChart] = []
    latest = max((len(found.get("path", ())) for found in pollutants.values()), default=0)
    for name, found in pollutants.items():
        if not (path := found.get("path")):
            continue
        lines = {line["n"]: line for line in found["lines"]}
        for point in path:
            line = lines.get(point["n"], {})
            outcome = Outcome(found["outcome"] if point is path[-1] else "test-another")
            row: list[Cell] = [TITLES[name], point["n"], _statistic(point)]
            rows.append([*row, line.get("pass"), line.get("fail"), outcome])
        if len(path) == latest:  # the others were settled by fewer vehicles
            charts += _chart(TITLES[name], found)
    columns = ["Pollutant", "Vehicles", "Statistic", "Pass number", "Fail number", "Outcome"]
    draft.add(Table("Statistic after each vehicle", columns, rows), *charts)


def _factors(view: AuditView) -> Table:
    """What turns the results as measured into the statistic."""
    applied = [step["inputs"] for step in view.case.inputs["applied"] if step["rule"] == "cop"]
    used = applied[-1] if applied else {}
    factors = {
        "deterioration_factors": "Deterioration factor",
        "evolution_coefficients": "Evolution coefficient",
        "ki": "Ki",
    }
    keys = [key for key in factors if used.get(key)]
    rows: list[list[Cell]] = [
        [TITLES[name], limit, UNITS[name], *(used[key].get(name) for key in keys)]
        for name, limit in used.get("limits", {}).items()
    ]
    return Table(
        "Limits and factors", ["Pollutant", "Limit", "Unit", *(factors[k] for k in keys)], rows
    )


def _tests(draft: Draft, view: AuditView) -> None:
    listed: list[list[Cell]] = []
    first, checks, counted = [], [], 0
    for entry in view.entries:
        role, test = entry.record.role, entry.test
        counted += role == "sample" and not entry.excluded
        name = f"Vehicle {counted}" if role == "sample" else _ROLES.get(role)
        name = "Does not count" if entry.excluded else name or sections.test_name(test.test)
        remark = entry.excluded or entry.record.reason or test.reason or sections.observed(test)
        listed.append([name, entry.vin, test.tested_on, test.laboratory, test.odometer_km, remark])
        if test.test == "I":
            in_grams = view.audit.plan == "approval-a"
            first.append((name, test, per_test(view.audit, test) if in_grams else test.results))
        elif test.results:
            checks.append((name, test, test.results))
    columns = ["Counts as", "VIN", "Tested", "Laboratory", "Odometer, km", "Remark"]
    unit = "g/test" if view.audit.plan == "approval-a" else None
    draft.add(
        Heading("Tests"),
        Table("Tests in their order", columns, listed),
        _factors(view),
        sections.results_table("Type I results as measured", "Counts as", first, unit),
        sections.results_table("Other results", "Counts as", checks),
    )


def document(workspace: Workspace, audit_id: UUID) -> Document:
    view = production.load(workspace, audit_id)
    audit, draft = view.audit, Draft(workspace)
    deviations = ", ".join(f"{TITLES[name]} {s:g}" for name, s in audit.log_std_dev.items())
    draft.add(
        Heading("Audited type"),
        given(
            ("Manufacturer", families.load(workspace, view.family.id).manufacturer),
            ("Family", view.family.name),
            *sections.type_facts(view.vehicle_type),
            ("Tested version", audit.other_version),
            ("Plan", _PLANS[audit.plan]),
            ("Standard deviation of the logarithms", deviations),
            ("Length of a test, km", audit.cycle_km),
        ),
        Heading("Finding and decision"),
        Verdict("Conformity of production", view.finding),
    )
    sections.add_decisions(draft, view.case, "Production audit")
    _statistics(draft, view.finding.values.get("pollutants", {}))
    if view.entries:
        _tests(draft, view)
    return draft.finish("Conformity of production", audit.name)
