import sqlite3
from contextlib import closing

from core.store.families import Family
from core.workflows import families
from core.workflows.evidence.export import export
from core.workflows.evidence.merge import import_bundle
from core.workflows.workspace import Workspace
from desktop.gui.bundles.export_dialog import ExportDialog
from desktop.gui.bundles.import_dialog import ImportDialog
from tests.laptops import at
from tests.person import Person


def rename(workspace, name):
    key = families.search(workspace)[0].id
    with workspace.write("Rename") as session:
        session.get(Family, key).name = name


def test_verify_names_a_record_that_was_edited_outside(qtbot, office):
    person = Person(qtbot, office.workspace)
    screen = person.go("settings")
    screen.tabs.setCurrentWidget(screen.evidence)
    assert screen.evidence.journal.rows()[-1].records == {"revisions": 2}
    person.click("Verify")
    assert "is intact" in person.reads()
    with closing(sqlite3.connect(office.workspace.name)) as database, database:
        database.execute("UPDATE families SET name = 'Other'")
    person.click("Verify")
    assert "does not verify" in person.reads()
    assert [(r.kind, r.table) for r in screen.evidence.remarks.rows()] == [("altered", "families")]


def test_a_family_goes_out_and_comes_back_with_a_conflict_to_settle(qtbot, office, tmp_path):
    person, out, back = Person(qtbot, office.workspace), tmp_path / "a.homologa", tmp_path / "b"
    screen = person.go("settings")
    screen.tabs.setCurrentWidget(screen.exchange)
    person.click("Export a bundle")
    person.enter(person.window.findChild(ExportDialog).scope, "Test family")
    person.click("Save as")
    person.choose_file(out)
    person.click("Close")
    with at(tmp_path / "laptop"), closing(Workspace.open(None)) as laptop:
        assert import_bundle(laptop, out, trust=True).manifest.scope == "Test family"
        rename(laptop, "Theirs")
        export(laptop, back)
    rename(office.workspace, "Ours")
    person.click("Import a bundle")
    person.choose_file(back)
    dialog = person.window.findChild(ImportDialog)
    assert (dialog.table.rows(), dialog.trust.isVisible()) == ([("families", 0, 1)], True)
    dialog.trust.setChecked(True)
    person.click("Import", dialog)
    person.click("Close", dialog)
    assert screen.exchange.table.current().differences == {"name": ["Ours", "Theirs"]}
    person.click("Keep version 2")
    assert (families.search(office.workspace)[0].name, screen.exchange.table.rows()) == (
        "Theirs",
        [],
    )
