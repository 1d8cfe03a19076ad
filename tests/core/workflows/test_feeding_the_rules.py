"""Which vehicles, limits and factors reach a verdict."""

from datetime import date, timedelta

import pytest

from core.errors import CannotDo
from core.rules.eligibility import CHECKLIST, TAILPIPE_CHECKLIST
from core.workflows import emissions, families, lots, production, results, tailpipe
from core.workflows.emissions import TestInput
from tests.office import Office, type_input, vin

CLEAN = {"co": 100, "thc": 10, "nmhc": 8, "nox": 10}


def edit(office, name, **changes):
    types = families.load(office.workspace, office.family).types
    before = next(t.values for t in types if t.values["name"] == name)
    given = families.TypeInput(**before | changes)
    families.save_type(office.workspace, office.family, given, office.types[name], before)


def finding(office):
    return lots.load(office.workspace, office.lot).finding


def test_a_type_without_iupr_cannot_fail_a_lot(office):
    office.types["Van"] = families.save_type(office.workspace, office.family, type_input("Van", 9))
    for serial in range(1, 7):
        office.add(serial, (10, 400), "Van")
    assert finding(office).outcome == "fail"
    edit(office, "Van", iupr=False)
    assert (finding(office).outcome, finding(office).values["vehicles"]) == ("incomplete", 0)
    with pytest.raises(CannotDo, match="not approved with IUPR"):
        office.add(7, type_name="Van")


def test_an_exempt_family_cannot_fail(office):
    office.fill((10, 400))
    for name in office.types:
        edit(office, name, registrations=499)
    assert finding(office).outcome == "inconclusive"


def test_a_type_tested_before_does_not_fill_a_later_lot(office):
    edit(office, "Estate", registrations=100)
    office.add(1)
    office.new_period(date.today() - timedelta(days=10))
    office.fill()
    assert finding(office).outcome == "incomplete"
    for serial in (7, 8, 9):
        office.add(serial, type_name="Estate")
    assert finding(office).outcome == "pass"


def test_a_truck_lot_says_that_its_size_is_unconfirmed(workspace):
    assert "Least size of a lot (R49)" in finding(Office(workspace, regulation="R49")).unconfirmed


class InService(Office):
    def __init__(self, workspace):
        super().__init__(workspace, kind="in-service")

    def given(self, serial, type_name="Hatch", **changes):
        usual = {"type_id": self.types[type_name], "purpose": "in-service", "results": CLEAN}
        return TestInput(vin=vin(serial), **usual | changes)

    def enter(self, key, serial, type_name="Hatch"):
        checklist = dict.fromkeys(CHECKLIST | TAILPIPE_CHECKLIST, True)
        given = self.selection(type_name, vin=vin(serial), checklist=checklist)
        tailpipe.place(self.workspace, key, given)
        return key

    def tested(self, serial, type_name="Hatch", **changes):
        key = emissions.save(self.workspace, self.given(serial, type_name, **changes))
        return self.enter(key, serial, type_name)

    @property
    def sample(self):
        return tailpipe.load(self.workspace, self.lot)


@pytest.mark.parametrize("change", [{"purpose": "production"}, {"type_name": "Estate"}])
def test_a_test_corrected_into_another_kind_leaves_the_lot_and_can_be_replaced(workspace, change):
    office = InService(workspace)
    keys = [office.tested(serial) for serial in (1, 2, 3)]
    assert office.sample.finding.outcome == "pass"
    emissions.correct(workspace, keys[0], office.given(1, **change), "Mistaken")
    assert office.sample.finding.outcome == "test-another"
    again = emissions.save(workspace, office.given(1))
    assert again in [row.id for row in tailpipe.candidates(workspace, office.sample)]
    office.enter(again, 1)
    assert office.sample.finding.outcome == "pass"


def test_a_vehicle_is_never_judged_by_another_type_s_limits(workspace):
    office = InService(workspace)
    with pytest.raises(CannotDo, match="another vehicle type"):
        office.enter(emissions.save(workspace, office.given(9)), 9, "Estate")
    for serial, name in enumerate(("Hatch", "Hatch", "Estate"), 1):
        office.tested(serial, name)
    edit(office, "Estate", series="03", category="N1")
    assert office.sample.finding.outcome == "incomplete"


@pytest.mark.parametrize(
    ("fuel", "outcomes"), [("LPG", ("within", "pass", "pass")), ("E10", ("incomplete",) * 3)]
)
def test_particles_are_not_limited_on_gas(workspace, fuel, outcomes):
    office = InService(workspace)
    edit(office, "Hatch", direct_injection=True, second_fuel="LPG")
    audit = production.save(
        workspace, production.AuditInput(name="A", type_id=office.types["Hatch"])
    )
    for serial in (1, 2, 3):
        key = office.tested(serial, fuel=fuel)
        production.add_new(workspace, audit, office.given(serial, fuel=fuel, purpose="production"))
    views = results.load(workspace, key), office.sample, production.load(workspace, audit)
    assert tuple(view.finding.outcome for view in views) == outcomes


def test_ki_on_one_in_service_result_is_said_to_be_unconfirmed(workspace):
    office = InService(workspace)
    edit(office, "Hatch", ki={"nox": 1.1})
    found = results.load(workspace, office.tested(1)).finding
    assert found.unconfirmed == ["Whether Ki applies to in-service results"]


@pytest.mark.parametrize(("ki", "outcome"), [({}, "incomplete"), ({"thc_nox": 1.1}, "pass")])
def test_the_sum_never_takes_a_ki_of_one_while_nox_has_its_own(workspace, ki, outcome):
    common = {"limits": {"nox": 80, "thc_nox": 170}, "ki": {"nox": 1.1} | ki}
    measured = [{"thc": 20, "nox": nox} for nox in (40, 41, 42)]
    sampled = [{"id": f"V{n}", "results": each} for n, each in enumerate(measured)]
    for rule, vehicles in (("cop", measured), ("isc-tailpipe", sampled)):
        assert workspace.apply(rule, common | {"vehicles": vehicles}).outcome == outcome


@pytest.mark.parametrize(("category", "year"), [("M1", 2017), ("N2", 2018)])
def test_a_level_without_final_obd_names_the_dates_that_end_it(workspace, category, year):
    given = {"series": "07", "category": category, "reference_mass_kg": 2000, "engine": "CI"}
    given |= {"reference_fuel": "B7", "obd_thresholds": "preliminary"}
    text = workspace.apply("approval-character", given).reasons[-1].text
    assert f"From {year}-09-01 a new" in text
    assert f"From {year + 1}-09-01 other" in text
