from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from can_interface.protocols import iupr
from core import rulebook
from core.errors import CannotDo, InvalidInput
from core.rules import monitors, registry
from core.rules.calendar import add_months
from core.rules.eligibility import CHECKLIST
from core.rules.finding import Finding
from core.rules.law import Law, Rulebook

LOT = {"regime": "full", "min_vehicles": 6}
CAR = {
    "odometer_km": 40_000,
    "first_registration": "2020-02-29",
    "read_on": "2023-01-01",
    "checklist": dict.fromkeys(CHECKLIST, True),
}
VAN = {
    "series": "07",
    "category": "N1",
    "reference_mass_kg": 1760,
    "engine": "CI",
    "reference_fuel": "B7",
    "obd_thresholds": "final",
}


def apply(rule, base=(), **inputs):
    return registry.apply(rule, dict(base) | inputs, rulebook.load())


def cars(numerators, denominator=1000, monitor="egr_vvt"):
    return [
        {"id": f"v{i}", "monitors": {monitor: {"numerator": n, "denominator": denominator}}}
        for i, n in enumerate(numerators)
    ]


@pytest.mark.parametrize(
    ("total", "lots", "size"),
    [(999, 0, 0), (1000, 1, 6), (4999, 1, 6), (5000, 1, 15), (200_000, 2, 15), (200_001, 3, 15)],
)
def test_the_plan_steps_at_each_border(total, lots, size):
    plan = apply("iupr-lots", period="first", types=[{"name": "A", "registrations": total}]).values
    assert (plan["lots"], plan["min_vehicles_per_lot"]) == (lots, size)


def test_a_family_without_types_is_not_called_exempt():
    assert apply("iupr-lots", period="first", types=[]).outcome == "incomplete"


@pytest.mark.parametrize(
    ("numerators", "outcome"),
    [
        ([336] * 6, "pass"),
        ([336] * 5 + [335], "inconclusive"),
        ([297] * 5 + [296], "fail"),
        ([296] * 33 + [900] * 17, "fail"),
        ([296] * 32 + [900] * 18, "inconclusive"),
        ([1] * 5, "incomplete"),
        ([], "incomplete"),
    ],
)
def test_the_verdict_compares_exactly(numerators, outcome):
    assert apply("iupr-verdict", LOT, vehicles=cars(numerators)).outcome == outcome


@pytest.mark.parametrize(
    ("numerator", "denominator", "outcome"),
    [(900, 149, "incomplete"), (900, 150, "pass"), (1, 149, "fail")],
)
def test_only_a_vehicle_that_counts_represents_its_type(numerator, denominator, outcome):
    extra = cars([numerator], denominator)[0] | {"id": "x", "type": "X"}
    found = apply(
        "iupr-verdict", LOT, vehicles=[*cars([numerator] * 6), extra], required_types=["X"]
    )
    assert (found.outcome, found.values["missing_types"]) == (outcome, ["X"] * (denominator < 150))


def test_one_country_and_undeclared_monitors_are_pointed_out_without_changing_the_outcome():
    lot = [car | {"country": "Spain"} for car in cars([400] * 6)]
    lot[0]["monitors"]["evap"] = {"numerator": 0, "denominator": 500}
    found = apply("iupr-verdict", LOT, vehicles=lot, declared_monitors=["egr_vvt"])
    assert found.outcome == "pass" and found.reasons[-1].clause == "R83 9.3.1"
    assert "Evaporative" in found.reasons[-2].text


def test_a_finding_names_only_the_law_it_used():
    lot = cars([100] * 6, monitor="nox_catalyst")
    found = apply("iupr-verdict", LOT, vehicles=lot, relaxed_monitors=["nox_catalyst"])
    assert found.outcome == "pass" and "iupr.minimum" not in found.law
    assert found.unconfirmed == [found.law["iupr.relaxed.single_monitor"]["title"]]
    assert Finding.from_json(found.to_json()) == found


