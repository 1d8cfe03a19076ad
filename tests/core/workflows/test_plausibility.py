import pytest

from can_interface import plausibility as within
from can_interface.readout import Counters, Ecu, Iupr, Readout
from core.workflows import families, inspection, plausibility, readings
from tests.office import type_input, vin


def ecu(general, ignitions, pair=(0, 0), **more):
    return Ecu("7E8", iupr=Iupr(general, ignitions, {"evap": Counters(*pair)}), **more)


def readout(*ecus):
    return Readout(vin(1), True, [], list(ecus))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (ecu(50505, 900), "general denominator 50505 is above"),
        (ecu(400, 900, (901, 400)), "numerator is above"),
        (ecu(400, 900, (60000, 400)), "numerator is above"),
        (ecu(400, 900, (100, 401)), "denominator is above"),
        (ecu(400, 900, distance_since_clear_km=6), "cleared only 6 km"),
        (ecu(400, 900, warm_ups_since_clear=2), "2 warm-ups"),
    ],
)
def test_a_contradiction_within_a_readout_is_pointed_out(given, words):
    (warning,) = within.check([given])
    assert words in warning


@pytest.mark.parametrize(
    "given", [ecu(17, 40, (0, 1)), ecu(400, 400, (400, 400)), ecu(20, 900, (30000, 32788))]
)
def test_lagging_equal_and_wrapped_counters_are_plausible(given):
    assert within.check([given]) == []


@pytest.mark.parametrize(
    ("then", "now", "warns"),
    [
        (ecu(400, 900, (100, 400)), ecu(410, 950, (100, 410)), False),
        (ecu(400, 900, (100, 400)), ecu(410, 950, (50, 200)), True),
        (ecu(400, 900), ecu(3, 10), True),
        (ecu(65500, 65530, (40000, 65500)), ecu(20, 90, (20010, 32780)), False),
        (ecu(1, 1, odometer_km=50_000), ecu(1, 1, odometer_km=30_000), True),
    ],
)
def test_only_halving_and_wrapping_explain_lower_counters(then, now, warns):
    assert bool(plausibility.against_earlier(readout(now), readout(then), "that day")) == warns


def test_an_unapproved_calibration_and_a_distant_odometer_are_pointed_out(office):
    approved = type_input("Listed", calibration_ids=["04E9 6581"], cvns=["1791 bc82"])
    families.save_type(office.workspace, office.family, approved)
    listed = families.load(office.workspace, office.family).types[-1].record
    car = readout(Ecu("7E8", calibration_ids=["04E9 6581"], cvns=["1791BC83"], odometer_km=42_000))
    assert [w[:17] for w in plausibility.against_type(car, listed)] == ["7E8: CVN 1791BC83"]
    assert plausibility.against_typed_odometer(car, 42_300) == []
    assert "4,200 km" in plausibility.against_typed_odometer(car, 4200)[0]


def test_a_second_reading_is_held_against_the_first_and_an_undated_log_asks_for_its_day(office):
    office.read(vin(1), ignitions=1200)
    stored = readings.load(office.workspace, office.read(vin(1), ignitions=700))
    assert "1200 to 700" in inspection.as_placed(office.workspace, stored).warnings[0]
    assert inspection.known_details(office.workspace, stored)["read_on"] is None
