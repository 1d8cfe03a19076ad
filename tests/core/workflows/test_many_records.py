"""Searches take another way when many rows fit; both ways must agree."""

import pytest

from core.workflows import emissions, families, overview, placement, readings, records, vehicles
from tests.office import Office, type_input, vin


@pytest.fixture(params=[0, 300], ids=["many", "few"])
def office(request, workspace, monkeypatch):
    monkeypatch.setattr(records, "FEW", request.param)
    return Office(workspace)


def test_only_readings_without_a_lot_are_listed_as_such(office):
    office.add(1)
    office.read(vin(2))
    office.read(vin(3))
    assert [row.vin for row in readings.without_lot(office.workspace)] == [vin(3), vin(2)]


def test_a_test_is_found_by_part_of_its_vin_type_or_laboratory(office):
    usual = {"purpose": "in-service", "results": {"co": 300}}
    own = {"vin": vin(77), "type_id": office.types["Hatch"], "laboratory": "North 50%"}
    wanted = emissions.save(office.workspace, emissions.TestInput(**own, **usual))
    emissions.save(office.workspace, emissions.TestInput(vin=vin(5, "ZZTABCD1"), **usual))
    for text in ("test1", "0077", "HATCH", " north ", "%"):
        assert [row.id for row in emissions.search(office.workspace, text)] == [wanted]
    assert emissions.search(office.workspace, "south") == []


def test_a_cancelled_overview_judges_no_further_lot(workspace):
    Office(workspace)
    assert overview.lacking(workspace, 5, overview.Watch(lambda done, total: False)) == []
    assert len(overview.lacking(workspace, 5)) == 1


def test_the_overview_judges_a_lot_again_only_when_something_that_bears_on_it_changed(workspace):
    office = Office(workspace)
    Office(workspace, "Other family")

    def look():
        judged = []
        watch = overview.Watch(lambda done, total: judged.append(done) or True)
        lines = {line.id: line.text for line in overview.lacking(workspace, 5, watch)}
        return len(judged), lines[office.lot]

    assert look() == (2, "Has 0 of 6; lacks Estate; lacks Hatch")
    office.read(vin(9))
    assert look() == (0, "Has 0 of 6; lacks Estate; lacks Hatch")
    member = office.add(1)
    assert look() == (1, "Has 1 of 6; lacks Estate")
    placement.reject(workspace, member, placement.Justification(reason="Tampered"))
    assert look() == (1, "Has 0 of 6; lacks Estate; lacks Hatch")
    families.save_type(workspace, office.family, type_input("Van", registrations=9000))
    assert look() == (2, "Has 0 of 15; lacks Van")


def test_a_vehicle_is_found_by_any_part_of_its_vin_as_soon_as_it_is_stored(office):
    def found(text):
        return [row.vin for row in vehicles.search(office.workspace, text)]

    assert found("test") == []
    office.read(None)
    office.read(vin(12))
    assert found("test") == found(vin(12)) == found("zzt") == found("0 12") == [vin(12)]
    office.read(vin(121))
    assert found("12") == [vin(12), vin(121)]
    assert found("12ZZT") == found("%") == found("_") == []


def test_a_search_ignores_the_case_of_every_european_letter(office):
    workspace = office.workspace
    Office(workspace, "ŠKODA Ωμέγα")
    assert [row.name for row in families.search(workspace, "škoda ω")] == ["ŠKODA Ωμέγα"]
    given = {"purpose": "in-service", "results": {"co": 300}, "laboratory": "TÜV"}
    test = emissions.save(workspace, emissions.TestInput(vin=vin(5), **given))
    assert [row.id for row in emissions.search(workspace, "tüv")] == [test]
