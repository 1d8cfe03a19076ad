import sqlite3
from contextlib import closing

from core import workstation
from core.workflows import families, reports, vehicles
from core.workflows.evidence.merge import import_bundle
from core.workflows.workspace import Workspace
from tests.laptops import at
from tests.office import Office, vin
from tests.support import homologa


def test_a_reports_digest_verifies_later_and_an_edit_by_sql_is_named(office):
    office.add(1)
    family = families.search(office.workspace)[0].id
    digest = reports.document(office.workspace, "family", family).footer.split()[-1]
    office.add(2)
    verify = ("--workspace", office.workspace.name, "verify", "--json", "--digest")
    assert homologa(*verify, digest).json["ok"]
    with closing(sqlite3.connect(office.workspace.name)) as database, database:
        database.execute("UPDATE families SET name = 'Other'")
    done = homologa(*verify, "0" * 64)
    assert (done.returncode, str(family) in done.stderr) == (1, True)
    assert [problem["table"] for problem in done.json["problems"]] == ["journal", "families"]


def test_a_workspace_that_does_not_exist_does_not_verify(tmp_path):
    done = homologa("--workspace", tmp_path / "typo.sqlite", "verify")
    assert (done.returncode, (tmp_path / "typo.sqlite").exists()) == (1, False)


def test_a_bundle_from_another_laptop_needs_trust(office, tmp_path):
    path, fingerprint = tmp_path / "a.homologa", workstation.fingerprint(workstation.signer())
    homologa("--workspace", office.workspace.name, "bundle", "export", path)
    with at(tmp_path / "laptop"):
        refused = homologa("bundle", "import", path)
        assert (refused.returncode, fingerprint in refused.stderr) == (1, True)
        assert (
            homologa("bundle", "import", path, "--trust", "--json").json["added"]["families"] == 1
        )


def test_one_family_goes_out_masked_and_a_dry_run_stores_nothing(office, tmp_path):
    office.add(1)
    Office(office.workspace, "Another family").add(2)
    path, there = tmp_path / "a.homologa", tmp_path / "there.sqlite"
    options = ("--family", "Test family", "--mask")
    homologa("--workspace", office.workspace.name, "bundle", "export", path, *options)
    tried = homologa("--workspace", there, "bundle", "import", path, "--dry-run", "--json").json
    assert (tried["added"]["families"], tried["added"]["vehicles"]) == (1, 1)
    with closing(Workspace.open(str(there))) as workspace:
        assert not workspace.has_families
        import_bundle(workspace, path, trust=True)
        [vehicle] = vehicles.search(workspace, "ZZTTEST")
        assert vehicle.vin != vin(1)
