"""The files beside this one are never changed. `python -m tests.formats.keep` adds a format's."""

import gzip
import json
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from core.exchange import bundle_file
from core.store import migrate
from core.workflows import families, inspection
from core.workflows.evidence.merge import import_bundle
from core.workflows.evidence.verification import verify
from core.workflows.workspace import Workspace
from tests.laptops import content

HERE = Path(__file__).parent


def assert_whole(workspace, name):
    expected = json.loads((HERE / f"{name}.json").read_text(encoding="utf-8"))
    assert verify(workspace).problems == []
    assert Counter(table for table, _ in content(workspace)) >= Counter(expected)
    failed = families.search(workspace, "Kestrel")[0].id
    assert [lot.case.decision.outcome for lot in inspection.lot_choices(workspace, failed)] == [
        "fail"
    ]


@pytest.mark.parametrize("revision", migrate.REVISIONS)
def test_a_workspace_of_each_format_opens_whole(revision, tmp_path):
    path = tmp_path / "old.sqlite"
    path.write_bytes(gzip.decompress((HERE / f"{revision}.sqlite.gz").read_bytes()))
    with closing(Workspace.open(str(path))) as workspace:
        assert_whole(workspace, revision)


@pytest.mark.parametrize("version", range(1, bundle_file.FORMAT + 1))
def test_a_bundle_of_each_format_imports_whole(version, workspace):
    import_bundle(workspace, HERE / f"bundle_{version}.homologa", trust=True)
    assert_whole(workspace, f"bundle_{version}")
