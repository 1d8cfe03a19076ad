"""The report on an approval: its mark, the tests behind it, and its history."""

from uuid import UUID

from core.exchange.document import (
    Cell,
    Document,
    Heading,
    Outcome,
    Paragraph,
    Picture,
    Table,
    Verdict,
)
from core.rules.finding import Finding
from core.store.base import get
from core.store.emissions import EmissionTest
from core.workflows import approvals, emissions
from core.workflows.approvals import ApprovalView
from core.workflows.reports import sections
from core.workflows.reports.draft import Draft, given
from core.workflows.workspace import Workspace


def _tests(draft: Draft, view: ApprovalView) -> None:
    demanded: list[list[Cell]] = [
        [sections.test_name(row.test), row.fuel, len(row.test_ids), Outcome(row.outcome)]
        for row in view.tests
    ]
    with draft.workspace.read() as session:
        tests = [get(session, EmissionTest, key) for key in view.evidence]
        vins = [emissions.vin_of(session, test) for test in tests]
    stored: list[list[Cell]] = [
        [sections.test_name(t.test), t.tested_on, t.fuel, vin, t.laboratory, sections.observed(t)]
        for t, vin in zip(tests, vins, strict=True)
    ]
    draft.add(
        Heading("Tests"),
        Table("Demanded by R83 5.2, Table A", ["Test", "Fuel", "Stored", "Outcome"], demanded),
        Table("Stored tests", ["Test", "Tested", "Fuel", "VIN", "Laboratory", "Remark"], stored),
    )
    for kind in sorted({test.test for test in tests}, key=lambda kind: (kind == "OBD", kind)):
        rows = [(t.fuel or "", t, t.results) for t in tests if t.test == kind and t.results]
        title = f"{sections.test_name(kind)} results as measured"
        draft.add(sections.results_table(title, "Fuel", rows))


def _history(draft: Draft, view: ApprovalView) -> None:
    rows: list[list[Cell]] = []
    departures = []
    then = None
    for step in view.steps:
        found: Cell = None
        if step.finding:
            draft.rest_on(then := Finding.from_json(step.finding))
            supported = then.values["character"]
            found = ", ".join(filter(None, [then.outcome, supported]))
            granted, passed = step.step != "refused", then.outcome == "pass"
            if granted != passed or (granted and step.character != supported):
                text = f'The step "{step.step}" of {step.day} departs from the finding ({found}).'
                departures.append(Paragraph(f"{text} Reason: {step.reason}", warning=True))
        row: list[Cell] = [step.day, Outcome(step.step), step.number, step.character, found]
        rows.append([*row, step.author, step.reason or None])
    columns = ["Date", "Step", "Number", "Character", "Finding then", "By", "Reason"]
    draft.add(Heading("History"), Table("Steps", columns, rows), *departures)
    if then and view.finding_changed:
        text = "The finding has changed since the last decision, which stands as it was taken."
        draft.add(Paragraph(text, warning=True), Verdict("As found at the last decision", then))


def document(workspace: Workspace, approval_id: UUID) -> Document:
    view, draft = approvals.load(workspace, approval_id), Draft(workspace)
    draft.add(Heading("Approval"))
    if view.mark and view.state != "withdrawn":
        draft.add(Picture(view.mark, f"The approval mark of {view.number}"))
    draft.add(
        given(
            ("State", Outcome(view.state)),
            ("Number", view.number),
            ("Country", view.country),
            ("Character", view.character),
            ("Manufacturer", view.manufacturer),
            ("Family", view.family.name),
            *sections.type_facts(view.type),
        ),
        Heading("Finding"),
        Verdict("The evidence as it stands", view.finding),
    )
    _history(draft, view)
    _tests(draft, view)
    subtitle = ", ".join(filter(None, [view.type.name, view.number]))
    return draft.finish("Type approval under UN Regulation No. 83", subtitle)
