import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import rulebook
from core.errors import InvalidInput
from core.rules import registry

CAR = {"series": "07", "category": "M1", "reference_mass_kg": 1500, "engine": "PI"}
PETROL = {"series": "07", "engine": "PI", "fuel": "petrol", "direct_injection": True}
LIMITS = {"co": 1000, "thc": 100, "nmhc": 68, "nox": 60}
LOW = dict.fromkeys(LIMITS, 40)


def failure(nox=108, **change):
    return {"name": "Catalyst", "mi_activated": True, "results": LOW | {"nox": nox}} | change


def numbers(text):
    return dict(pair.split("=") for pair in text.split())


E10 = numbers(
    """ron=95.2 mon=89.2 density=750 vapour_pressure=60 water_pct=0.05 clear_and_bright=true
    evaporated_70=40 evaporated_100=58 evaporated_150=90 final_boiling_point=180 residue=1
    olefins=9 aromatics=30 benzene=1 saturates=50 carbon_hydrogen_ratio=0.52 carbon_oxygen_ratio=30
    induction_period=480 oxygen=3.5 gum=1 sulphur=10 copper_corrosion=1 lead=1
    phosphorus=1 ethanol=9"""
)
B7 = numbers(
    """cetane_index=46 cetane_number=56 density=833 distillation_50=245 distillation_95=360
    final_boiling_point=370 flash_point=55 cloud_point=-10 viscosity=2.3 polycyclic_aromatics=4
    sulphur=10 copper_corrosion=1 carbon_residue=0.2 ash=0.01 contamination=24 water_mg_kg=200
    acid_number=0.1 lubricity=400 oxidation_stability=20 fame=7"""
)
GOOD = {
    "type1": CAR | {"tests": [LOW], "ki": {"co": 1.1}, "deterioration_factors": {"co": 1.2}},
    "type2": {
        "co_idle": 0.3,
        "co_high_idle": 0.2,
        "lambda_high_idle": 1.03,
        "high_idle_speed": 2000,
        "probe_depth_mm": 300,
    },
    "type3": {"gas_escaped": False},
    "type5": CAR | {"distance_km": 160_000, "start": LOW, "end": LIMITS},
    "type6": CAR | {"co": 15_000, "thc": 1800},
    "lambda": {"fuel": "E10", "co2_pct": 15, "co_pct": 0, "o2_pct": 0, "hc_ppm": 0, "k1": 6},
    "ki": {
        "without_regeneration": {"nox": 40},
        "during_regeneration": {"nox": 140},
        "cycles_between": 48,
        "cycles_needed": 2,
    },
    "obd-demonstration": CAR | {"obd_thresholds": "final", "failures": [failure()]},
    "obd-erasure": {"warm_up_cycles": 40},
    "continuous-monitor": {
        "circuit_failures": True,
        "always_enabled": True,
        "samples_per_second": 2,
        "seconds_to_conclude": 15,
    },
    "fuel-certificate": E10 | {"fuel": "E10"},
    "required-tests": PETROL,
}


def apply(rule, **change):
    return registry.apply(rule, GOOD[rule] | change, rulebook.load())


