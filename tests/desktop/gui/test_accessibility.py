from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QTableView,
    QTabWidget,
)

from core.workflows import families
from tests.person import Person


def tabs_of(person, page):
    yield page
    for tabs in page.findChildren(QTabWidget)[:1]:
        for place in range(tabs.count()):
            tabs.setCurrentIndex(place)
            person.wait()
            yield from tabs_of(person, tabs.currentWidget())


def pages(person):
    for row in range(person.window.sidebar.count()):
        person.window.sidebar.setCurrentRow(row)
        yield from tabs_of(person, person.go(person.window.front))
    person.window.open_record("family", families.search(person.window.workspace, "Kestrel")[0].id)
    yield from tabs_of(person, person.go("families").page)
    inspect = person.go("inspect")
    person.click("Read")
    yield from tabs_of(person, inspect)


def test_every_input_and_table_on_every_screen_has_a_name(qtbot, demo_workspace):
    person, names, nameless = Person(qtbot, demo_workspace), set(), set()
    for page in pages(person):
        for kind in (QComboBox, QLineEdit, QPlainTextEdit, QTableView):
            for widget in page.findChildren(kind):
                names.add(widget.accessibleName())
                if widget.isVisible() and not widget.accessibleName():
                    nameless.add((person.window.front, type(page).__name__, kind.__name__))
    assert nameless == set()
    assert {"Raw frames", "Signers", "Monitors", "Adapter"} <= names


def test_tab_goes_along_a_familys_buttons_before_it_enters_the_tabs(qtbot, demo_workspace):
    person = Person(qtbot, demo_workspace)
    page = person.go("families").page
    page.reload()
    person.wait()
    page.period_list.setFocus()
    stops = []
    for _ in range(4):
        QTest.keyClick(person.window.focusWidget(), Qt.Key.Key_Tab)
        stop = person.window.focusWidget()
        stops.append(stop.text() if isinstance(stop, QPushButton) else stop)
    assert stops == ["New period…", "Edit…", "Report…", page.tabs.tabBar()]
