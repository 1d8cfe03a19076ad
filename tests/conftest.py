import os
import shutil

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    """No test touches the user's workspace or settings."""
    monkeypatch.setenv("HOMOLOGA_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("HOMOLOGA_WORKSPACE", raising=False)


@pytest.fixture
def workspace(tmp_path):
    from core.workflows.workspace import Workspace

    opened = Workspace.open(str(tmp_path / "workspace.sqlite"))
    yield opened
    opened.close()


@pytest.fixture
def office(workspace):
    from tests.office import Office

    return Office(workspace)


@pytest.fixture(scope="session")
def _demo_file(tmp_path_factory):
    from core.workflows import demo

    folder = tmp_path_factory.mktemp("demo")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOMOLOGA_HOME", str(folder))
        demo.open_demo(None).close()
    return folder / "demo.sqlite"


@pytest.fixture
def demo_workspace(_demo_file, tmp_path):
    from core.workflows.workspace import Workspace

    opened = Workspace.open(str(shutil.copy(_demo_file, tmp_path / "demo.sqlite")))
    yield opened
    opened.close()
