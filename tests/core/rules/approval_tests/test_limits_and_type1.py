import pytest

from core import rulebook
from core.rules import registry

CAR = {"series": "07", "category": "M1", "reference_mass_kg": 1500, "engine": "PI"}
OLD = {"series": "03", "engine": "CI", "direct_injection": True}
EURO4 = {"series": "05", "limit_row": "B"}
PETROL = {"co": 1000, "thc": 100, "nmhc": 68, "nox": 60}
VAN = {"category": "N1", "engine": "CI"}


def apply(rule, **inputs):
    return registry.apply(rule, CAR | inputs, rulebook.load())


@pytest.mark.parametrize(
    ("change", "limits"),
    [
        ({}, PETROL),
        ({"direct_injection": True}, PETROL | {"pm": 4.5, "pn": 6e11}),
        ({"direct_injection": True, "pn_limit": "preliminary"}, PETROL | {"pm": 4.5, "pn": 6e12}),
        ({"direct_injection": True, "series": "06"}, PETROL | {"pm": 4.5}),
        (
            VAN | {"pn_limit": "preliminary", "reference_mass_kg": 1760},
            {"co": 630, "nox": 105, "thc_nox": 195, "pm": 4.5, "pn": 6e11},
        ),
        (
            VAN | {"series": "06", "reference_mass_kg": 1761},
            {"co": 740, "nox": 280, "thc_nox": 350, "pm": 4.5, "pn": 6e11},
        ),
        (OLD | {"on": "1999-09-30"}, {"co": 1000, "thc_nox": 900, "pm": 100}),
        (OLD | {"on": "1999-10-01"}, {"co": 1000, "thc_nox": 700, "pm": 80}),
        (EURO4 | {"max_mass_kg": 2500}, {"co": 1000, "thc": 100, "nox": 80}),
        (EURO4 | {"reference_mass_kg": 1305}, {"co": 1000, "thc": 100, "nox": 80}),
        (EURO4 | {"max_mass_kg": 2501}, {"co": 1810, "thc": 130, "nox": 100}),
        ({"test": "II"}, {"co_idle": 0.3, "co_high_idle": 0.2}),
        ({"test": "III"}, {}),
        ({"test": "IV"}, {"evaporative": 2}),
        ({"test": "VI", "category": "N2"}, {"co": 30000, "thc": 3200}),
        ({"test": "OBD", "obd_thresholds": "final"}, {"co": 1900, "nmhc": 170, "nox": 90}),
        (VAN | {"test": "OBD", "series": "06"}, {"co": 2400, "nmhc": 360, "nox": 705, "pm": 50}),
    ],
)
def test_a_vehicle_gets_only_the_limits_that_apply_to_it(change, limits):
    found = apply("limits", **change)
    assert (found.outcome, found.values["limits"]) == ("computed", limits)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (OLD, "enter the date"),
        (OLD | VAN, "category N"),
        ({"series": "05"}, "A or B"),
        (EURO4, "enter the maximum mass"),
        (EURO4 | {"category": "N2"}, "N2"),
        (EURO4 | {"test": "II"}, "05 series"),
        (VAN | {"test": "VI"}, "does not apply"),
        ({"test": "OBD"}, "choose one"),
        ({"test": "OBD", "obd_thresholds": "interim"}, "do not exist"),
    ],
)
def test_an_unknown_limit_is_never_defaulted(change, words):
    found = apply("limits", **change)
    assert (found.outcome, found.values["limits"]) == ("incomplete", {})
    assert words in found.reasons[0].text


@pytest.mark.parametrize(
    ("co", "outcome", "needed"),
    [
        ([700], "pass", 1),
        ([700.01], "test-another", 2),
        ([850], "test-another", 2),
        ([850.01], "test-another", 3),
        ([850, 850], "pass", 2),
        ([850, 850.01], "test-another", 3),
        ([850.01, 100], "test-another", 3),
        ([1100], "test-another", 3),
        ([1100.01], "fail", 1),
        ([1001, 1001], "fail", 2),
        ([1100, 1000, 899.99], "pass", 3),
        ([1100, 1000, 900], "fail", 3),
        ([700, 2000], "pass", 1),
    ],
)
def test_the_number_of_type1_tests_on_both_sides_of_each_share(co, outcome, needed):
    tests = [dict.fromkeys(PETROL, 1) | {"co": value} for value in co]
    found = apply("type1", tests=tests, deterioration_factors={"co": 1})
    assert (found.outcome, found.values["tests_needed"]) == (outcome, needed)


def test_results_are_multiplied_by_the_assigned_factor_and_ki():
    found = apply("type1", tests=[dict.fromkeys(PETROL, 10)], ki={"nox": 1.05})
    assert found.values["corrected"] == [{"co": 15, "thc": 13, "nmhc": 13, "nox": 16.8}]


def test_a_euro_6_diesel_needs_measured_factors_and_a_ki_for_the_sum():
    diesel = {"engine": "CI", "tests": [{"co": 1, "thc": 10, "nox": 20, "pm": 1, "pn": 1e9}]}
    assert "No deterioration factor: CO" in apply("type1", **diesel).reasons[0].text
    diesel["deterioration_factors"] = dict.fromkeys(("co", "nox", "thc_nox", "pm", "pn"), 1.1)
    found = apply("type1", **diesel)
    assert (found.outcome, found.values["corrected"][0]["thc_nox"]) == ("pass", 33)
    assert apply("type1", **diesel, ki={"nox": 1.2}).reasons[0].text == "No Ki: THC + NOx."


def test_a_missing_pollutant_prevents_a_pass_but_not_a_fail():
    assert apply("type1", tests=[{"co": 1}]).outcome == "incomplete"
    assert apply("type1", tests=[{"co": 1000}]).outcome == "fail"
