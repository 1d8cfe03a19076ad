"""What several reports share: a type's facts, tables of results, and decisions."""

from collections.abc import Mapping, Sequence
from typing import Any

from core.exchange.document import Cell, Outcome, Paragraph, Table, Verdict
from core.rules.finding import Finding
from core.rules.quantities import TITLES, UNITS
from core.store.emissions import EmissionTest
from core.store.families import VehicleType
from core.workflows.decisions import Case
from core.workflows.lots import MemberView
from core.workflows.reports.draft import Draft

MEMBER_COLUMNS = ("VIN", "Type", "Country", "Registered", "Examined", "Odometer, km")


def member_cells(member: MemberView) -> list[Cell]:
    entry = member.record
    place: list[Cell] = [member.name, member.type_name, entry.country or None]
    return [*place, entry.first_registration, entry.read_on, entry.odometer_km]


def add_rejected(draft: Draft, lot: str, members: list[tuple[MemberView, str | None]]) -> None:
    rows: list[list[Cell]] = [
        [member.name, member.type_name, member.record.read_on, member.record.author, reason]
        for member, reason in members
        if reason
    ]
    draft.add(Table(f"{lot}: rejected vehicles", ["VIN", "Type", "Examined", "By", "Reason"], rows))


def type_facts(kind: VehicleType) -> list[tuple[str, Cell]]:
    engine = {"PI": "Positive ignition", "CI": "Compression ignition"}[kind.engine]
    return [
        ("Vehicle type", kind.name),
        ("Category", kind.category),
        (
            "Engine",
            engine + ", direct injection" * kind.direct_injection + ", hybrid" * kind.hybrid,
        ),
        ("Reference mass, kg", kind.reference_mass_kg),
        ("Series of amendments", kind.series),
    ]


def test_name(test: str) -> str:
    return "OBD" if test == "OBD" else f"Type {test}"


def observed(test: EmissionTest) -> str | None:
    return {True: "Recorded as passed.", False: "Recorded as failed.", None: None}[test.passed]


def results_table(
    title: str,
    heading: str,
    rows: Sequence[tuple[str, EmissionTest, Mapping[str, Any]]],
    unit: str | None = None,
) -> Table:
    """Each row is a name, a test and its results. An upper bound is text: it is no result."""
    names = [name for name in TITLES if any(name in results for _, _, results in rows)]
    columns = [f"{TITLES[name]}, {unit or UNITS[name]}".rstrip(", ") for name in names]

    def cell(name: str, test: EmissionTest, value: float | None) -> Cell:
        return f"< {value:.12g}" if value is not None and name in test.below_detection else value

    return Table(
        title,
        [heading, "Tested", *columns],
        [
            [label, test.tested_on, *(cell(name, test, results.get(name)) for name in names)]
            for label, test, results in rows
        ],
    )


def add_decisions(draft: Draft, case: Case, subject: str) -> None:
    if not (last := case.decision):
        draft.add(Paragraph(f"{subject}: no decision is recorded."))
        return
    columns = ["Recorded", "By", "Decision", "Finding then", "Rulebook", "Reason", "Standing"]
    rows: list[list[Cell]] = [
        [
            decision.created_at,
            decision.author,
            Outcome(decision.outcome),
            Outcome(decision.finding["outcome"]),
            decision.finding["rulebook"],
            decision.reason or None,
            "In force" if decision is last else "Replaced",
        ]
        for decision in case.decisions
    ]
    draft.add(Table(f"{subject}: decisions", columns, rows))
    then = Finding.from_json(last.finding)
    draft.rest_on(then)
    if last.outcome != then.outcome:
        text = f'The decision "{last.outcome}" departs from the finding "{then.outcome}".'
        draft.add(Paragraph(f"{text} Reason: {last.reason}", warning=True))
    if case.finding_changed:
        text = (
            f'The finding has changed from "{then.outcome}" to "{case.finding.outcome}" since the '
            "decision, which stands until it is replaced."
        )
        draft.add(Paragraph(text, warning=True))
    elif case.evidence_changed:
        text = "The evidence has changed since the decision; the finding's outcome is the same."
        draft.add(Paragraph(text, warning=True))
    if case.finding_changed or case.evidence_changed:
        draft.add(Verdict(f"{subject}, as found at the decision", then))
