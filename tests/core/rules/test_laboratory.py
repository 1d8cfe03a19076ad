import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import rulebook
from core.errors import InvalidInput
from core.rules import registry

AIR = {"hc_ppmc": 0, "co_ppm": 0, "nox_ppm": 0}
READING = {"hc_ppmc": 0, "pressure_kpa": 100, "temperature_k": 300}
GOOD = {
    "bag-mass": {
        "fuel": "E10",
        "volume_l": 100_000,
        "distance_km": 10,
        "sample": {"hc_ppmc": 20, "co_ppm": 80, "nox_ppm": 5, "co2_pct": 1.33},
        "dilution_air": AIR | {"hc_ppmc": 2},
        "relative_humidity_pct": 50,
        "saturation_pressure_kpa": 2,
        "pressure_kpa": 101,
    },
    "particulate-mass": {
        "volume_l": 100_000,
        "filter_volume_l": 500,
        "filter_mass_mg": 0.1,
        "distance_km": 10,
    },
    "particle-number": {
        "volume_l": 100_000,
        "concentration_per_cm3": 200,
        "calibration_factor": 1.1,
        "reduction_factor": 100,
        "distance_km": 11,
    },
    "evap-mass": {
        "phase": "calibration",
        "enclosure_volume_m3": 30,
        "initial": READING,
        "final": READING | {"hc_ppmc": 100},
    },
    "type4": {"hot_soak_g": 0.3, "diurnal_g": 1},
    "enclosure-calibration": {
        "background_g": 0,
        "injected_g": 4,
        "recovered_g": 4,
        "retained_g": 4,
    },
    "enclosure-equipment": {
        "enclosure": "variable-volume",
        "pressure_accuracy_kpa": 0.1,
        "pressure_resolution_kpa": 0.01,
        "pressure_differential_hpa": 1,
        "volume_change_pct": 8,
        "latches": True,
    },
    "analyser-drift": {
        "full_scale": 100,
        "reference": {"zero": 0, "span": 90},
        "pre": {"zero": 0, "span": 90},
        "post": {"zero": 0, "span": 90},
        "reading": 44,
        "minutes_after_test": 5,
    },
    "carbon-balance": {
        "fuel_flow_kg_s": 0.01,
        "humidity_g_kg": 0,
        "carbon_pct": 100,
        "hydrogen_pct": 0,
        "nitrogen_pct": 0,
        "oxygen_pct": 0,
        "co2_dry_pct": 10,
        "intake_co2_dry_pct": 0,
        "co_dry_ppm": 0,
        "hc_wet_ppm": 0,
    },
    "sample-dryer": {"outlet_temperature_c": 3, "outlet_pressure_kpa": 101.3},
    "dilution-system": {
        "system": "full-flow",
        "no_condensation": True,
        "filter_temperature_k": 320,
        "diluent_temperature_k": 300,
        "minimum_dilution_ratio": 6,
        "primary_dilution_ratio": 3,
        "residence_time_s": 2,
        "secondary_residence_time_s": 1,
    },
    "cvs-check": {"injected_g": 50.7, "concentration_ppm": 100, "diluted_exhaust_kg": 1000},
    "regression": {"x": [0, 50, 100], "y": [0, 50, 100], "system": "gas-analyser"},
}


def apply(rule, **changes):
    return registry.apply(rule, GOOD[rule] | changes, rulebook.load())


@pytest.mark.parametrize(
    ("rule", "changes", "key", "expected"),
    [
        ("bag-mass", {}, "dilution_factor", 10),
        ("bag-mass", {}, "humidity_g_kg", 6.211),
        ("particulate-mass", {}, "pm_mg_km", 2.01),
        ("particulate-mass", {"returned_to_tunnel": True}, "pm_mg_km", 2),
        ("particle-number", {}, "pn_per_km", 2e11),
        ("evap-mass", {}, "mass_g", 1.76),
        ("evap-mass", {"equation": "variable-volume"}, "mass_g", 1.76),
        ("evap-mass", {"phase": "hot-soak", "enclosure_volume_m3": 31.42}, "mass_g", 1.704),
        ("type4", {"hot_soak_g": -0.5}, "total_g", 1),
        ("analyser-drift", {"post": {"zero": 0, "span": 86}}, "corrected", 45),
        ("carbon-balance", {}, "exhaust_flow_kg_s", 0.01 * (14000 / (108.28 * 5.441) + 1)),
        ("regression", {"x": [0, 1, 2], "y": [0, 2, 1]}, "see", 1.5**0.5),
        ("regression", {"x": [0, 1, 2], "y": [0, 2, 1]}, "r2", 0.25),
    ],
)
def test_worked_examples_give_their_values(rule, changes, key, expected):
    assert apply(rule, **changes).values[key] == pytest.approx(expected)


