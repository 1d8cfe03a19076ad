import os
import shutil
from contextlib import contextmanager
from pathlib import Path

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


def pytest_generate_tests(metafunc):
    """With a server at hand, the store and workflow tests run on both databases."""
    test = metafunc.definition
    if (
        os.environ.get("HOMOLOGA_TEST_POSTGRES")
        and "backend" in metafunc.fixturenames
        and test.path.is_relative_to(Path(__file__).with_name("core"))
        and not test.get_closest_marker("sqlite_only")
    ):
        metafunc.parametrize("backend", ["sqlite", "postgresql"])


@pytest.fixture
def backend():
    return "sqlite"


@contextmanager
def _shared_home(tmp_path_factory, name):
    """For what is made once for all tests, before any has a home of its own."""
    folder = tmp_path_factory.mktemp(name)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOMOLOGA_HOME", str(folder))
        yield folder


@pytest.fixture(scope="session")
def _template(tmp_path_factory):
    from core.workflows.workspace import Workspace
    from tests import postgresql

    with postgresql.database() as url:
        with _shared_home(tmp_path_factory, "template"):
            Workspace.open(url).close()
        yield url


@pytest.fixture
def location(backend, tmp_path, request):
    """What opens the test's workspace. Its name does not: that lacks user and password."""
    if backend == "sqlite":
        yield str(tmp_path / "workspace.sqlite")
    else:
        from tests import postgresql

        with postgresql.database(request.getfixturevalue("_template")) as url:
            yield url


@pytest.fixture(scope="session")
def _empty_file(tmp_path_factory):
    from core.workflows.workspace import Workspace

    with _shared_home(tmp_path_factory, "empty") as folder:
        Workspace.open(None).close()
    return folder / "workspace.sqlite"


@pytest.fixture
def workspace(backend, location, _empty_file):
    from core.workflows.workspace import Workspace

    if backend == "sqlite" and not Path(location).exists():
        shutil.copy(_empty_file, location)  # much quicker than migrating
    opened = Workspace.open(location)
    yield opened
    opened.close()


@pytest.fixture
def office(workspace):
    from tests.office import Office

    return Office(workspace)


@pytest.fixture(scope="session")
def _demo_file(tmp_path_factory):
    from core.workflows import demo

    with _shared_home(tmp_path_factory, "demo") as folder:
        demo.open_demo(None).close()
    return folder / "demo.sqlite"


@pytest.fixture
def demo_workspace(_demo_file, tmp_path):
    from core.workflows.workspace import Workspace

    opened = Workspace.open(str(shutil.copy(_demo_file, tmp_path / "demo.sqlite")))
    yield opened
    opened.close()
