"""A tailpipe lot in a family's report."""

from core.exchange.document import Cell, DotChart, Table, Verdict
from core.rules.quantities import POLLUTANTS, TITLES, UNITS
from core.workflows.reports import sections
from core.workflows.reports.draft import Draft
from core.workflows.tailpipe import SampleView


def _chart(draft: Draft, view: SampleView) -> None:
    values = view.finding.values
    dots = {
        TITLES[name]: [(point["ratio"], True) for point in points]
        for name, points in values.get("points", {}).items()
        if points
    }
    if dots:
        failure = values["failure_factor"]
        levels = {"Limit": 1, "Failure zone": failure, "Outlying": values["outlying_factor"]}
        marks = {mark: dict.fromkeys(dots, level) for mark, level in levels.items()}
        draft.add(DotChart("Result as a multiple of the limit", dots, marks, 1.2 * failure))


def _limits(name: str, view: SampleView) -> Table:
    """Types in one lot may have different limits and Ki."""
    names = {v.member.name: v.member.type_name for v in view.vehicles if not v.excluded}
    sample = view.case.inputs["vehicles"]
    used = [key for key in POLLUTANTS if any(v["limits"].get(key) for v in sample)]
    rows: list[list[Cell]] = []
    for vehicle in sample:
        for title, values in (("Limit", vehicle["limits"]), ("Ki (no unit)", vehicle["ki"])):
            row = [names[vehicle["id"]], title, *map(values.get, used)]
            if values and row not in rows:
                rows.append(row)
    columns = [f"{TITLES[key]}, {UNITS[key]}" for key in used]
    return Table(f"{name}: limits", ["Type", "Value", *columns], rows)


def add(draft: Draft, name: str, view: SampleView) -> None:
    sample = [vehicle for vehicle in view.vehicles if not vehicle.excluded]
    draft.add(Verdict(name, view.finding))
    sections.add_decisions(draft, view.case, name)
    _chart(draft, view)
    judged = zip(sample, view.case.inputs["vehicles"], strict=True)
    results = [(v.member.name, v.test, given["results"]) for v, given in judged]
    rows = [[*sections.member_cells(v.member), v.test.laboratory] for v in sample]
    zones = view.finding.values.get("zones", {})
    outlying: list[list[Cell]] = [
        [m.name, zones[m.name], m.record.cause or "not found", agreed]
        for m in (vehicle.member for vehicle in sample)
        if m.name in zones
        for agreed in ["yes" if m.record.cause_agreed else "no"]
    ]
    draft.add(
        sections.results_table(f"{name}: results as measured", "VIN", results),
        _limits(name, view),
        Table(f"{name}: outlying emitters", ["VIN", "Zone", "Cause", "Cause agreed"], outlying),
        Table(f"{name}: vehicles", [*sections.MEMBER_COLUMNS, "Laboratory"], rows),
    )
    sections.add_rejected(draft, name, [(v.member, v.excluded) for v in view.vehicles])
