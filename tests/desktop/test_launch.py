import sys

import pytest

from core.errors import CannotDo
from desktop import launch

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")


@pytest.mark.parametrize(
    ("library", "debian", "fedora"),
    [
        ("libEGL.so.1", "libegl1", "mesa-libEGL"),
        ("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
        ("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    ],
)
def test_a_missing_library_is_named_with_its_packages(library, debian, fedora):
    text = launch.advice(f"{library}: cannot open shared object file: No such file or directory")
    assert f"apt install {debian}\n" in text and text.endswith(f"dnf install {fedora}")


@linux
@pytest.mark.parametrize(("platform", "text"), [("", "no display"), ("xyz", "no platform named")])
def test_the_window_is_refused_where_qt_would_abort(monkeypatch, platform, text):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    launch.check()
    monkeypatch.setenv("QT_QPA_PLATFORM", platform)
    with pytest.raises(CannotDo, match=text):
        launch.window(None)


def test_without_a_console_a_failed_start_is_shown_in_a_box(qapp, monkeypatch):
    from PySide6.QtCore import QTimer

    shown = []

    def read_and_close():
        shown.append(qapp.activeModalWidget().text())
        qapp.activeModalWidget().close()

    for name, value in {"stdout": None, "stderr": None, "argv": ["homologa-gui", "demo"]}.items():
        monkeypatch.setattr(sys, name, value)
    QTimer.singleShot(0, read_and_close)
    assert launch.main() == 2
    sys.stdout.close()
    sys.stderr.close()
    assert "only --workspace" in shown[0]


@linux
def test_without_qt_the_system_shows_why(tmp_path, monkeypatch):
    (tmp_path / "zenity").write_text(f'#!/bin/sh\necho "$@" > "{tmp_path}/shown"')
    (tmp_path / "zenity").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("QT_QPA_PLATFORM", "xyz")
    monkeypatch.setattr(sys, "argv", ["homologa-gui"])
    assert launch.main() == 1
    assert "no platform named xyz" in (tmp_path / "shown").read_text()
