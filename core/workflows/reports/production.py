"""The report on a production audit."""

from typing import Any
from uuid import UUID

from core.exchange.document import Cell, Document, Heading, LineChart, Outcome, Table, Verdict
from core.rules.quantities import TITLES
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
        points = [(p["n"], p["statistic"]) for p in path if p["statistic"] is not None]
        if points and (len(path) == latest > 1 or found["outcome"] != "pass" or not charts):
            drawn = {k.title(): [(n, at[k]) for n, at in lines.items()] for k in ("pass", "fail")}
            chart = LineChart("Vehicles tested", "Statistic", {TITLES[name]: points, **drawn})
            charts += [Heading(f"{TITLES[name]} between the pass and fail lines", 2), chart]
    columns = ["Pollutant", "Vehicles", "Statistic", "Pass number", "Fail number", "Outcome"]
    draft.add(Table("Statistic after each vehicle", columns, rows), *charts)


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
