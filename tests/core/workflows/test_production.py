import pytest

from core.errors import CannotDo, InvalidInput
from core.workflows import emissions, families, production
from core.workflows.decisions import DecisionInput
from core.workflows.emissions import TestInput
from core.workflows.production import AuditInput, Withdrawal
from tests.office import type_input, vin

CLEAN = {"co": 300, "thc": 40, "nmhc": 30, "nox": 20}


class Line:
    def __init__(self, office, kind=None, **audit):
        self.workspace = office.workspace
        self.type = families.save_type(self.workspace, office.family, type_input("T", **kind or {}))
        self.id = production.save(self.workspace, AuditInput(name="A", type_id=self.type, **audit))

    def given(self, serial, results=CLEAN, **more):
        usual = {"type_id": self.type, "purpose": "production"}
        return TestInput(vin=vin(serial), results=results, **usual | more)

    def add(self, serial, results=CLEAN, role="sample", **more):
        return production.add_new(
            self.workspace, self.id, self.given(serial, results, **more), role
        )

    def three(self, results=CLEAN):
        for serial in (1, 2, 3):
            self.add(serial, results)
        return self

    @property
    def view(self):
        return production.load(self.workspace, self.id)

    @property
    def outcome(self):
        return self.view.finding.outcome


def test_the_type_s_factors_apply_and_unconfirmed_ones_show(office):
    finding = Line(office, {"series": "06"}).three(CLEAN | {"nox": 40}).view.finding
    assert finding.outcome == "fail"  # 40 times 1.6 is above 60
    assert any("deterioration" in title.lower() for title in finding.unconfirmed)


def test_a_missing_factor_is_never_taken_as_one(office):
    line = Line(office, {"engine": "CI", "reference_fuel": "B7"}).three(
        CLEAN | {"pm": 1, "pn": 1e9}
    )
    assert line.outcome == "incomplete"
    assert "no deterioration factor" in line.view.finding.reasons[0].text


def test_a_corrected_test_is_followed_and_the_decision_flagged(office):
    line = Line(office).three()
    production.decide(line.workspace, line.view, DecisionInput(outcome="pass"))
    corrected = line.given(2, CLEAN | {"nox": 200})
    emissions.correct(line.workspace, line.view.entries[1].test.id, corrected, "A slipped digit")
    assert (line.outcome, line.view.case.finding_changed) == ("test-another", True)


def test_a_replaced_entry_keeps_its_place_and_a_withdrawn_one_does_not_count(office):
    line = Line(office).three()
    first, second, _ = (entry.record.id for entry in line.view.entries)
    other = emissions.save(line.workspace, line.given(9))
    production.withdraw(line.workspace, first, Withdrawal(reason="Wrong car", test_id=other))
    production.withdraw(line.workspace, second, Withdrawal(reason="Adjusted"))
    found = [(entry.vin, entry.excluded) for entry in line.view.entries]
    assert found == [(vin(9), None), (vin(2), "Adjusted"), (vin(3), None)]
    assert line.outcome == "test-another"
    with pytest.raises(CannotDo, match="meanwhile"):
        production.withdraw(line.workspace, second, Withdrawal(reason="Again"))


def test_a_refused_test_stores_nothing(office):
    line = Line(office)
    line.add(1)
    with pytest.raises(CannotDo, match="twice"):
        line.add(1)
    with pytest.raises(CannotDo, match="Vehicle 2 has zero for NOx"):
        line.add(2, CLEAN | {"nox": 0})
    with pytest.raises(CannotDo, match="not a production test"):
        line.add(2, purpose="approval")
    assert len(emissions.search(line.workspace)) == 1


@pytest.mark.parametrize(
    ("test", "results", "outcome"),
    [
        ("II", {"co_idle": 0.3, "co_high_idle": 0.2, "lambda_high_idle": 1.03}, "pass"),
        ("II", {"co_idle": 0.3, "co_high_idle": 0.2, "lambda_high_idle": 1.031}, "fail"),
        ("II", {"co_idle": 0.31, "co_high_idle": 0.2, "lambda_high_idle": 1}, "fail"),
        ("II", {"co_idle": 0.3, "co_high_idle": 0.2}, "incomplete"),
        ("IV", {"evaporative": 1.99}, "pass"),
        ("IV", {"evaporative": 2}, "fail"),
    ],
)
def test_other_checks_count_in_the_outcome(office, test, results, outcome):
    line = Line(office).three()
    conditions = {"high_idle_speed": 2000, "probe_depth_mm": 300} if test == "II" else {}
    line.add(1, results | conditions, test=test)
    assert line.outcome == outcome


@pytest.mark.parametrize(("last", "outcome"), [(True, "pass"), (False, "fail")])
def test_type_iii_is_due_on_every_vehicle_once_it_is_done_on_one(office, last, outcome):
    line = Line(office).three()
    for serial in (1, 2):
        line.add(serial, {}, test="III", passed=True)
        assert line.outcome == "incomplete"
    line.add(3, {}, test="III", passed=last)
    assert line.outcome == outcome


@pytest.mark.parametrize(("distance", "outcome"), [(3000, "pass"), (3001, "incomplete")])
def test_later_vehicles_take_the_first_one_s_evolution(office, distance, outcome):
    line, new = Line(office, run_in=True, other_version="Extension 02"), CLEAN | {"nox": 40}
    line.add(1, new, "zero-km")
    line.add(1, odometer_km=distance)
    line.add(2, new)
    line.add(3, new)
    assert line.outcome == outcome
    assert "Extension 02" in line.view.finding.reasons[-1].text


def test_a_known_deviation_is_needed_for_every_pollutant(office):
    line = Line(office, plan="known", log_std_dev={"nox": 0.2}).three()
    assert line.outcome == "incomplete"
    complete = line.view.values | {"log_std_dev": dict.fromkeys(CLEAN, 0.2)}
    production.save(line.workspace, AuditInput(**complete), line.view)
    assert line.outcome == "pass"
    with pytest.raises(InvalidInput, match="fixed"):
        production.save(line.workspace, AuditInput(**complete | {"run_in": True}), line.view)


def test_approval_a_goes_from_one_vehicle_to_a_sample(office):
    line = Line(office, {"series": "03"}, plan="approval-a", cycle_km=4.052)
    outcomes = []
    for serial, co, role in (
        (1, 95, "sample"),
        (1, 90, "repeat"),
        (1, 88, "repeat"),
        (2, 60, "sample"),
    ):
        line.add(serial, {"co": co, "thc_nox": 27.5}, role)
        outcomes.append(line.outcome)
    assert outcomes == ["fail", "incomplete", "pass", "fail"]  # the limits are 91 and 27.5
    assert line.view.finding.values["pollutants"]["co"]["mean"] == 75.5
