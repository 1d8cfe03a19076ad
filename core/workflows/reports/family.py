"""The report on a family: every sampling period, oldest first."""

from uuid import UUID

from sqlalchemy import select

from core.exchange.document import Cell, Document, Heading, Outcome, Paragraph, Table, Verdict
from core.rules import monitors
from core.store.vehicles import Member, Reading
from core.workflows import audits, families, periods, records, remedies
from core.workflows.audits import AuditView
from core.workflows.decisions import Case
from core.workflows.families import FamilyView
from core.workflows.lots import LotView
from core.workflows.periods import PeriodView
from core.workflows.reports import audit, iupr_lot, tailpipe_lot
from core.workflows.reports.draft import Draft, given
from core.workflows.workspace import Workspace

_KINDS = {"obd": "OBD family", "in-service": "In-service family", "both": "OBD and in-service"}
_PLANS = {"iupr": "IUPR sampling plan", "tailpipe": "Tailpipe sampling plan"}


def _family(draft: Draft, view: FamilyView) -> None:
    family = view.record
    types: list[list[Cell]] = [
        [t.name, t.category, t.engine, t.series, t.reference_mass_kg, t.registrations]
        for t in (kind.record for kind in view.types)
    ]
    columns = ["Type", "Category", "Ignition", "Series", "Reference mass, kg", "Registrations"]
    draft.add(
        Heading("Family"),
        given(
            ("Manufacturer", view.manufacturer),
            ("Kind", _KINDS[family.kind]),
            ("Regulation", f"UN {family.regulation}"),
            ("First sale", family.first_sale),
            ("Declared monitors", "; ".join(map(monitors.title, family.declared_monitors))),
            ("Relaxed monitors", "; ".join(map(monitors.title, family.relaxed_monitors))),
        ),
        Table("Vehicle types", columns, types),
    )


def _standing(period: PeriodView, name: str, case: Case) -> list[Cell]:
    decision = case.decision
    flag = None
    if case.finding_changed or case.evidence_changed:
        flag = f"{'Finding' if case.finding_changed else 'Evidence'} changed since the decision"
    elif decision and decision.outcome != decision.finding["outcome"]:
        flag = "The decision departs from the finding"
    decided = Outcome(decision.outcome) if decision else "none yet"
    return [period.record.number, name, Outcome(case.finding.outcome), decided, flag]


def _note_readings(draft: Draft, period: PeriodView) -> None:
    placed = select(Member.readout_id).where(Member.lot_id.in_([lot.id for lot in period.lots]))
    query = select(Reading).where(Reading.id.in_(placed.where(records.current(Member))))
    with draft.workspace.read() as session:
        draft.readings |= {reading.id: reading for reading in session.scalars(query)}


def _period(draft: Draft, period: PeriodView, view: AuditView) -> None:
    record = period.record
    _note_readings(draft, period)
    draft.add(Heading(f"Period {record.number}: {record.starts} to {record.ends}", new_page=True))
    if period.stale:
        draft.add(Paragraph("The types have changed since this plan was made.", warning=True))
    for kind, plan in period.plans.items():
        draft.add(Verdict(_PLANS[kind], plan))
    for lot in view.lots:
        name = audits.lot_name(lot.lot)
        own_page = lot is not view.lots[0] and bool(lot.case.evidence)
        draft.add(Heading(f"Period {record.number}, {name}", 2, new_page=own_page))
        if isinstance(lot, LotView):
            iupr_lot.add(draft, name, lot)
        else:
            tailpipe_lot.add(draft, name, lot)
    audit.add(draft, view)


def document(workspace: Workspace, family_id: UUID) -> Document:
    family, draft = families.load(workspace, family_id), Draft(workspace)
    plans = remedies.of_family(workspace, family_id)
    loaded = [
        (period, audits.load(workspace, period.record.id))
        for period in reversed(periods.of_family(workspace, family_id))
    ]
    _family(draft, family)
    summary = []
    for period, view in loaded:
        summary += [_standing(period, audits.lot_name(lot.lot), lot.case) for lot in view.lots]
        summary.append(_standing(period, "In-service audit", view.case))
    columns = ["Period", "Subject", "Finding", "Decision", "Note"]
    draft.add(Table("Findings and decisions", columns, summary))
    if not loaded:
        draft.add(Paragraph("No sampling period has been opened."))
    for period, view in loaded:
        _period(draft, period, view)
        for plan in plans:
            if plan.lot.period_id == period.record.id:
                audit.add_remedy(draft, plan)
    return draft.finish("In-service conformity", family.record.name)
