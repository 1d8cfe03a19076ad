"""Searches take another way when many rows fit; both ways must agree."""

import pytest

from core.workflows import emissions, overview, readings, records
from tests.office import Office, vin


@pytest.fixture(params=[0, 300], ids=["many", "few"])
def office(request, workspace, monkeypatch):
    monkeypatch.setattr(records, "_FEW", request.param)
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
    assert len(overview.lacking(workspace, 5)) == 1
    assert overview.lacking(workspace, 5, lambda: True) == []