def test_methane_is_corrected_for_the_air_before_it_is_taken_from_thc():
    bags = GOOD["bag-mass"]
    results = apply(
        "bag-mass",
        sample=bags["sample"] | {"ch4_ppmc": 5},
        dilution_air=bags["dilution_air"] | {"ch4_ppmc": 2},
        methane_response=1.1,
    ).values["results"]
    nox = 102.5 / (1 + 0.0329 * 4.499)
    assert results == pytest.approx({"thc": 117.39, "nmhc": 94.686, "co": 1000, "nox": nox})


@pytest.mark.parametrize(
    ("vapour", "border", "beyond"), [(0.55, 62.66, 62.67), (1.22, 63.33, 63.3)]
)
def test_humidity_outside_its_range_voids_the_test_and_gives_no_nox(vapour, border, beyond):
    # At the border the dry air has 62.11 kPa, so that H is exactly 5.5 or 12.2.
    saturated = {"relative_humidity_pct": 100, "saturation_pressure_kpa": vapour}
    assert apply("bag-mass", **saturated, pressure_kpa=border).outcome == "computed"
    outside = apply("bag-mass", **saturated, pressure_kpa=beyond)
    assert (outside.outcome, set(outside.values["results"])) == ("void", {"thc", "co"})


@pytest.mark.parametrize(
    ("rule", "name", "passes", "fails"),
    [
        ("type4", "diurnal_g", 1.699, 1.7),
        ("enclosure-calibration", "background_g", 0.05, 0.051),
        ("enclosure-calibration", "recovered_g", 4.08, 4.081),
        ("enclosure-calibration", "recovered_g", 3.92, 3.919),
        ("enclosure-calibration", "retained_g", 3.88, 3.879),
        ("enclosure-equipment", "pressure_accuracy_kpa", 0.3, 0.301),
        ("enclosure-equipment", "pressure_resolution_kpa", 0.025, 0.026),
        ("enclosure-equipment", "pressure_differential_hpa", -5, -5.01),
        ("enclosure-equipment", "volume_change_pct", 7, 6.99),
        ("enclosure-equipment", "latches", True, False),
        ("analyser-drift", "minutes_after_test", 30, 30.1),
        ("sample-dryer", "humidity_g_kg", 5, 5.01),
        ("sample-dryer", "outlet_temperature_c", 3.9, 3.91),
        ("dilution-system", "no_condensation", True, False),
        ("dilution-system", "filter_temperature_k", 315, 314.9),
        ("dilution-system", "filter_temperature_k", 325, 325.1),
        ("dilution-system", "diluent_temperature_k", 293, 292.9),
        ("dilution-system", "diluent_temperature_k", 325, 325.1),
        ("dilution-system", "minimum_dilution_ratio", 5, 4.9),
        ("dilution-system", "minimum_dilution_ratio", 7, 7.1),
        ("dilution-system", "primary_dilution_ratio", 2, 1.9),
        ("dilution-system", "residence_time_s", 1, 0.9),
        ("dilution-system", "residence_time_s", 5, 5.1),
        ("dilution-system", "secondary_residence_time_s", 0.5, 0.49),
        ("cvs-check", "concentration_ppm", 103, 103.01),
        ("cvs-check", "concentration_ppm", 97, 96.99),
        ("regression", "y", [0, 50.5, 101], [0, 50.505, 101.01]),
        ("regression", "y", [0, 49.5, 99], [0, 49.495, 98.99]),
        ("regression", "y", [0.5, 50.5, 100.5], [0.51, 50.51, 100.51]),
        ("regression", "y", [0.4, 49.2, 100.4], [0.41, 49.18, 100.41]),
    ],
)
def test_each_tolerance_holds_up_to_its_border(rule, name, passes, fails):
    assert [apply(rule, **{name: value}).outcome for value in (passes, fails)] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("rule", "changes", "outcome"),
    [
        ("analyser-drift", {"post": {"zero": -0.99, "span": 90}}, "pass"),
        ("analyser-drift", {"post": {"zero": -1, "span": 90}}, "correct-or-void"),
        ("analyser-drift", {"minutes_after_test": 45, "during_soak": True}, "pass"),
        ("enclosure-calibration", {"retained_g": None}, "incomplete"),
        ("enclosure-calibration", {"retained_g": None, "background_g": 1}, "fail"),
        ("enclosure-equipment", {"enclosure": "fixed-volume", "latches": None}, "pass"),
        ("enclosure-equipment", {"tank_fill_pct": 40}, "pass"),
        ("enclosure-equipment", {"tank_fill_pct": 41}, "incomplete"),
        ("enclosure-equipment", {"tank_fill_pct": 43, "tank_fill_tolerance_pct": 2}, "fail"),
        ("sample-dryer", {"outlet_pressure_kpa": 80}, "incomplete"),
        ("dilution-system", {"system": "partial-flow", "residence_time_s": 0.5}, "pass"),
        ("dilution-system", {"system": "partial-flow", "residence_time_s": 0.49}, "fail"),
        ("dilution-system", {"primary_dilution_ratio": None}, "incomplete"),
        ("regression", {"system": None}, "computed"),
    ],
)
def test_the_outcome_follows_what_was_shown(rule, changes, outcome):
    assert apply(rule, **changes).outcome == outcome


