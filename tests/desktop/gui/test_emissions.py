from datetime import date, timedelta

import pytest
from PySide6.QtWidgets import QCheckBox

from core.errors import InvalidInput
from core.workflows import emissions, families, results, tailpipe
from core.workflows.emissions import TestInput
from tests.office import Office, type_input, vin
from tests.person import Person

CLEAN = {"co": 300, "thc": 40, "nmhc": 30, "nox": 30}


def enter_test(person, serial, nox):
    screen = person.go("emissions")
    screen.tests.actions()[0].trigger()
    for name, value in (CLEAN | {"nox": nox}).items():
        person.enter(person.dialog.form.group.fields["results"].fields[name].control, value)
    today = date.today().isoformat()
    person.submit(vin=vin(serial), purpose="In service", tested_on=today, odometer_km=50000)
    return screen.page


def test_two_outlying_emitters_with_an_agreed_cause_fail_an_in_service_sample(qtbot, workspace):
    Office(workspace, kind="in-service")
    person = Person(qtbot, workspace)
    outcomes = [
        enter_test(person, *car).view.finding.outcome for car in ((1, 60), (2, 95), (3, 99))
    ]
    assert outcomes == ["within", "above", "above"]
    family = person.go("families").page
    for _ in range(3):
        person.click("Add vehicle")
        for box in person.dialog.findChildren(QCheckBox):
            box.setChecked(True)
        registered = (date.today() - timedelta(days=700)).isoformat()
        person.submit(first_registration=registered, country="Spain")
    for serial in (2, 3):
        assert family.current.view.finding.outcome == "test-another"
        family.current.members.select(lambda v, serial=serial: v.member.vin == vin(serial))
        person.click("Cause")
        person.submit(cause="EGR valve", cause_agreed=True)
    assert family.current.view.finding.outcome == "fail"
    person.click("Record decision")
    person.submit()

    # A corrected result changes the finding, and the decision is flagged.
    test = next(v.test for v in family.current.view.vehicles if v.member.vin == vin(3))
    corrected = TestInput(**results.load(workspace, test.id).values | {"results": CLEAN})
    emissions.correct(workspace, test.id, corrected, "The laboratory had swapped two bags")
    case = tailpipe.load(workspace, family.current.view.lot.id).case
    assert (case.decision.outcome, case.finding.outcome) == ("fail", "test-another")
    person.go("vehicles")
    assert person.window.go("vehicles").page.vehicle_id is not None


def judged(office, type_id, purpose, values):
    given = TestInput(type_id=type_id, purpose=purpose, results=values)
    return results.load(office.workspace, emissions.save(office.workspace, given)).finding


def test_deterioration_factors_apply_to_approval_tests_and_not_in_service(office):
    values = CLEAN | {"nox": 40}  # times 1.6 is above 60
    assert judged(office, office.types["Hatch"], "in-service", values).outcome == "within"
    assert judged(office, office.types["Hatch"], "approval", values).outcome == "above"


def test_a_missing_deterioration_factor_is_never_taken_as_one(office):
    diesel = type_input("Diesel", engine="CI", reference_fuel="B7")
    type_id = families.save_type(office.workspace, office.family, diesel)
    values = {"co": 100, "thc": 20, "nox": 30, "pm": 1, "pn": 1e10}
    assert judged(office, type_id, "approval", values).outcome == "incomplete"
    assert judged(office, type_id, "in-service", values).outcome == "within"


def test_a_value_that_its_test_does_not_measure_is_refused(office):
    with pytest.raises(InvalidInput, match="nox"):
        TestInput(type_id=office.types["Hatch"], test="IV", purpose="approval", results={"nox": 3})


def test_an_attached_file_follows_a_correction_and_comes_back_unchanged(office, tmp_path):
    given = TestInput(vin=vin(1), purpose="in-service", results=CLEAN)
    first = emissions.save(office.workspace, given)
    (tmp_path / "report.pdf").write_bytes(b"%PDF\0\xff")
    results.attach(office.workspace, first, tmp_path / "report.pdf")
    emissions.correct(office.workspace, first, None, "Wrong vehicle")
    view = results.load(office.workspace, first)
    results.save_attachment(office.workspace, view.attachments[0][0], tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == b"%PDF\0\xff"
    assert (view.record.withdrawn, emissions.search(office.workspace)) == (True, [])


@pytest.mark.parametrize(
    ("changes", "outcome"),
    [({}, "pass"), ({"lambda_high_idle": 1.04}, "fail"), ({"probe_depth_mm": None}, "incomplete")],
)
def test_a_stored_type_2_test_is_judged_on_lambda_and_its_conditions_too(office, changes, outcome):
    values = {"co_idle": 0.1, "co_high_idle": 0.1, "lambda_high_idle": 1.0}
    values |= {"high_idle_speed": 2500, "probe_depth_mm": 300} | changes
    given = TestInput(type_id=office.types["Hatch"], test="II", purpose="approval", results=values)
    stored = emissions.save(office.workspace, given)
    assert results.load(office.workspace, stored).finding.outcome == outcome
