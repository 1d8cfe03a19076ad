from datetime import date, timedelta

from core.workflows import families, lots, overview, periods, placement
from core.workflows.decisions import DecisionInput
from tests.office import type_input, vin
from tests.person import Person


def texts(lines):
    return [line.text for line in lines]


def test_a_lot_moves_from_lacking_to_awaiting_to_done_and_back_when_evidence_changes(office):
    workspace = office.workspace
    assert texts(overview.lacking(workspace, 9)) == ["Has 0 of 6; lacks Estate; lacks Hatch"]
    members = office.fill()
    assert overview.lacking(workspace, 9) == []
    assert [line.outcome for line in overview.awaiting(workspace, 9)] == ["pass"]
    lots.decide(workspace, lots.load(workspace, office.lot), DecisionInput(outcome="pass"))
    assert overview.awaiting(workspace, 9) == []
    placement.reject(workspace, members[0], placement.Justification(reason="Tampered"))
    assert "has changed" in overview.awaiting(workspace, 9)[0].text


def test_a_period_is_due_then_overdue_and_so_is_a_family_that_was_never_planned(office):
    workspace = office.workspace
    for name, days, planned in (("Soon", 500, True), ("Late", 600, True), ("Never", 700, False)):
        sold = date.today() - timedelta(days=days)
        given = families.FamilyInput(name=name, manufacturer="Test Motors", first_sale=sold)
        family = families.save_family(workspace, given)
        families.save_type(workspace, family, type_input("Hatch"))
        if planned:
            periods.open_period(workspace, family, periods.PeriodInput(starts=sold))
    found = [(line.subject, line.outcome) for line in overview.due(workspace, 9)]
    assert found == [("Never", "overdue"), ("Late", "overdue"), ("Soon", "due")]


def test_every_line_of_the_demo_opens_its_record(qtbot, demo_workspace):
    person = Person(qtbot, demo_workspace)
    person.wait()
    screen = person.go("overview")
    for section in screen.sections.values():
        assert section.table.rows()
        for line in section.table.rows():
            section.table.opened.emit(line)
            person.wait()
            assert not screen.isVisible()
            assert line.subject.split(",")[0] in person.reads()
            person.go("overview")


def test_a_reading_waits_until_it_has_a_lot(office):
    reading = office.read(vin(1))
    assert [line.id for line in overview.unplaced(office.workspace, 9)] == [reading]
    placement.place(office.workspace, reading, office.selection())
    assert overview.unplaced(office.workspace, 9) == []


def test_the_lists_keep_the_users_place_until_the_workspace_changes(qtbot, office):
    person = Person(qtbot, office.workspace)

    def lacking():
        person.go("production")
        screen = person.go("overview")
        person.wait()
        return screen.sections["lacking"].table

    lacking().select(lambda line: True)
    assert lacking().current().text.startswith("Has 0 of 6")
    office.add(1)
    assert texts(lacking().rows()) == ["Has 1 of 6; lacks Estate"]
