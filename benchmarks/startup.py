"""How long the window and `homologa --help` take to start, against their bare libraries.

python -m benchmarks.startup FOLDER
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

# Ends the process at the event loop's first turn after the window is drawn.
_PROBE = """
import json, os, sys
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow
def end():
    print(json.dumps(list(sys.modules)), flush=True)
    os._exit(0)
class Probe(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            QTimer.singleShot(0, end)
        return False
def probed(app, loop=QApplication.exec):
    [window] = [w for w in app.topLevelWidgets() if isinstance(w, QMainWindow)]
    window.installEventFilter(Probe(window))
    loop()
QApplication.exec = probed
"""
_BARE = """
import sqlalchemy.orm
from PySide6.QtWidgets import QLabel
app, window = QApplication([]), QMainWindow()
window.setCentralWidget(QLabel("Bare"))
window.resize(1340, 700)
window.show()
app.exec()
"""
_HOMOLOGA = "from desktop.__main__ import main; main()"
_ROUNDS = 15


def _run(code: str, *arguments: str) -> str:
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=60).stdout.decode()


def _window(location: object) -> str:
    return f"{_PROBE}\nos.environ['HOMOLOGA_WORKSPACE'] = {str(location)!r}\n{_HOMOLOGA}"


def modules_at_start(location: str) -> list[str]:
    """All that is imported by the time that the window is usable."""
    return list(json.loads(_run(_window(location))))


def main(folder: Path) -> int:
    from benchmarks.large_workspace import prepared

    full = prepared(folder, "full")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy has its bytecode
    os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
    starts = {
        "bare window": [_PROBE + _BARE],
        "empty workspace": [_window(folder / "empty.sqlite")],
        "large workspace": [_window(full)],
        "Typer": ["import typer, typer.rich_utils"],
        "--help": [_HOMOLOGA, "--help"],
    }
    best = dict.fromkeys(starts, float("inf"))
    for _ in range(_ROUNDS):
        for name, command in starts.items():
            start = time.perf_counter()
            _run(*command)
            best[name] = min(best[name], time.perf_counter() - start)
    missed = False
    for own, base, most in (
        ("large workspace", "bare window", 1.5),
        ("large workspace", "empty workspace", 1.2),
        ("--help", "Typer", 2),
    ):
        ratio = best[own] / best[base]
        print(f"{own} {best[own]:.3f} s, {base} {best[base]:.3f} s: {ratio:.2f} (at most {most})")
        missed |= ratio > most
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
