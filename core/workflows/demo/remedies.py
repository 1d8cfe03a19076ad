"""Decisions on the demo's lots, and a remedial plan that awaits the authority's answer."""

from core.rules.in_service.remedial import CONTENTS
from core.store.base import natural_id
from core.workflows import decisions, lots, remedies, remedy_steps, tailpipe
from core.workflows.demo.fleet import DemoFamily, Fleet, days_ago


def fill(fleet: Fleet, families: dict[str, DemoFamily]) -> None:
    workspace, session = fleet.workspace, fleet.session
    kestrel, norvane = families["kestrel"], families["norvane"]
    cases = [lots.view(workspace, session, kestrel.lot(1)).case]
    for number in (1, 2, 3):
        sample = natural_id("lot", norvane.period_id, "tailpipe", number)
        cases.append(lots.view(workspace, session, norvane.lot(number)).case)
        cases.append(tailpipe.view(workspace, session, sample).case)
    for case in cases:
        decisions.record(session, case, decisions.DecisionInput(outcome=case.finding.outcome))

    given = remedies.PlanInput(name="Kestrel NOx monitor update", notified_on=days_ago(80))
    plan = remedies.add_plan(workspace, session, kestrel.lot(1), given)
    submission = remedy_steps.Submission(
        day=days_ago(25),
        checklist=dict.fromkeys(CONTENTS, True),
        affected=58_500,
        reason="A new calibration lets the NOx catalyst monitor run at lower exhaust temperatures.",
    )
    remedy_steps.add_step(session, remedies.view(workspace, session, plan), submission)
