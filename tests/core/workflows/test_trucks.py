import pytest

from can_interface.simulator import offline, vehicles
from core.errors import CannotDo
from core.store.base import Setting
from core.workflows import lots, placement, readings
from tests.office import Office, vin


def verdict(workspace, *pairs):
    trucks = [
        {"id": str(n), "monitors": {"spn_4792": {"numerator": a, "denominator": b}}}
        for n, (a, b) in enumerate(pairs)
    ]
    lot = {"regime": "R49", "min_vehicles": 15, "vehicles": trucks}
    return workspace.apply("iupr-verdict", lot)


@pytest.mark.parametrize(
    ("pairs", "outcome"),
    [
        ([(10, 100)] * 15, "pass"),
        ([(3, 25)] * 15, "pass"),
        ([(3, 25)] * 14 + [(3, 24)], "incomplete"),
        ([(10, 100)] * 6 + [(8, 100)] * 9, "fail"),  # the mean is 88 % of the minimum, not more
        ([(10, 100)] * 6 + [(81, 1000)] * 9, "inconclusive"),
        ([(90, 100)] * 5 + [(9, 100)] * 10, "fail"),  # a third reach it, which is under 34 %
        ([(90, 100)] * 7 + [(9, 100)] * 8, "inconclusive"),
    ],
)
def test_trucks_are_judged_by_the_r49_values(workspace, pairs, outcome):
    finding = verdict(workspace, *pairs)
    assert finding.outcome == outcome
    assert finding.unconfirmed
    assert all(reason.clause.startswith("R49") for reason in finding.reasons)


def test_a_truck_enters_an_r49_lot_whatever_its_distance_and_no_r83_lot(workspace):
    with workspace.write("An empty demo") as session:
        session.add(Setting(key="demo", value=True))
    trucks, cars = Office(workspace, "Trucks", regulation="R49"), Office(workspace, "Cars")
    truck = vehicles.truck(vin(1), ratios={"spn_4792": (7, 25)})
    reading = readings.save(workspace, offline.record(truck), "vehicle")
    with pytest.raises(CannotDo, match="R49"):
        placement.place(workspace, reading, cars.selection())
    placement.place(workspace, reading, trucks.selection(odometer_km=400_000))
    lot = lots.load(workspace, trucks.lot)
    assert (lot.needed, lot.finding.values["monitors"]["spn_4792"]["mean"]) == (15, 0.28)
