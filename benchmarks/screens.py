"""How long screens, records and searches take in a large workspace, against a tenth of it.

python -m benchmarks.screens FOLDER
"""

import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from benchmarks.large_workspace import SIZES, prepared
from core.workflows import families, readings
from core.workflows.workspace import Workspace
from desktop.gui import tasks, theme
from desktop.gui.shell.search import SearchDialog
from desktop.gui.window import MainWindow

_SCREENS = "inspect families vehicles emissions approvals production calculators settings"
_DRAWN = "Overview, drawn"
_FIRST_TIME = "Overview, every open lot judged"  # once in a run, in the background: linear
_ROUNDS = 5
_VIN = "ZZT01500000007510"
_SEARCHES = {"a whole VIN": _VIN, "the end of a VIN": _VIN[-11:]}  # one hit at either size


def _settle(background: bool = True) -> None:
    """Until all is drawn, with or without what is fetched in the background."""
    for _ in range(3):
        QApplication.processEvents()
        while background and tasks.busy():
            time.sleep(0.001)
            QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as an event loop does


def _steps(window: MainWindow, whole_overview: bool) -> Iterator[tuple[str, Callable[[], object]]]:
    """What a person does. Only the yielded part is timed."""
    workspace = window.workspace
    window.go("production")  # the overview stops judging lots
    for name in _SCREENS.split():
        yield name.capitalize(), partial(window.go, name)
    yield _DRAWN, partial(window.go, "overview")
    window.go("families")
    family = families.search(workspace, "0150")[0].id
    yield "A family", partial(window.open_record, "family", family)
    for name in ("vehicles", "emissions"):
        box = window.go(name).findChild(QLineEdit)
        assert box
        for what, text in _SEARCHES.items():
            yield f"{name.capitalize()}: {what}", partial(box.setText, text)
    for what, text in _SEARCHES.items():
        dialog = SearchDialog(window, window)
        dialog.show()
        yield f"Search everywhere: {what}", partial(dialog.text.setText, text)
        dialog.close()
    window.go("inspect")
    reading = readings.without_lot(workspace)[0].id
    yield "A reading to place", partial(window.open_record, "unplaced", reading)
    if whole_overview:
        yield _FIRST_TIME, partial(window.go, "overview")
        for _ in range(_ROUNDS):
            window.go("production")
            yield "Overview, with nothing changed", partial(window.go, "overview")


def main(folder: Path) -> int:
    locations = {size: prepared(folder, size) for size in SIZES}
    app = QApplication([])
    theme.apply(app)
    times: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for turn in range(1, _ROUNDS + 1):
        for size, location in locations.items():
            workspace = Workspace.open(location)  # anew, so that it has kept nothing in memory
            window = MainWindow(workspace)
            window.show()
            for name, step in _steps(window, whole_overview=turn <= 2):
                _settle()
                start = time.perf_counter()
                step()
                _settle(background=name != _DRAWN)
                times[name][size].append(time.perf_counter() - start)
            window.close()
            window.deleteLater()  # or each round would carry the widgets of all before it
            _settle()
            workspace.close()
    missed = False
    for name, taken in times.items():
        tenth, full = min(taken["tenth"]), min(taken["full"])
        print(f"| {name} | {tenth * 1000:.0f} ms | {full * 1000:.0f} ms | {full / tenth:.1f} |")
        missed |= full > (15 if name == _FIRST_TIME else 2) * tenth
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
