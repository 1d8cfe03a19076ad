from datetime import date, timedelta

import pytest

from core.errors import CannotDo, InvalidInput
from core.rules.in_service.remedial import CONTENTS, Calendar
from core.workflows import holidays, lots, remedies
from core.workflows import remedy_steps as steps
from core.workflows.decisions import DecisionInput

COMPLETE = dict.fromkeys(CONTENTS, True)


def day(offset):
    return date.today() + timedelta(days=offset)


def open_plan(office, name="Plan 1"):
    given = remedies.PlanInput(name=name, notified_on=day(-95))
    return remedies.load(office.workspace, remedies.open_plan(office.workspace, office.lot, given))


@pytest.fixture
def take(office):
    office.fill((40, 400))
    key = open_plan(office).record.id

    def take(step, **values):
        seen = remedies.load(office.workspace, key)
        steps.record(office.workspace, seen, step(**{"day": day(0)} | values))
        return remedies.load(office.workspace, key)

    return take


@pytest.mark.parametrize(
    ("more", "due"),
    [
        ({}, "2024-03-25"),
        ({"holidays": ["2024-01-01", "2024-01-06"]}, "2024-03-25"),
        ({"holidays": ["2024-01-02", "2024-03-26"]}, "2024-03-27"),
        ({"weekend": ["Sunday"]}, "2024-03-11"),
        ({"plan_extended_to": "2024-05-01"}, "2024-05-01"),
        ({"plan_extended_to": "2024-02-01"}, "2024-03-25"),
    ],
)
def test_sixty_working_days_skip_weekends_and_holidays(workspace, more, due):
    finding = workspace.apply("remedial-deadlines", {"notified_on": "2024-01-01"} | more)
    assert finding.values["plan_due"] == due


def test_a_year_without_holidays_is_pointed_out(workspace):
    given = {"notified_on": "2024-10-01", "submitted_on": "2024-12-02", "holidays": ["2024-12-25"]}
    finding = workspace.apply("remedial-deadlines", given)
    assert finding.values["answer_due"] == "2025-01-14"
    assert "No holiday is entered for 2025," in finding.reasons[-1].text


def test_only_a_lot_found_or_decided_as_failed_gets_a_plan(office):
    office.fill()
    with pytest.raises(CannotDo, match="failed"):
        open_plan(office)
    seen = lots.load(office.workspace, office.lot)
    lots.decide(office.workspace, seen, DecisionInput(outcome="fail", reason="Counters forged."))
    plan = open_plan(office)
    assert (plan.state, plan.waiting_for, plan.overdue) == ("awaiting-plan", "manufacturer", True)
    holidays.save(office.workspace, Calendar(holidays=[plan.due]))
    assert remedies.open_plans(office.workspace)[0].due > plan.due


def test_a_plan_is_rejected_resubmitted_approved_and_carried_out(office, take):
    assert take(steps.Extension, until=day(9), reason="Tests take longer.").due == day(9)
    assert take(steps.Submission).waiting_for == "authority"
    assert take(steps.Extension, until=day(200), reason="An expert is asked.").due == day(200)
    with pytest.raises(InvalidInput, match="letter to owners"):
        take(steps.Approval)
    assert take(steps.Rejection, reason="It is empty.").due is None
    assert take(steps.Extension, until=day(5), reason="Agreed.").due == day(5)
    assert day(40) <= take(steps.Submission, checklist=COMPLETE).due <= day(42)
    assert take(steps.Approval).due is None
    with pytest.raises(InvalidInput, match="more than"):
        take(steps.Progress, repaired=11, affected=10)
    take(steps.Progress, repaired=10, affected=10)
    assert len(take(steps.Closing).steps) == 9
    assert remedies.open_plans(office.workspace) == []
    with pytest.raises(InvalidInput, match="named Plan 1"):
        open_plan(office, "PLAN  1")


def test_steps_out_of_order_or_on_a_stale_page_are_refused(office, take):
    (stale,) = remedies.of_family(office.workspace, office.family)
    with pytest.raises(CannotDo, match="cannot follow"):
        take(steps.Approval, reason="Early.")
    for offset, problem in ((1, "future"), (-96, "before")):
        with pytest.raises(InvalidInput, match=problem):
            take(steps.Submission, day=day(offset))
    take(steps.Submission)
    with pytest.raises(CannotDo, match="meanwhile"):
        steps.record(office.workspace, stale, steps.Closing(day=day(0), reason="In error."))


def test_a_truck_family_is_told_that_the_deadlines_are_those_of_r83(workspace):
    given = {"notified_on": "2024-01-01", "regulation": "R49"}
    assert "none for R49" in workspace.apply("remedial-deadlines", given).reasons[-1].text
