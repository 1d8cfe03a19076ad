import pytest

from core.errors import CannotDo
from core.workflows import demo, families, inspection
from tests.support import homologa


def test_the_demo_has_a_passing_a_failing_and_an_unfinished_lot(demo_workspace):
    outcomes = {
        row.name: {v.finding.outcome for v in inspection.lot_choices(demo_workspace, row.id)}
        for row in families.search(demo_workspace)
    }
    assert outcomes["Avela 1.2 petrol"] == {"incomplete"}
    assert outcomes["Kestrel 2.0 diesel"] == {"fail"}
    assert outcomes["Nørvane 1.5 petrol"] == {"pass"}


def test_the_demo_is_filled_once_and_scripts_can_list_it(demo_workspace):
    before, named = demo_workspace.counts(), ("--workspace", demo_workspace.name)
    assert homologa(*named, "demo", "--no-window").returncode == 0
    assert homologa(*named, "status", "--json").json == before
    listed = homologa(*named, "family", "list", "--json").json
    assert "Kestrel 2.0 diesel" in [family["name"] for family in listed]


def test_the_demo_refuses_a_workspace_with_real_records(office, location):
    with pytest.raises(CannotDo, match="real records"):
        demo.open_demo(location)
    assert not office.workspace.is_demo
