import json
import runpy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InvalidInput
from core.rulebook import load
from core.rules.registry import apply
from tests.support import ROOT

RULEBOOK = load()
RISKS = runpy.run_path(str(ROOT / "benchmarks" / "risks.py"))
KNOWN = {"log_std_dev": {"nox": 0.2}}


def calc(name, **inputs):
    finding = apply(name, inputs, RULEBOOK)
    json.dumps(finding.to_json(), allow_nan=False)
    assert finding.reasons
    return finding


def cop(results, **more):
    return calc("cop", limits={"nox": 80}, vehicles=[{"nox": r} for r in results], **more)


def lot(*results, **each):
    cars = [{"id": f"V{n}", "results": {"nox": r}, **each} for n, r in enumerate(results)]
    return calc("isc-tailpipe", limits={"nox": 80}, vehicles=cars)


@pytest.mark.parametrize(
    ("known", "share", "chance"),
    [(True, 0.4, 0.953), (True, 0.65, 0.077), (False, 0.4, 0.949), (False, 0.65, 0.101)],
)
def test_the_production_plans_have_their_risks(known, share, chance):
    assert RISKS["production"](RULEBOOK, known, share, 6000) == pytest.approx(chance, abs=0.012)


@pytest.mark.parametrize(("share", "chance"), [(0.4, 0.943), (0.75, 0.109)])
def test_the_attribute_plan_has_its_risks(share, chance):
    assert RISKS["in_service"](RULEBOOK, share) == pytest.approx(chance, abs=0.001)


@pytest.mark.parametrize(
    ("result", "outcome", "sign"), [(49, "pass", -1), (50, "test-another", None), (51, "fail", 1)]
)
def test_identical_results_decide_by_their_side_of_the_limit(result, outcome, sign):
    found = cop([result] * 3, deterioration_factors={"nox": 1.6})
    assert (found.outcome, found.values["pollutants"]["nox"].get("infinite")) == (outcome, sign)


def test_the_last_vehicle_decides_even_at_the_limit():
    assert [cop([80] * n).outcome for n in (31, 32)] == ["test-another", "pass"]


@given(st.lists(st.integers(60, 105), min_size=2, max_size=12), st.booleans(), st.integers(1, 300))
def test_what_the_next_vehicle_needs_is_what_decides(results, known, result):
    plan = (KNOWN if known else {}) | {"evolution_coefficients": {"nox": 0.97}}
    needs = cop(results, **plan).values["pollutants"]["nox"]["next"] or {}
    outcome = cop([*results, result], **plan).outcome
    for name, ranges in needs.items():
        inside = any((r["from"] or 0) <= result <= (r["to"] or 1e9) for r in ranges)
        assert inside == (outcome == name)


def test_a_missing_factor_or_result_is_said():
    assert "no deterioration factor" in cop([10, 11, 12], deterioration_factors={}).reasons[0].text
    found = calc("cop", limits={"nox": 80}, vehicles=[{"nox": 9}, {"co": 9}, {"nox": 8}])
    assert found.outcome == "incomplete"
    assert "vehicle 2" in found.reasons[0].text


def test_zero_is_refused_with_its_vehicle_and_pollutant():
    with pytest.raises(InvalidInput, match="Vehicle 2 has zero for NOx"):
        cop([50, 0, 50])


_ANY = st.sampled_from([0, 1e-300, 1e-30, 1e-9, 0.001, 1, 80, 80.00000000000001, 1000, 1e18, 1e300])


@given(st.lists(_ANY, max_size=5), _ANY, _ANY)
def test_extreme_numbers_give_a_finding_or_a_message(results, limit, factor):
    cars, limits = [{"nox": r} for r in results], {"nox": limit}
    sampled = [{"id": str(n), "results": car} for n, car in enumerate(cars)]
    for name, inputs in (
        ("cop", {"limits": limits, "vehicles": cars}),
        ("cop", {"limits": limits, "vehicles": cars, "log_std_dev": {"nox": factor}}),
        ("cop-approval-a", {"limit": limit, "results": results}),
        (
            "run-in",
            {"engine": "PI", "distance_km": 9, "at_zero": limits, "run_in": {"nox": factor}},
        ),
        ("isc-tailpipe", {"limits": limits, "vehicles": sampled, "ki": {"nox": factor}}),
    ):
        try:
            said = calc(name, **inputs).outcome
        except InvalidInput as error:
            said = error.problems
        assert said


@pytest.mark.parametrize(("engine", "most"), [("PI", 3000), ("CI", 15000)])
def test_a_run_in_ends_at_its_distance(engine, most):
    tests = {"engine": engine, "at_zero": {"nox": 50}, "run_in": {"nox": 45}}
    assert calc("run-in", distance_km=most, **tests).values["evolution_coefficients"] == {
        "nox": 0.9
    }
    assert calc("run-in", distance_km=most + 1, **tests).outcome == "incomplete"


@pytest.mark.parametrize(
    ("mass", "pollutant", "raised", "limit"),
    [(1020, "co", True, 70), (1020.1, "co", False, 80), (2151, "thc_nox", True, 43.75)],
)
def test_approval_a_takes_its_limit_from_the_mass(mass, pollutant, raised, limit):
    inputs = {"reference_mass_kg": mass, "pollutant": pollutant, "raised_limit": raised}
    found = [calc("cop-approval-a", results=[r], **inputs).outcome for r in (limit, limit + 0.01)]
    assert found == ["pass", "fail"]


def test_approval_a_counts_the_first_vehicle_as_the_mean_of_three_tests():
    def outcome(limit, first):
        return calc(
            "cop-approval-a", limit=limit, results=[70, 60], first_vehicle_tests=first
        ).outcome

    assert [outcome(limit, [85, 80, 75]) for limit in (76.13, 76.129)] == ["pass", "fail"]
    assert outcome(80, [85, 80]) == "incomplete"


def test_the_zones_begin_above_their_multiples():
    assert lot(120, 120.01, 200, 200.01).values["zones"] == {
        "V1": "intermediate",
        "V2": "intermediate",
        "V3": "failure",
    }


def test_a_sample_has_three_to_twenty_vehicles():
    assert [lot(*[60] * n).outcome for n in (0, 2, 3)] == ["test-another", "test-another", "pass"]
    with pytest.raises(InvalidInput, match="20"):
        lot(*[60] * 21)


def test_a_vehicle_s_own_limits_and_ki_count():
    assert lot(90, 90, 90, limits={"nox": 105}).outcome == "pass"
    assert lot(75, 75, 75, ki={"nox": 1.1}).values["above_limit"] == {"nox": 3}
    assert lot(9, 9, 9, limits={"nox": 80, "co": 500}).outcome == "incomplete"


def test_causes_are_the_same_whatever_their_case_and_spacing():
    causes = ("EGR valve", "egr   Valve", "Injector")
    cars = [{"id": str(n), "results": {"nox": 210}, "cause": c} for n, c in enumerate(causes)]
    assert calc("isc-tailpipe", limits={"nox": 80}, vehicles=cars).outcome == "fail"


def test_lots_follow_the_registrations():
    sales = (0, 100_000, 100_001, 200_000, 200_001)
    assert [calc("isc-lots", registrations=n).values["lots"] for n in sales] == [0, 1, 2, 2, 3]
