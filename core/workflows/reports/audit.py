"""A period's in-service audit and the remedial plans, in a family's report."""

from core.exchange.document import Cell, Heading, Paragraph, Ratio, Table, Verdict
from core.rules import monitors
from core.rules.quantities import TITLES, UNITS
from core.workflows import audits
from core.workflows.audits import AuditView
from core.workflows.remedies import RemedyView
from core.workflows.reports import sections
from core.workflows.reports.draft import Draft, given


def _leads(draft: Draft, view: AuditView) -> None:
    rows: list[list[Cell]] = [
        [x.kind.capitalize(), x.name, len(x.vehicles), x.of_suspects, x.others, x.of_others]
        for x in view.leads
    ]
    if rows:
        columns = [
            "Kind",
            "Recurs",
            "In failing or outlying",
            "Out of these",
            "In others",
            "Out of those",
        ]
        draft.add(
            Table("Leads to a common cause", columns, rows),
            Paragraph("A code or calibration that recurs is a lead, not proof."),
        )


def add(draft: Draft, view: AuditView) -> None:
    draft.add(
        Heading(f"Period {view.period.number}, audit", 2, new_page=bool(view.case.evidence)),
        Verdict("In-service audit", view.finding),
    )
    sections.add_decisions(draft, view.case, "In-service audit")
    _leads(draft, view)
    silent: list[list[Cell]] = [
        [vehicle.name, vehicle.mil, f"{TITLES[key]}, {UNITS[key]}", result, threshold]
        for vehicle in view.silent
        for key, (result, threshold) in vehicle.above.items()
    ]
    nox: list[list[Cell]] = [
        [p.name, monitors.title(p.monitor), Ratio(p.ratio), "yes" if p.counts else "no", p.nox]
        for p in view.nox_points
    ]
    coverage: list[list[Cell]] = [
        [part.kind.capitalize(), part.name, part.iupr, part.tailpipe] for part in view.coverage
    ]
    draft.add(
        Table("Above an OBD threshold", ["VIN", "MIL", "Pollutant", "Result", "Threshold"], silent),
        Table("NOx and its monitor", ["VIN", "Monitor", "Ratio", "Counts", "NOx, mg/km"], nox),
        Table("Coverage", ["Kind", "Name", "Vehicles in IUPR lots", "In tailpipe lots"], coverage),
    )


def _details(details: dict[str, Cell]) -> str | None:
    words = {"until": "Until", "repaired": "Repaired", "affected": "Affected"}
    said = [
        f"{word}: {details[key]}" for key, word in words.items() if details.get(key) is not None
    ]
    return ". ".join(said) or None


def add_remedy(draft: Draft, view: RemedyView) -> None:
    submitted = any(step.step == "submitted" for step in view.steps)
    contents = f"lacks: {'; '.join(view.lacking)}" if view.lacking else "complete"
    steps: list[list[Cell]] = [
        [s.day, s.step.capitalize(), s.author, _details(s.details), s.reason or None]
        for s in view.steps
    ]
    draft.add(
        Heading(f"Remedial plan {view.record.name}", 2, new_page=True),
        given(
            ("For", audits.lot_name(view.lot)),
            ("Manufacturer notified", view.record.notified_on),
            ("State", view.state.replace("-", " ").capitalize()),
            (f"Due from the {view.waiting_for}" + ", OVERDUE" * view.overdue, view.due),
            ("Contents", contents if submitted else None),
            ("Vehicles affected", view.affected),
            ("Vehicles repaired", view.repaired or None),
        ),
        Verdict("Deadlines", view.finding),
        Table("Steps of the plan", ["Date", "Step", "By", "Details", "Reason"], steps),
    )
