from benchmarks.startup import modules_at_start
from core.workflows.workspace import Workspace

HEAVY = (
    "pyqtgraph",
    "numpy",
    "can",
    "typst",
    "alembic",
    "pydantic",
    "core.rules",
    "core.store.base",
    "typer",
)


def test_the_window_is_usable_before_heavy_libraries_and_the_rules_are_imported(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    location = str(tmp_path / "workspace.sqlite")
    Workspace.open(location).close()
    modules = modules_at_start(location)
    assert "desktop.gui.overview.screen" in modules
    assert [name for name in HEAVY if name in modules] == []
