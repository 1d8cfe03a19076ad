from PySide6.QtWidgets import QMessageBox

from core import profile
from tests.person import Person


def test_the_profile_is_saved(qtbot, workspace):
    person = Person(qtbot, workspace)
    person.fill(person.go("settings").profile.form, name="Demo officer")
    person.click("Save")
    assert profile.stored().name == "Demo officer"


def test_a_rulebook_is_refused_then_previewed_loaded_and_dropped(qtbot, workspace, tmp_path):
    person, key, path = Person(qtbot, workspace), "iupr.lot_size.small", tmp_path / "ours.toml"
    screen = person.go("settings")
    screen.tabs.setCurrentWidget(screen.rulebook)
    for value, shown in ((-8, "(line 1)"), (8, "Until now")):
        path.write_text(f'["{key}"]\noverride = {value}\nsource = "Decree 4"')
        person.click("Load…")
        person.choose_file(path)
        assert shown in person.reads()
        assert workspace.rulebook.entries[key].value == 6
    person.click("Use this rulebook")
    screen.rulebook.search.setText("decree")
    assert [entry.value for entry in screen.rulebook.table.rows()] == [8]
    person.click("Go back")
    person.click("Go back", person.window.findChild(QMessageBox))
    assert workspace.rulebook.entries[key].value == 6
