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
