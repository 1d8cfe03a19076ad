from core.workflows import emissions, families
from core.workflows.emissions import TestInput
from tests.office import type_input, vin
from tests.person import Person

CLEAN = {"co": 300, "thc": 40, "nmhc": 30}


def test_an_audit_is_driven_to_its_decision(qtbot, office):
    stored = {"type_id": office.types["Hatch"], "purpose": "production", "vin": vin(4)}
    emissions.save(office.workspace, TestInput(**stored, results=CLEAN | {"nox": 31}))
    person = Person(qtbot, office.workspace)
    screen = person.go("production")
    assert "Start with an audit" in person.reads()
    person.click("New audit")
    person.submit(name="Spring", type_id="Hatch")
    for serial, nox in ((1, 33), (2, 39), (3, 35)):
        screen.page.tests.actions()[0].trigger()
        for name, value in (CLEAN | {"nox": nox}).items():
            person.enter(person.dialog.form.group.fields["results"].fields[name].control, value)
        person.submit(vin=vin(serial))
    assert screen.page.view.finding.outcome == "test-another"
    assert "Next vehicle, NOx as measured: it passes with" in person.reads()
    person.click("Add stored test")
    person.submit()
    assert list(screen.page.plot.path.getData()[0]) == [3, 4]
    person.click("Record decision")
    person.submit()
    assert "Decided: Pass" in person.reads()

    screen.page.entries.select(lambda entry: entry.vin == vin(4))
    person.click("Withdraw")
    person.submit(reason="Adjusted after selection")
    assert "has changed since" in person.reads()


def test_approval_a_is_entered_in_grams_per_test(qtbot, office):
    families.save_type(office.workspace, office.family, type_input("Leaded", series="03"))
    person = Person(qtbot, office.workspace)
    screen = person.go("production")
    person.click("New audit")
    person.submit(name="Old line", type_id="Leaded", plan="Approval A", cycle_km=4)
    screen.page.tests.actions()[0].trigger()
    for name, value in (("co", 91), ("thc_nox", 20)):
        person.enter(person.dialog.form.group.fields["results"].fields[name].control, value)
    person.submit()
    assert "CO: The vehicle gave 91; the limit is 91 g/test." in person.reads()
    screen.page.tests.actions()[2].trigger()
    person.submit(passed="No")
    assert screen.page.view.finding.outcome == "fail"
