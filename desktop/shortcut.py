"""Homologa's entry in the start menu, for the present user."""

import os
import plistlib
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import resources
from core import __version__, files, folders
from core.errors import CannotDo

ICON = resources.ROOT / "icons" / "homologa.svg"
_ARGUMENTS = ("-P", "-m", "desktop.launch")
# Values come by environment, so that no character of a path is read as PowerShell.
_MAKE_LINK = (
    "$ErrorActionPreference = 'Stop'; "
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:LINK_PATH); "
    "$link.TargetPath = $env:LINK_TARGET; $link.Arguments = $env:LINK_ARGUMENTS; "
    "$link.WorkingDirectory = $env:USERPROFILE; $link.IconLocation = $env:LINK_ICON; $link.Save()"
)


def place(platform: str = sys.platform) -> Path:
    if platform == "win32":
        roaming = os.environ.get("APPDATA") or Path.home() / "AppData/Roaming"
        return Path(roaming, "Microsoft/Windows/Start Menu/Programs/Homologa.lnk")
    if platform == "darwin":
        return Path.home() / "Applications/Homologa.app"
    data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share"
    return Path(data, "applications/homologa.desktop")


def add(platform: str = sys.platform, python: str = sys.executable) -> Path:
    path = place(platform)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        {"win32": _link, "darwin": _app}.get(platform, _desktop_entry)(path, python)
    except OSError as error:
        raise CannotDo(f"Cannot make {path}: {error.strerror or error}.") from error
    return path


def remove(platform: str = sys.platform) -> Path | None:
    """Returns where the entry was, if there was one."""
    path = place(platform)
    try:
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise CannotDo(f"Cannot remove {path}: {error.strerror or error}.") from error
    return path


def _escaped(value: str) -> str:
    return value.replace("\\", "\\\\").replace("\n", "\\n")


def _desktop_entry(path: Path, python: str) -> None:
    # Exec is escaped twice: as a quoted argument, then as any value.
    quoted = re.sub(r'["`$\\]', r"\\\g<0>", python).replace("%", "%%")
    # GLib looks for the program before it turns %% into %.
    command = f'{"env " if "%" in python else ""}"{quoted}" {" ".join(_ARGUMENTS)}'
    lines = (
        "[Desktop Entry]",
        "Type=Application",
        "Name=Homologa",
        "Comment=Check vehicles against UN Regulations No. 83 and No. 49",
        f"Exec={_escaped(command)}",
        f"Icon={_escaped(str(ICON))}",
        "Terminal=false",
        "Categories=Office;",
        "StartupWMClass=Homologa",
    )
    files.write(path, os.fsencode("\n".join(lines) + "\n"))


def _draw_icon(path: Path) -> None:
    """In the format that the suffix names."""
    from PySide6.QtGui import QImage

    path.parent.mkdir(parents=True, exist_ok=True)
    if not QImage(str(ICON)).save(str(path)):
        raise CannotDo(f"Cannot write the icon {path}.")


def _app(path: Path, python: str) -> None:
    contents = path / "Contents"
    _draw_icon(contents / "Resources/homologa.icns")
    program = contents / "MacOS/Homologa"
    program.parent.mkdir(exist_ok=True)
    files.write(program, os.fsencode(f"#!/bin/sh\nexec {shlex.join([python, *_ARGUMENTS])}\n"))
    program.chmod(0o755)
    about = {
        "CFBundleName": "Homologa",
        "CFBundleIdentifier": "local.homologa",
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": program.name,
        "CFBundleIconFile": "homologa.icns",
        "CFBundleShortVersionString": __version__,
    }
    files.write(contents / "Info.plist", plistlib.dumps(about))


def _link(path: Path, python: str) -> None:
    icon = folders.data().resolve() / "homologa.ico"
    _draw_icon(icon)
    values = {
        "LINK_PATH": str(path),
        "LINK_TARGET": str(Path(python).with_name("pythonw.exe")),  # which opens no console
        "LINK_ARGUMENTS": " ".join(_ARGUMENTS),
        "LINK_ICON": f"{icon},0",
    }
    done = subprocess.run(
        ["powershell", "-NoProfile", "-NonInteractive", "-Command", _MAKE_LINK],
        env=os.environ | values,
        capture_output=True,
        errors="replace",
    )
    if done.returncode:
        raise CannotDo(f"PowerShell could not make {path}: {done.stderr.strip()}")
