"""Makes the manual's pictures from the demo: python scripts/screenshots.py [FOLDER] [--dark]"""

import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import cast

from PySide6.QtCore import QLocale
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core import profile
from core.workflows import demo, families, periods
from desktop.gui import tasks, theme
from desktop.gui.inspect.screen import InspectScreen
from desktop.gui.window import MainWindow


def settle() -> None:
    QTest.qWait(100)
    while tasks.busy():
        QTest.qWait(50)
    QTest.qWait(200)


def scenes(window: MainWindow) -> Iterator[str]:
    """Yields each picture's name when the window shows it."""
    failed = families.search(window.workspace, "Kestrel")[0].id
    yield "overview"
    cast(InspectScreen, window.go("inspect")).read()
    yield "inspect"
    window.open_record("family", failed)
    yield "lot"
    window.open_record("period", periods.of_family(window.workspace, failed)[0].record.id)
    yield "audit"
    window.go("emissions")
    yield "emissions"
    window.go("approvals")
    yield "approval"
    window.go("production")
    yield "production"


def main() -> None:
    folders = [argument for argument in sys.argv[1:] if argument != "--dark"]
    folder = Path(folders[0]) if folders else Path(__file__).parent.parent / "docs" / "images"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["HOMOLOGA_HOME"] = home
        profile.save(profile.Profile(name="Demo inspector", authority="Demo authority"))
        app = QApplication([])
        QLocale.setDefault(QLocale("en_GB"))
        theme.apply(app, "--dark" in sys.argv)
        window = MainWindow(demo.open_demo(None))
        window.resize(1366, 768)
        window.show()
        for name in scenes(window):
            settle()
            window.grab().save(str(folder / f"{name}.png"))
        window.close()
        window.workspace.close()


if __name__ == "__main__":
    main()
