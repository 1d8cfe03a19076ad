"""Opens the window, after checking what would make Qt abort without a useful word."""

import ctypes
import gc
import importlib
import os
import re
import sys
from pathlib import Path

from core.errors import CannotDo, InvalidInput
from desktop import statuses

# Library: its package on Debian and on Fedora.
_PACKAGES = {
    "libEGL": ("libegl1", "mesa-libEGL"),
    "libGL": ("libgl1", "mesa-libGL"),
    "libX11": ("libx11-6", "libX11"),
    "libX11-xcb": ("libx11-xcb1", "libX11-xcb"),
    "libdbus-1": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig": ("libfontconfig1", "fontconfig"),
    "libfreetype": ("libfreetype6", "freetype"),
    "libglib-2.0": ("libglib2.0-0", "glib2"),
    "libgthread-2.0": ("libglib2.0-0", "glib2"),
    "libwayland-client": ("libwayland-client0", "libwayland-client"),
    "libwayland-cursor": ("libwayland-cursor0", "libwayland-cursor"),
    "libxcb": ("libxcb1", "libxcb"),
    "libxcb-cursor": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-render-util": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-util": ("libxcb-util1", "xcb-util"),
    "libxkbcommon": ("libxkbcommon0", "libxkbcommon"),
    "libxkbcommon-x11": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
_NO_DISPLAY = (
    "There is no display to open the window on{}. Start Homologa from a desktop session; "
    "`homologa --help` lists what works without one."
)


def window(location: str | None) -> int:
    gc.disable()  # all that loads here stays, so collecting it would only delay the window
    try:
        check()
        from desktop.gui import app
    finally:
        gc.freeze()
        gc.enable()
    return app.run(location)


def main() -> int:
    """`homologa-gui`, which may have no console to tell a failure on."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    try:
        return window(_location(sys.argv[1:]))
    except Exception as error:
        from desktop import alert, crash_log

        expected = isinstance(error, CannotDo | InvalidInput)
        text = str(error) if expected else crash_log.record(error)
        print(text, file=sys.stderr)
        try:
            check()
        except CannotDo:
            alert.without_qt(text)
        else:
            alert.with_qt(text)
        return statuses.INVALID if isinstance(error, InvalidInput) else statuses.FAILED


def _location(arguments: list[str]) -> str | None:
    match arguments:
        case []:
            return os.environ.get("HOMOLOGA_WORKSPACE") or None
        case ["--workspace", location]:
            return location
    raise InvalidInput({"": "homologa-gui takes only --workspace PATH. Commands go to homologa."})


def check() -> None:
    """Raises CannotDo unless Qt can start."""
    try:
        importlib.import_module("PySide6.QtWidgets")
    except ImportError as error:
        raise CannotDo(advice(str(error))) from None
    if sys.platform != "linux":
        return
    displays = {"xcb": "DISPLAY", "wayland": "WAYLAND_DISPLAY"}
    chosen = [
        p.split(":")[0].lower() for p in os.environ.get("QT_QPA_PLATFORM", "").split(";") if p
    ]
    platforms = chosen or [name for name, variable in displays.items() if os.environ.get(variable)]
    problems = [_problem(platform) for platform in platforms]
    if all(problems):  # Qt takes the first platform that works
        raise CannotDo(problems[0] if problems else _NO_DISPLAY.format(""))


def advice(error: str) -> str:
    """What to install, given the system loader's complaint."""
    found = re.match(r"(lib[\w.+-]+?)\.so\.(\d+): cannot open", error)
    if not found:
        return f"Qt cannot start: {error}"
    name, version = found.groups()
    fedora = "libxcb" if name.startswith("libxcb-") else f"'{name}.so.{version}()(64bit)'"
    debian, fedora = _PACKAGES.get(name, (name.lower() + version, fedora))
    return (
        f"Qt needs the system library {name}.so.{version}. Install it with\n"
        f"  Debian, Ubuntu: sudo apt install {debian}\n"
        f"  Fedora:         sudo dnf install {fedora}"
    )


def _problem(platform: str) -> str | None:
    from PySide6.QtCore import QLibraryInfo

    folder = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms")
    wayland = platform.startswith("wayland")
    plugins = sorted(folder.glob("libqwayland*.so" if wayland else f"libq{platform}.so"))
    if not plugins:
        return f"Qt has no platform named {platform}. Check QT_QPA_PLATFORM."
    try:
        ctypes.CDLL(str(plugins[-1]))
        if platform == "xcb" and not _x_answers():
            return _NO_DISPLAY.format(f" (DISPLAY is {os.environ.get('DISPLAY') or 'not set'})")
    except OSError as error:
        return advice(str(error))
    if wayland and "WAYLAND_SOCKET" not in os.environ:
        name = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
        if not Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).is_socket():
            return _NO_DISPLAY.format(f" (Wayland's {name} is not there)")
    return None


def _x_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: an X server resets when its last client leaves, and would refuse Qt meanwhile.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))


if __name__ == "__main__":
    sys.exit(main())
