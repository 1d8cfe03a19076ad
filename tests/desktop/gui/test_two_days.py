"""An inspector's day and an officer's, each on a workstation of their own."""

from contextlib import closing, contextmanager
from datetime import date

from PySide6.QtWidgets import QDialog

from can_interface.simulator import vehicles
from core import profile
from core.store.base import Setting
from core.workflows.workspace import Workspace
from tests.desktop.gui.test_main_job import add_to_lot, read
from tests.laptops import at
from tests.office import Office, vin
from tests.person import Person

CARS = [vin(serial, "ZZTTEST1" if serial < 5 else "ZZTTEST2") for serial in range(1, 7)]


@contextmanager
def day(qtbot, home, name):
    with at(home), closing(Workspace.open(None)) as workspace:
        profile.save(profile.Profile(name=name, authority="Demo authority"))
        person = Person(qtbot, workspace)
        yield person
        person.window.close()


def in_front(person):
    (dialog,) = [d for d in person.window.findChildren(QDialog) if d.isVisible()]
    return dialog


def exchange(person, button):
    settings = person.go("settings")
    settings.tabs.setCurrentWidget(settings.exchange)
    person.click(button)


def send(person, path, scope):
    exchange(person, "Export a bundle")
    person.enter(in_front(person).scope, scope)
    person.click("Save as")
    person.choose_file(path)
    person.click("Close")


def receive(person, path, sender):
    exchange(person, "Import a bundle")
    person.choose_file(path)
    dialog = in_front(person)
    assert sender in person.reads(dialog)
    warned = "makes this workspace a demo" in person.reads(dialog)
    assert warned != person.window.workspace.is_demo
    dialog.trust.setChecked(True)
    person.click("Import", dialog)
    assert "Imported." in person.reads(dialog)
    person.click("Close", dialog)


def inspect_six_cars(person):
    inspect = person.go("inspect")
    read(person, inspect, f"{CARS[0]}+pulled-cable")
    assert "INCOMPLETE" in person.reads()
    assert not inspect.panel.add_button.isEnabled()
    for count, car in enumerate(CARS, 1):
        read(person, inspect, car)
        assert f"lot 1 has {count} of 6" in add_to_lot(person, inspect)


def import_results(person, path):
    rows = [f"{car};{date.today()};300;50;35;30;1,2" for car in CARS[:3]]
    units = ";".join(f"{name} (mg/km)" for name in ("CO", "THC", "NMHC", "NOx", "PM"))
    path.write_text("\n".join([f"VIN;Date;{units}", *rows]))
    emissions = person.go("emissions")
    person.click("Import…")
    person.choose_file(path)
    dialog = in_front(person)
    person.click("Import", dialog)
    person.click("Close", dialog)
    assert sorted(row.vin for row in emissions.browser.table.rows()) == CARS[:3]


def test_a_plan_goes_out_and_its_readings_come_back_to_be_decided(qtbot, tmp_path, monkeypatch):
    for car in CARS:
        monkeypatch.setitem(vehicles.CATALOGUE, car, vehicles.petrol(car))
    plan, readings = tmp_path / "plan.homologa", tmp_path / "readings.homologa"

    with day(qtbot, tmp_path / "office", "Demo officer") as officer:
        workspace = officer.window.workspace
        with workspace.write("An empty demo") as session:
            session.add(Setting(key="demo", value=True))
        Office(workspace, kind="both")
        send(officer, plan, "Test family")

    with day(qtbot, tmp_path / "laptop", "Demo inspector") as inspector:
        adapters = inspector.go("inspect").adapters
        receive(inspector, plan, "Demo officer")
        assert "demo" in inspector.window.windowTitle()
        inspector.go("inspect")
        assert any("petrol estate" in adapters.itemText(n) for n in range(adapters.count()))
        inspect_six_cars(inspector)
        send(inspector, readings, "Everything")

    with day(qtbot, tmp_path / "office", "Demo officer") as officer:
        workspace = officer.window.workspace
        receive(officer, readings, "Demo inspector")
        import_results(officer, tmp_path / "lab.csv")
        awaiting = officer.go("overview").sections["awaiting"].table
        qtbot.waitUntil(lambda: bool(awaiting.rows()))
        (waiting,) = awaiting.rows()
        officer.window.open_record(waiting.kind, waiting.id)
        officer.click("Record decision")
        officer.submit()
        assert "Decided: Pass, by Demo officer" in officer.reads()
        officer.click("Report…")
        officer.choose_file(tmp_path / "report.pdf")
        assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
        assert workspace.counts()["readouts"] == 7  # the interrupted one is evidence too
