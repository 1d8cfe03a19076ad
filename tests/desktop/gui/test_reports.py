import pytest
from PySide6.QtWidgets import QPushButton

from tests.office import vin
from tests.person import Person


@pytest.mark.parametrize(
    ("name", "said", "written"),
    [("car.pdf", "The report is in", True), ("car.doc", "must end in .pdf or .xlsx", False)],
)
def test_the_button_says_where_the_report_is_or_why_not(
    qtbot, office, tmp_path, name, said, written
):
    reading = office.read(vin(1))
    person = Person(qtbot, office.workspace)
    person.window.open_record("reading", reading)
    person.wait()
    person.click("Report…")
    person.choose_file(tmp_path / name)
    assert said in person.reads()
    assert ("Open it" in [b.text() for b in person.window.findChildren(QPushButton)]) == written
    assert (tmp_path / name).exists() == written