@pytest.mark.parametrize(
    ("rule", "changes", "path"),
    [
        ("bag-mass", {"methane_response": 1.1}, "sample.ch4_ppmc"),
        ("bag-mass", {"pressure_kpa": 1013}, "pressure_kpa"),
        ("bag-mass", {"sample": AIR | {"co2_pct": 13.4}}, "sample.co2_pct"),
        ("evap-mass", {"final": READING | {"temperature_k": 20}}, "final.temperature_k"),
        ("evap-mass", {"phase": "diurnal", "vehicle_volume_m3": 30}, "enclosure_volume_m3"),
        ("evap-mass", {"equation": "variable-volume", "mass_out_g": 1}, "equation"),
        ("analyser-drift", {"pre": {"zero": 90, "span": 90}}, "pre.span"),
        ("carbon-balance", {"co2_dry_pct": 1, "intake_co2_dry_pct": 1}, "co2_dry_pct"),
        ("cvs-check", {"gas": "other"}, "u"),
        ("cvs-check", {"injected_g": "1e-999999999"}, "injected_g"),
        ("regression", {"x": [1, 1, 1]}, "x"),
        ("regression", {"y": [1, 2, 3, 4]}, "y"),
    ],
)
def test_impossible_input_is_refused_by_its_field(rule, changes, path):
    with pytest.raises(InvalidInput) as error:
        apply(rule, **changes)
    assert path in error.value.problems


EXTREMES = st.sampled_from([0, 1, -1, 1e-40, 1e-300, 1e12, 1e308, 100]) | st.floats(-10, 1000)


def disturbed(draw, value):
    if isinstance(value, dict):
        return {key: disturbed(draw, item) for key, item in value.items()}
    if isinstance(value, list):
        return [disturbed(draw, item) for item in value]
    number = type(value) in (int, float)
    return draw(EXTREMES) if number and draw(st.integers(0, 3)) == 3 else value


@pytest.mark.parametrize("rule", GOOD)
@given(data=st.data())
def test_any_numbers_give_a_finite_finding_or_a_message(rule, data):
    with suppress(InvalidInput):
        finding = apply(rule, **disturbed(data.draw, GOOD[rule]))
        json.dumps(finding.to_json(), allow_nan=False)
        assert finding.reasons
        assert all(reason.clause.startswith(("R83", "R49")) for reason in finding.reasons)