@pytest.mark.parametrize(
    ("rule", "change", "outcome"),
    [
        ("type2", {}, "pass"),
        ("type2", {"co_idle": 0.301}, "fail"),
        ("type2", {"co_high_idle": 0.201}, "fail"),
        ("type2", {"lambda_high_idle": 1.031}, "fail"),
        ("type2", {"lambda_high_idle": 0.97}, "pass"),
        ("type2", {"lambda_high_idle": 0.969}, "fail"),
        ("type2", {"lambda_high_idle": None}, "incomplete"),
        ("type2", {"high_idle_speed": 1999, "co_high_idle": 1}, "incomplete"),
        ("type2", {"probe_depth_mm": 299.9}, "incomplete"),
        ("type2", {"probe_depth_mm": None, "probe_in_connecting_pipe": True}, "pass"),
        ("type3", {}, "pass"),
        ("type3", {"gas_escaped": True}, "fail"),
        ("type5", {}, "pass"),
        ("type5", {"distance_km": 159_999}, "incomplete"),
        ("type5", {"end": None}, "incomplete"),
        ("type5", {"end": LIMITS | {"nox": 60.01}}, "fail"),
        ("type6", {}, "pass"),
        ("type6", {"thc": 1800.1}, "fail"),
        ("type6", {"engine": "CI"}, "incomplete"),
        ("ki", {"without_regeneration": {"nox": 0}}, "incomplete"),
        ("obd-demonstration", {"failures": [failure()] * 4}, "pass"),
        ("obd-demonstration", {"failures": [failure()] * 5}, "incomplete"),
        ("obd-demonstration", {"failures": [failure(10)]}, "pass"),
        ("obd-demonstration", {"failures": [failure(108.01)]}, "incomplete"),
        ("obd-demonstration", {"failures": [failure(results=None)]}, "incomplete"),
        ("obd-demonstration", {"failures": [failure(900, electrical=True)]}, "pass"),
        ("obd-demonstration", {"failures": [failure(electrical=True, mi_activated=False)]}, "fail"),
        ("obd-demonstration", {"failures": [failure(90, mi_activated=False)]}, "incomplete"),
        ("obd-demonstration", {"failures": [failure(90.01, mi_activated=False)]}, "fail"),
        ("obd-demonstration", {"bi_fuel": True, "failures": [failure(fuel="gas")]}, "incomplete"),
        (
            "obd-demonstration",
            {"bi_fuel": True, "failures": [failure(fuel="gas"), failure(fuel="petrol")]},
            "pass",
        ),
        ("obd-erasure", {}, "pass"),
        ("obd-erasure", {"warm_up_cycles": 39, "driving_cycles": 39}, "fail"),
        ("obd-erasure", {"warm_up_cycles": 0, "driving_cycles": 40}, "pass"),
        ("continuous-monitor", {}, "exempt"),
        ("continuous-monitor", {"samples_per_second": 1.99}, "not-exempt"),
        ("continuous-monitor", {"samples_per_second": 1, "slow_control_input": True}, "exempt"),
        ("continuous-monitor", {"seconds_to_conclude": 15.01}, "not-exempt"),
        ("continuous-monitor", {"always_enabled": False}, "not-exempt"),
        ("fuel-certificate", {}, "pass"),
        ("fuel-certificate", {"ron": 95.19}, "fail"),
        ("fuel-certificate", {"octane_corrected": True}, "fail"),
        ("fuel-certificate", {"clear_and_bright": False}, "fail"),
        ("fuel-certificate", {"saturates": None}, "incomplete"),
        ("fuel-certificate", {"vapour_pressure": 60.1}, "fail"),
        ("fuel-certificate", {"vapour_pressure": 95, "fuel": "E10-VI"}, "pass"),
        ("fuel-certificate", dict.fromkeys(E10) | B7 | {"fuel": "B7"}, "pass"),
        ("fuel-certificate", dict.fromkeys(E10) | B7 | {"fuel": "B7", "cloud_point": -9}, "fail"),
        ("required-tests", {"fuel": "hydrogen"}, "incomplete"),
        ("required-tests", {"series": "05"}, "incomplete"),
    ],
)
def test_each_procedure_on_both_sides_of_its_boundaries(rule, change, outcome):
    assert apply(rule, **change).outcome == outcome


def test_the_formulae_give_known_values():
    assert apply("lambda").values == {"lambda": 1}
    assert apply("lambda", o2_pct=2.199).values == {"lambda": 1.1}
    assert apply("ki").values["ki"] == {"nox": 1.1}
    assert apply("type5").values["deterioration_factors"]["nox"] == 1.5


@pytest.mark.parametrize(
    ("change", "tests"),
    [
        ({"fuel": "NG"}, "I NG, II NG, III NG, V NG, OBD NG, in-service NG"),
        (
            {"engine": "CI", "fuel": "diesel", "second_fuel": "biodiesel", "hybrid": True},
            "I diesel, V diesel, OBD diesel, in-service diesel",
        ),
        (
            {"second_fuel": "LPG", "also_flex_fuel": True},
            "I petrol LPG E85, II petrol LPG E85, III petrol, IV petrol, V petrol, VI petrol E75, "
            "OBD petrol LPG, in-service petrol LPG E85",
        ),
    ],
)
def test_table_a_gives_each_test_its_fuels(change, tests):
    found = apply("required-tests", **change).values["tests"]
    assert ", ".join(" ".join([test["test"], *test["fuels"]]) for test in found) == tests


@pytest.mark.parametrize(("series", "particles"), [("06", ["pm"]), ("07", ["pm", "pn"])])
def test_particles_are_not_measured_on_gas(series, particles):
    first = apply("required-tests", series=series, second_fuel="NG").values["tests"][0]
    assert first["pollutants"] == {"petrol": [*LIMITS, *particles], "NG": list(LIMITS)}


@pytest.mark.parametrize(
    ("rule", "name", "value"),
    [
        ("required-tests", "fuel", "diesel"),
        ("required-tests", "second_fuel", "biodiesel"),
        ("required-tests", "also_flex_fuel", True),
        ("fuel-certificate", "fame", 7),
        ("lambda", "co2_pct", 0),
        ("lambda", "co2_pct", "1e-999999"),
    ],
)
def test_an_impossible_input_names_its_field(rule, name, value):
    with pytest.raises(InvalidInput, match=name):
        apply(rule, **{name: value})


EXTREMES = st.sampled_from([0, 1, 100, 10**18, Decimal("1e-40"), Decimal("1e-400"), 1e308])


def varied(value, draw):
    if isinstance(value, dict):
        return {key: varied(item, draw) for key, item in value.items()}
    if isinstance(value, list):
        return [varied(item, draw) for item in value]
    numeric = type(value) in (int, float)
    return draw(EXTREMES) if numeric and draw(st.integers(0, 3)) == 3 else value


@pytest.mark.parametrize("rule", GOOD)
@settings(max_examples=60, derandomize=True, deadline=None)
@given(data=st.data())
def test_extreme_numbers_give_a_finite_finding_or_a_message(rule, data):
    try:
        found = apply(rule, **varied(GOOD[rule], data.draw))
    except InvalidInput:
        return
    assert json.loads(json.dumps(found.to_json(), allow_nan=False))["reasons"][0]["clause"]
