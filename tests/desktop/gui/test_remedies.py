from datetime import date

from PySide6.QtWidgets import QCheckBox

from core.workflows import holidays, remedies
from tests.person import Person


def test_a_failed_lot_leads_to_an_approved_plan(qtbot, office):
    office.fill((40, 400))
    person = Person(qtbot, office.workspace)
    person.window.open_record("period", office.period.record.id)
    assert "Unsatisfactory" in person.reads()
    person.click("Record decision")
    person.submit()
    assert "Decided: Unsatisfactory" in person.reads()

    person.go("families").page.show_tab("remedies")
    person.click("Open a plan for IUPR lot 1")
    person.submit(name="Catalyst monitor update")
    assert "Waiting for the manufacturer's plan. Due on" in person.reads()
    person.click("Record submission")
    for box in person.dialog.findChildren(QCheckBox):
        person.enter(box, True)
    person.submit(affected=300)
    person.click("Approve")
    person.submit()

    (plan,) = remedies.open_plans(office.workspace)
    person.go("settings")
    person.window.open_record("remedy", plan.record.id)
    assert "Approved. 0 of 300 vehicles are repaired." in person.reads()


def test_holidays_are_entered_in_the_settings(qtbot, workspace):
    person = Person(qtbot, workspace)
    screen = person.go("settings")
    screen.tabs.setCurrentWidget(screen.holidays)
    person.fill(screen.holidays.form, holidays="2027-12-25\n2027-01-01\n2027-01-01")
    person.click("Save")
    saved = holidays.load(workspace)
    assert saved.holidays == [date(2027, 1, 1), date(2027, 12, 25)]
    assert saved.weekend == ["Saturday", "Sunday"]
