import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import CannotDo
from core.workflows import families, lots, placement
from core.workflows.evidence import conflicts
from core.workflows.evidence.export import export
from core.workflows.evidence.merge import import_bundle
from core.workflows.evidence.verification import verify
from core.workflows.workspace import Workspace
from tests.laptops import at, content
from tests.office import Office, vin


def opened(path):
    return closing(Workspace.open(str(path)))


@pytest.fixture(scope="module")
def trip(tmp_path_factory):
    """An office sends one family's plan to three laptops, and each sends its work back."""
    folder = tmp_path_factory.mktemp("trip")
    with at(folder / "office"), opened(folder / "office.sqlite") as workspace:
        Office(workspace, "Another family").add(50)
        office = Office(workspace)
        export(workspace, folder / "plan", office.family)
    for n in range(3):
        with at(folder / f"home{n}"), opened(folder / f"{n}.sqlite") as office.workspace:
            import_bundle(office.workspace, folder / "plan", trust=True)
            office.add(1, (100 + n, 400))  # every laptop reads this car
            member = office.add(10 + n)
            placement.reject(office.workspace, member, placement.Justification(reason="Tuned"))
            placement.place(office.workspace, office.read(None, (300 + n, 400)), office.selection())
            office.read(vin(99))  # and opens this log
            before = families.load(office.workspace, office.family).types[1].values
            edited = families.TypeInput(**before | {"registrations": 1600 + n})
            families.save_type(
                office.workspace, office.family, edited, office.types["Hatch"], before
            )
            export(office.workspace, folder / f"back{n}")
    return folder, office


def test_a_plan_holds_one_family_and_verifies_on_the_laptop(trip, workspace):
    import_bundle(workspace, trip[0] / "plan", trust=True)
    assert [family.name for family in families.search(workspace)] == ["Test family"]
    assert workspace.counts()["readouts"] == 0
    assert verify(workspace).problems == []


def merged(folder, order):
    with (
        tempfile.TemporaryDirectory() as home,
        at(home),
        opened(Path(home) / "w.sqlite") as workspace,
    ):
        for n in order:
            import_bundle(workspace, folder / f"back{n}", trust=True)
        assert verify(workspace).problems == []
        return content(workspace)


@pytest.fixture(scope="module")
def in_order(trip):
    return merged(trip[0], range(3))


@settings(max_examples=12)
@given(
    st.lists(st.integers(0, 2), max_size=3).flatmap(lambda more: st.permutations([0, 1, 2, *more]))
)
def test_three_laptops_merge_to_the_same_content_in_any_order(trip, in_order, order):
    assert merged(trip[0], order) == in_order


def test_one_vin_is_one_vehicle_cars_without_never_merge_and_conflicts_wait(trip, workspace):
    folder, office = trip
    for n in range(3):
        import_bundle(workspace, folder / f"back{n}", trust=True)
    counting = [m for m in lots.load(workspace, office.lot).members if not m.excluded]
    assert sorted(m.vin or "" for m in counting) == ["", "", "", vin(1)]
    (conflict,) = (c for c in conflicts.open_conflicts(workspace) if c.table == "vehicle_types")
    assert conflict.differences == {"registrations": [1602, 1601, 1600]}
    conflicts.choose(workspace, conflict, conflict.versions[2].id)
    import_bundle(workspace, folder / "back2")
    assert families.load(workspace, office.family).types[1].record.registrations == 1600
    assert "vehicle_types" not in [c.table for c in conflicts.open_conflicts(workspace)]
    assert verify(workspace).problems == []


def test_a_preview_changes_nothing_and_an_unknown_signer_needs_trust_once(trip, workspace):
    bundle = trip[0] / "back0"
    preview = import_bundle(workspace, bundle, dry_run=True)
    assert (preview.known_signer, preview.added["readouts"], content(workspace)) == (False, 4, {})
    with pytest.raises(CannotDo, match="--trust"):
        import_bundle(workspace, bundle)
    assert import_bundle(workspace, bundle, trust=True).added == preview.added
    digest = verify(workspace).digest
    assert not import_bundle(workspace, bundle).added
    assert verify(workspace).digest == digest


def test_any_changed_byte_a_cut_or_a_newer_format_is_refused(trip, workspace, tmp_path):
    whole = (trip[0] / "plan").read_bytes()
    flipped = [whole[:n] + bytes([whole[n] ^ 1]) + whole[n + 1 :] for n in range(0, len(whole), 61)]
    for damaged in (*flipped, whole[:-1], whole + b"\0", b""):
        (tmp_path / "bundle").write_bytes(damaged)
        with pytest.raises(CannotDo, match=r"altered|not a Homologa bundle"):
            import_bundle(workspace, tmp_path / "bundle", trust=True)
    (tmp_path / "bundle").write_bytes(whole.replace(b"BUNDLE 1", b"BUNDLE 2", 1))
    with pytest.raises(CannotDo, match="newer format"):
        import_bundle(workspace, tmp_path / "bundle", trust=True)
    assert content(workspace) == {}


def test_a_record_that_came_later_is_missed_when_it_is_deleted(tmp_path, demo_workspace):
    """The demo is one entry, of which a family's bundle holds only a part."""
    export(demo_workspace, tmp_path / "part", families.search(demo_workspace, "Avela")[0].id)
    export(demo_workspace, tmp_path / "all")
    with opened(tmp_path / "laptop.sqlite") as laptop:
        for name in ("part", "all"):
            import_bundle(laptop, tmp_path / name)
            assert (verify(laptop).problems, laptop.is_demo) == ([], True)
        assert content(laptop) == content(demo_workspace)
        with closing(sqlite3.connect(laptop.name)) as db, db:
            db.execute("DROP TRIGGER keep_readouts_delete")
            db.execute("DELETE FROM readouts WHERE rowid = (SELECT max(rowid) FROM readouts)")
        assert [problem.kind for problem in verify(laptop).problems] == ["removed"]


def test_real_records_and_a_demos_never_mix(office, demo_workspace, tmp_path):
    export(demo_workspace, tmp_path / "demo")
    with pytest.raises(CannotDo, match="real records"):
        import_bundle(office.workspace, tmp_path / "demo", trust=True)
