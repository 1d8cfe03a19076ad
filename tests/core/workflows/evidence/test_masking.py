import gzip
import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import select

from core.errors import CannotDo
from core.store.families import Lot, Period
from core.store.vehicles import Member, Vehicle
from core.workflows import audits, families, lots
from core.workflows.evidence.masking import export_masked
from core.workflows.evidence.merge import import_bundle
from core.workflows.evidence.pseudonyms import Pseudonyms
from core.workflows.evidence.verification import verify
from core.workflows.workspace import Workspace
from tests.laptops import content, fill_every_table


def column(workspace, what):
    with workspace.read() as session:
        return list(filter(None, session.scalars(select(what))))


def verdicts(workspace):
    views = [lots.load(workspace, key) for key in column(workspace, Lot.id)]
    with workspace.read() as session:
        periods = [audits.view(workspace, session, key) for key in column(workspace, Period.id)]
    cases = [view.case for view in (*views, *periods)]
    return sorted(
        (case.finding.outcome, case.finding_changed, case.evidence_changed) for case in cases
    )


def test_a_masked_demo_names_no_vehicle_and_gives_the_same_verdicts(demo_workspace, tmp_path):
    fill_every_table(demo_workspace, tmp_path)
    path = tmp_path / "out.homologa"
    export_masked(demo_workspace, path)
    text = gzip.decompress(path.read_bytes().split(b"\n", 3)[3]).decode()
    secrets = [*column(demo_workspace, Vehicle.vin), *column(demo_workspace, Member.plate)]
    secrets += [key for _, key in content(demo_workspace)]
    assert [s for s in (*secrets, '"recording"', '"fingerprint"', "attachments") if s in text] == []
    with closing(Workspace.open(str(tmp_path / "outside.sqlite"))) as outside:
        import_bundle(outside, path)
        result = verify(outside)
        assert (result.problems, result.corrections) == ([], [])
        assert outside.counts() == demo_workspace.counts()
        assert verdicts(outside) == verdicts(demo_workspace)


def test_a_real_workspace_refuses_a_masked_family(office, tmp_path):
    office.add(1)
    export_masked(office.workspace, tmp_path / "out", families.search(office.workspace)[0].id)
    with pytest.raises(CannotDo, match="masked copy"):
        import_bundle(office.workspace, tmp_path / "out")


@pytest.mark.sqlite_only
def test_an_altered_record_is_not_signed_afresh(office, tmp_path):
    with closing(sqlite3.connect(office.workspace.name)) as database, database:
        database.execute("UPDATE families SET name = 'Other'")
    with pytest.raises(CannotDo, match="does not verify"):
        export_masked(office.workspace, tmp_path / "out")


def test_names_are_found_however_they_are_written_and_other_values_stay():
    vin = "ZZTTEST1XK0123456"
    names = Pseudonyms([vin, "AB12"], ["KÖ-AB 123", "M1"], [])
    new, chassis = names.mask([vin, "AB12"])
    assert (new[:11], len(new), new != vin, chassis != "AB12") == (vin[:11], 17, True, True)
    remark = f"köab123, M1, log{vin.lower()}.asc, car 123456 or ab12 at 123456 km, 0.123456"
    assert names.mask({"remark": remark, "category": "M1", vin: 1}) == {
        "remark": f"[plate], [plate], log{new}.asc, car {new[11:]} or {chassis} at 123456 km, "
        "0.123456",
        "category": "M1",
        new: 1,
    }


def test_a_plate_is_left_out_of_its_field_and_of_a_reason(office, tmp_path):
    office.add(1)
    with office.workspace.write("Correct") as session:
        first = session.scalars(select(Member)).one()
        values = {c.name: getattr(first, c.name) for c in Member.__table__.c}
        values |= {"id": None, "supersedes_id": first.id, "plate": "QZ-WY 77"}
        session.add(Member(**values | {"reason": "It is qzwy77."}))
    export_masked(office.workspace, tmp_path / "out")
    with closing(Workspace.open(str(tmp_path / "outside.sqlite"))) as outside:
        import_bundle(outside, tmp_path / "out")
        assert column(outside, Member.plate) == []
        assert column(outside, Member.reason) == ["It is [plate]."]
