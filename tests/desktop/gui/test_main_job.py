from datetime import date, timedelta

from can_interface.adapters.choice import Adapter
from core.store.base import Setting
from core.workflows.workspace import Workspace
from tests.office import recording, vin
from tests.person import Person

REGISTERED = (date.today() - timedelta(days=400)).isoformat()


def add_to_lot(person, screen, **more):
    person.fill(screen.panel.form, first_registration=REGISTERED, country="Spain", **more)
    person.fill(screen.panel.form, read_on=date.today().isoformat())
    person.click("Confirm all")
    person.click("Add to lot")
    return screen.panel.status.text()


def read(person, screen, name):
    screen.adapters.choose(Adapter("simulator", name))
    person.click("Read")


def test_from_a_new_family_to_a_decision_that_is_there_after_a_restart(qtbot, workspace, tmp_path):
    with workspace.write("An empty demo") as session:
        session.add(Setting(key="demo", value=True))
    person = Person(qtbot, workspace)
    families = person.go("families")
    person.click("New family")
    person.submit(name="<b>Avela</b>", manufacturer="Avela Motori")
    for name, prefix, fuel in (("Hatch", "zzsavela1", "E10"), ("Estate", "ZZSAVELA2", "E5")):
        person.click("New type")
        person.submit(
            name=name,
            registrations=2000,
            vin_prefixes=prefix,
            reference_mass_kg=1300,
            reference_fuel=fuel,
        )
    assert [t.character.values["character"] for t in families.page.family.types] == ["W", "ZD"]
    person.click("New period")
    person.submit()
    assert "at least 6 vehicles" in person.reads()

    inspect = person.go("inspect")
    read(person, inspect, "petrol")
    assert workspace.counts()["readouts"] == 1
    said = add_to_lot(person, inspect)
    assert "Counts for 5 of 5 monitors; lot 1 has 1 of 6; type Estate still missing" in said
    for name in ("petrol-2", "petrol-estate"):
        read(person, inspect, name)
        add_to_lot(person, inspect)
    for serial in (4, 5, 6):
        log = tmp_path / f"car {serial}.log"
        log.write_text(simulated_log(f"ZZSAVELA1P000020{serial}"))
        person.click("Open log")
        person.choose_file(log)
        said = add_to_lot(person, inspect)
    assert "lot 1 has 6 of 6." in said

    person.click("Show lot")
    assert families.page.current.view.finding.outcome == "pass"
    person.click("Record decision")
    person.submit()
    person.window.close()
    workspace.close()

    again = Workspace.open(workspace.name)
    person = Person(qtbot, again)
    page = person.go("families").page.current
    assert (page.view.case.decision.outcome, len(page.members.rows())) == ("pass", 6)
    assert "Decided: Pass" in person.reads()
    assert len(person.go("vehicles").browser.table.rows()) == 6
    again.close()


def simulated_log(number):
    from can_interface.simulator import offline, vehicles

    return offline.record(vehicles.petrol(number)).text()


def test_the_simulators_cars_finish_the_demos_open_lot(qtbot, demo_workspace):
    person = Person(qtbot, demo_workspace)
    inspect = person.go("inspect")
    read(person, inspect, "petrol-young")
    barred = "May not be sampled: 6,000 km is outside 15,000 to 100,000 km."
    assert inspect.panel.status.text() == barred
    assert person.window.focusWidget() is inspect.panel.form.editor("first_registration")
    assert "May not be sampled" in add_to_lot(person, inspect)
    person.click("Reject")
    person.submit()
    for name in ("petrol", "petrol-2", "petrol-estate"):
        read(person, inspect, name)
        faulty = "The MIL is on. Confirmed fault codes: P0420" in person.reads()
        assert faulty == (name == "petrol-2")
        add_to_lot(person, inspect)
        assert not inspect.panel.add_button.property("primary")
    assert inspect.panel.prospect.lot.finding.outcome == "pass"


def test_a_log_without_a_vin_and_typed_counters_enter_a_real_lot(qtbot, office, tmp_path):
    person = Person(qtbot, office.workspace)
    inspect = person.go("inspect")
    (tmp_path / "elm.txt").write_text(recording(None).text())
    inspect.open_log(tmp_path / "elm.txt")
    person.wait()
    person.fill(inspect.panel.form, vin=vin(1))
    person.fill(inspect.panel.form, read_on=date.today().isoformat())
    person.click("Add to lot")
    assert "Needed for the vehicle to count" in person.reads()
    assert "lot 1 has 1 of 6" in add_to_lot(person, inspect, odometer_km="42,000")

    person.click("Type counters")
    pair = person.dialog.form.group.fields["monitors"].rows[0][1].fields
    for name, value in (("monitor", "Catalyst"), ("numerator", 84), ("denominator", 250)):
        person.enter(pair[name].control, value)
    person.submit(vin=vin(2, "ZZTTEST2"))
    assert "Typed" in person.reads()
    assert "lot 1 has 2 of 6." in add_to_lot(person, inspect, odometer_km=30000)


def test_a_file_that_is_no_log_gets_a_message_and_stores_nothing(qtbot, workspace, tmp_path):
    person = Person(qtbot, workspace)
    inspect = person.go("inspect")
    (tmp_path / "letter.txt").write_text("Dear manufacturer,\n")
    inspect.open_log(tmp_path / "letter.txt")
    person.wait()
    assert "letter.txt" in inspect.banner.text()
    assert "Reading…" not in person.reads()
    assert (workspace.counts()["readouts"], inspect.read_button.isEnabled()) == (0, True)


def test_the_connection_test_says_what_to_do_and_a_pulled_cable_keeps_a_part(qtbot, workspace):
    person = Person(qtbot, workspace)
    inspect = person.go("inspect")
    inspect.adapters.choose(Adapter("slcan", "no-such-port"))
    person.click("Test connection")
    assert "plugged in" in inspect.banner.text()
    read(person, inspect, "petrol+pulled-cable")
    assert "INCOMPLETE" in person.reads()
    assert "read the vehicle again" in inspect.panel.status.text()
    assert workspace.counts()["readouts"] == 1