@pytest.mark.parametrize(
    ("change", "outcome"),
    [
        ({"odometer_km": 14_999}, "ineligible"),
        ({"odometer_km": 15_000}, "eligible"),
        ({"odometer_km": 100_000}, "eligible"),
        ({"odometer_km": 100_001, "checklist": {}}, "ineligible"),
        ({"read_on": "2020-08-28"}, "ineligible"),
        ({"read_on": "2020-08-29"}, "eligible"),
        ({"read_on": "2025-02-28"}, "eligible"),
        ({"read_on": "2025-03-01"}, "ineligible"),
        ({"odometer_km": None}, "incomplete"),
        ({"first_registration": None}, "incomplete"),
        ({"purpose": "tailpipe"}, "incomplete"),
        ({"checklist": {"no_abuse": False}}, "ineligible"),
    ],
)
def test_eligibility_on_both_sides_of_each_limit(change, outcome):
    assert apply("vehicle-eligibility", CAR | change).outcome == outcome


@pytest.mark.parametrize(
    ("change", "character", "regime", "obstacles"),
    [
        ({}, "ZE", "full", 0),
        ({"reference_mass_kg": 1760.5}, "ZF", "full", 0),
        ({"category": "M2", "pn_limit": "preliminary"}, "ZD", "full", 0),
        ({"engine": "PI", "direct_injection": False, "reference_fuel": "NG"}, "ZE", "full", 0),
        ({"reference_fuel": "B5", "obd_thresholds": "interim"}, "U", "relaxed", 2),
        ({"series": "06"}, "L", "relaxed", 1),
        ({"series": "06", "category": "M1", "social_needs": True}, "K", "relaxed", 1),
    ],
)
def test_a_type_gets_the_highest_row_it_meets(change, character, regime, obstacles):
    values = apply("approval-character", VAN | change).values
    assert (values["character"], values["iupr_regime"]) == (character, regime)
    assert len(values["obstacles"]) == obstacles


@pytest.mark.parametrize(
    ("rule", "inputs", "field"),
    [
        ("iupr-verdict", LOT | {"vehicles": cars([1]) * 2}, "vehicles.1.id"),
        ("iupr-verdict", LOT | {"vehicles": cars([1], monitor="x")}, "vehicles.0.monitors.x"),
        ("iupr-verdict", LOT | {"vehicles": [], "min_vehicles": True}, "min_vehicles"),
        ("vehicle-eligibility", CAR | {"odometer_km": "15.000"}, "odometer_km"),
        ("vehicle-eligibility", CAR | {"first_registration": 0}, "first_registration"),
        ("vehicle-eligibility", CAR | {"read_on": "2019-01-01"}, "first_registration"),
        ("vehicle-eligibility", CAR | {"checklist": {"x": True}}, "checklist.x"),
        ("approval-character", VAN | {"reference_fuel": "E10"}, "reference_fuel"),
        ("approval-character", VAN | {"obd_thresholds": None}, "obd_thresholds"),
    ],
)
def test_invalid_input_names_its_field(rule, inputs, field):
    with pytest.raises(InvalidInput) as refused:
        apply(rule, inputs)
    assert list(refused.value.problems) == [field]


@given(st.permutations([(0, 0), (1, 0), (1, 2), (2, 4), (3, 5)]))
def test_the_lowest_ratio_with_the_highest_denominator_wins_in_any_order(pairs):
    inputs = [{"numerator": n, "denominator": d} for n, d in pairs]
    assert apply("lowest-ratio", pairs=inputs).values == {
        "numerator": 2,
        "denominator": 4,
        "ratio": 0.5,
    }


def test_pairs_of_zero_give_no_lowest_ratio():
    assert monitors.lowest_ratio([(0, 0)]) is None


def test_the_rules_know_the_monitors_that_the_decoder_names():
    assert monitors.SPARK + monitors.COMPRESSION == iupr.SPARK_MONITORS + iupr.COMPRESSION_MONITORS


def test_months_are_added_up_to_the_end_of_a_shorter_month():
    assert add_months(date(2022, 8, 31), 18) == date(2024, 2, 29)


def test_the_rulebook_version_follows_its_content_and_nothing_is_defaulted():
    book, key = rulebook.load(), "iupr.period_months"
    changed = Rulebook(book.edition, {**book.entries, key: replace(book.entries[key], value=19)})
    assert changed.version != book.version == Rulebook(book.edition, dict(book.entries)).version
    with pytest.raises(CannotDo, match="no entry absent"):
        Law(book).value("absent")
