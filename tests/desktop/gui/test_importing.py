import pytest
from sqlalchemy import select

from core.store.emissions import EmissionTest
from desktop.gui.importing.dialog import ImportDialog
from tests.office import vin
from tests.person import Person


@pytest.fixture
def person(qtbot, workspace):
    return Person(qtbot, workspace)


def begin(person, screen, path, text):
    path.write_text(text)
    person.go(screen)
    person.click("Import…")
    person.choose_file(path)
    return next(d for d in person.window.findChildren(ImportDialog) if d.isVisible())


def choose(person, pick, text):
    pick.setCurrentIndex(pick.findText(text))
    person.wait()


def test_a_corrected_mapping_is_imported_and_remembered(person, workspace, tmp_path):
    text = f"VIN;Date;NOx;CO\n{vin(1)};01/02/2024;0,045;300\n"
    dialog = begin(person, "emissions", tmp_path / "lab.csv", text)
    for pick, answer in (
        (lambda: dialog.mapping.targets[2], "NOx"),
        (lambda: dialog.mapping.units[2], "g/km"),
        (lambda: dialog.mapping.targets[3], "Ignore"),
        (lambda: dialog.options.picks["date_order"], "Day first"),
    ):
        assert not dialog.import_button.isEnabled()
        choose(person, pick(), answer)
    dialog.remember.setChecked(True)
    person.click("Import", dialog)
    with workspace.read() as session:
        test = session.scalars(select(EmissionTest)).one()
    assert (test.results, str(test.tested_on)) == ({"nox": 45}, "2024-02-01")
    person.click("Close", dialog)
    dialog = begin(person, "emissions", tmp_path / "again.csv", text)
    choose(person, dialog.options.picks["date_order"], "Day first")
    person.click("Import", dialog)
    assert "Imported: 0. Already there: 1." in dialog.banner.text()


def test_a_bad_cell_is_listed_and_stops_the_import(person, tmp_path):
    text = f"VIN,NOx (mg/km)\n{vin(1)},45\n{vin(2)},lost\n"
    dialog = begin(person, "emissions", tmp_path / "lab.csv", text)
    assert [(p.row, p.column) for p in dialog.problems.rows()] == [(3, "NOx (mg/km)")]
    assert not dialog.import_button.isEnabled()


def test_imported_counters_appear_under_vehicles(person, tmp_path):
    text = f"VIN,Date,OBDCOND,IGNCNTR,CATCOMP1,CATCOND1\n{vin(1)},2024-03-20,500,900,300,500\n"
    person.click("Import", begin(person, "vehicles", tmp_path / "iupr.csv", text))
    assert [row.vin for row in person.go("vehicles").browser.table.rows()] == [vin(1)]


def test_a_template_is_saved(person, tmp_path):
    person.go("families")
    person.click("Template…")
    person.choose_file(tmp_path / "types.csv")
    assert "Family" in (tmp_path / "types.csv").read_text(encoding="utf-8-sig")
