from PySide6.QtSvgWidgets import QSvgWidget

from tests.applicant import CLEAN, ago, store, store_others
from tests.person import Person


def test_from_application_to_grant_to_extension_to_the_next_plan(qtbot, office):
    office.fill()
    hatch = office.types["Hatch"]
    person = Person(qtbot, office.workspace)
    person.go("approvals")
    person.click("New application")
    person.submit(type_id="Hatch")
    assert "Missing: Type I on petrol" in person.reads()

    person.go("emissions")
    first = store(office.workspace, hatch, results=CLEAN)
    store_others(office.workspace, hatch)
    screen = person.go("approvals")
    assert "The tests support ZD" in person.reads()
    person.click("Grant")
    person.submit(number="e4*83r07/09*2439*00")
    assert "Netherlands" in person.reads()
    assert screen.page.findChild(QSvgWidget).renderer().isValid()

    person.click("Extend")
    person.submit(reason="A new gearbox")
    assert "E4*83R07/09*2439*01" in person.reads()
    assert [s.step for s in screen.page.history.rows()] == ["applied", "granted", "extended"]
    assert screen.page.tests.rows()[0][1] == first

    plan = office.new_period(ago(-1)).plans["iupr"]
    assert plan.values["required_types"] == ["Hatch"]
