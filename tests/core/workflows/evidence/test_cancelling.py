"""Long jobs stop when asked, at any point, and leave nothing behind."""

from contextlib import closing
from itertools import count

import pytest

from core.errors import CannotDo
from core.workflows.evidence import scan
from core.workflows.evidence.export import export
from core.workflows.evidence.masking import export_masked
from core.workflows.evidence.merge import import_bundle
from core.workflows.evidence.verification import verify
from core.workflows.workspace import Workspace
from tests.laptops import content

pytestmark = pytest.mark.sqlite_only


@pytest.fixture(autouse=True)
def _ask_often(monkeypatch):
    monkeypatch.setattr(scan, "_STEPS", 7)


def cancel_at_each_point(job, unchanged):
    for point in count():
        asked = count()
        try:
            job(cancelled=lambda asked=asked, point=point: next(asked) >= 2 * point)
        except CannotDo as error:
            assert "Cancelled" in str(error)
            assert unchanged()
        else:
            assert point > 1
            return


@pytest.mark.parametrize("write", [export, export_masked])
def test_a_cancelled_export_keeps_the_file_that_was_there(office, tmp_path, write):
    office.add(1)
    path = tmp_path / "out" / "office.homologa"
    path.parent.mkdir()
    path.write_text("earlier")
    cancel_at_each_point(
        lambda **watch: write(office.workspace, path, **watch),
        lambda: [file.read_text() for file in path.parent.iterdir()] == ["earlier"],
    )


def test_a_cancelled_import_stores_nothing(office, tmp_path):
    office.add(1)
    export(office.workspace, tmp_path / "office.homologa")
    with closing(Workspace.open(str(tmp_path / "laptop.sqlite"))) as laptop:
        cancel_at_each_point(
            lambda **watch: import_bundle(laptop, tmp_path / "office.homologa", **watch),
            lambda: not content(laptop),
        )
        assert content(laptop) == content(office.workspace)


def test_a_cancelled_check_gives_no_verdict(office):
    office.add(1)
    before = content(office.workspace)
    cancel_at_each_point(
        lambda **watch: verify(office.workspace, **watch),
        lambda: content(office.workspace) == before,
    )
