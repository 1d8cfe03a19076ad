from datetime import date, timedelta

import pytest

from can_interface.recording import Recording
from can_interface.transport.events import Exchange
from core.errors import InvalidInput
from core.rules.eligibility import CHECKLIST, TAILPIPE_CHECKLIST
from core.workflows import audits, emissions, placement, readings, tailpipe
from core.workflows.decisions import DecisionInput
from tests.office import Office, answer, recording, vin

PASSED = {"name": "A", "found": "pass"}


@pytest.mark.parametrize(
    ("given", "outcome"),
    [
        ({}, "satisfactory"),
        ({"lots": []}, "more-data"),
        ({"missing_lots": 1}, "more-data"),
        ({"mil_unknown": ["V"]}, "more-data"),
        ({"lots": [PASSED, {"name": "B", "found": "inconclusive"}]}, "more-data"),
        ({"mil_off": ["V"], "mil_unknown": ["W"]}, "surveillance"),
        ({"mil_off": ["V"], "lots": [PASSED | {"decided": "fail"}]}, "unsatisfactory"),
    ],
)
def test_the_worst_evidence_sets_the_outcome(workspace, given, outcome):
    assert workspace.apply("audit-outcome", {"lots": [PASSED]} | given).outcome == outcome


def audit(office):
    return audits.load(office.workspace, office.period.record.id)


def sample(office, serial, catalyst, **answers):
    """`answers` by request, as in s07="47 01 04 20"."""
    more = [
        Exchange(request[1:], tuple(answer("7E8", bytes.fromhex(payload))))
        for request, payload in answers.items()
    ]
    log = Recording(exchanges=[*recording(vin(serial), catalyst).exchanges, *more])
    reading = readings.save(office.workspace, log, "log", "car.txt")
    placement.place(office.workspace, reading, office.selection())


def test_a_code_is_counted_only_among_vehicles_whose_codes_were_read(office):
    for serial, numerator, codes in ((1, 40, 1), (2, 40, 1), (3, 40, 0), (4, 200, 1), (5, 200, 0)):
        sample(office, serial, (numerator, 400), s07="47 01 04 20" if codes else "47 00")
    sample(office, 6, (40, 400))
    view = audit(office)
    (lead,) = view.leads
    assert (lead.name, lead.vehicles) == ("P0420", [vin(1), vin(2)])
    assert (lead.of_suspects, lead.others, lead.of_others) == (3, 1, 2)
    assert {c.name: c.iupr for c in view.coverage} == {"Estate": 0, "Hatch": 6, "Spain": 6}


def test_a_mil_that_is_off_is_kept_apart_from_one_that_is_unknown(workspace):
    office = Office(workspace, kind="both")
    off, on = {"s0101": "41 01 00 07 E5 00"}, {"s0101": "41 01 81 07 E5 00"}
    cases = ((1, off, 91, 0), (2, on, 91, 0), (3, {}, 91, 0), (4, off, 90, 0), (5, off, 91, 8))
    for serial, lamp, nox, days in cases:
        sample(office, serial, (200, 400), **lamp)
        test = emissions.TestInput(
            vin=vin(serial),
            type_id=office.types["Hatch"],
            purpose="in-service",
            tested_on=date.today() - timedelta(days=days),
            results={"nox": nox},
        )
        checklist = dict.fromkeys(CHECKLIST | TAILPIPE_CHECKLIST, True)
        given = office.selection(
            vin=vin(serial), lot_id=office.period.lots[1].id, checklist=checklist
        )
        tailpipe.place(workspace, emissions.save(workspace, test), given)
    view = audit(office)
    lamps = {vehicle.name: vehicle.mil for vehicle in view.silent}
    assert lamps == {vin(1): "off", vin(3): "unknown", vin(5): "unknown"}
    assert [(p.ratio, p.nox, p.limit) for p in view.nox_points][3] == (0.5, 90, 60)


def test_a_failed_lot_flags_an_earlier_decision_and_forces_the_next(office):
    audits.decide(office.workspace, audit(office), DecisionInput(outcome="more-data"))
    office.add(9, (40, 400))
    assert audit(office).case.evidence_changed
    office.fill((40, 400))
    view = audit(office)
    assert (view.finding.outcome, view.case.decision.outcome) == ("unsatisfactory", "more-data")
    assert view.case.finding_changed
    with pytest.raises(InvalidInput, match="IUPR lot 1"):
        audits.decide(office.workspace, view, DecisionInput(outcome="satisfactory", reason="No."))
