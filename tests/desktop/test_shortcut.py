import os
import plistlib
import shutil
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from core.errors import CannotDo
from desktop import shortcut

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for name in ("HOME", "XDG_DATA_HOME", "APPDATA", "HOMOLOGA_HOME"):
        monkeypatch.setenv(name, str(tmp_path))


def program(path, script='echo "$@"'):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


@pytest.mark.skipif(not shutil.which("gio"), reason="needs GLib's launcher")
@pytest.mark.parametrize("folder", ["Prüfer 1", "a\"b'$HOME`\\c", "100%f"])
def test_the_linux_entry_starts_from_any_folder(tmp_path, folder):
    entry = shortcut.add("linux", program(tmp_path / folder / "python"))
    assert subprocess.check_output(["gio", "launch", entry]) == b"-P -m desktop.launch\n"
    assert shortcut.remove("linux") == entry and shortcut.remove("linux") is None


def test_the_macos_application_starts_and_has_an_icon(tmp_path):
    app = shortcut.add("darwin", program(tmp_path / "it's $x" / "python"))
    about = plistlib.loads((app / "Contents/Info.plist").read_bytes())
    started = subprocess.check_output([app / "Contents/MacOS" / about["CFBundleExecutable"]])
    assert started == b"-P -m desktop.launch\n"
    assert QImage(str(app / "Contents/Resources" / about["CFBundleIconFile"])).width() == 256
    assert shortcut.remove("darwin") and not app.exists()


def test_powershell_gets_paths_by_environment_and_its_refusal_is_told(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    program(tmp_path / "powershell", 'echo "$LINK_TARGET" > "$LINK_PATH"')
    assert shortcut.add("win32", "/O'Neil/python.exe").read_text() == "/O'Neil/pythonw.exe\n"
    assert QImage(str(tmp_path / "homologa.ico")).width() == 256
    program(tmp_path / "powershell", "echo blocked by policy >&2; exit 1")
    with pytest.raises(CannotDo, match="blocked by policy"):
        shortcut.add("win32")
