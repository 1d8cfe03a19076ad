from datetime import date, timedelta

import pytest

from can_interface.recording import Recording
from can_interface.simulator import offline, vehicles
from can_interface.transport.events import Exchange
from core.errors import CannotDo, InvalidInput
from core.workflows import families, inspection, lots, periods, placement, ratios, readings
from core.workflows.decisions import DecisionInput
from core.workflows.vehicles import typed_vin
from tests.office import answer, counters, type_input, vin


def lot(office):
    return lots.load(office.workspace, office.lot)


def test_a_lot_cannot_pass_while_a_required_type_is_missing(office):
    for serial in range(1, 7):
        office.add(serial)
    assert (lot(office).finding.outcome, lot(office).missing_types) == ("incomplete", ["Estate"])
    office.add(7, type_name="Estate")
    assert lot(office).finding.outcome == "pass"


def test_a_vin_counts_once_in_a_period_and_a_replacement_keeps_the_earlier_entry(office):
    first = office.add(1, (100, 400))
    again = office.read(vin(1), (300, 400))
    with pytest.raises(CannotDo, match="counts once"):
        placement.place(office.workspace, again, office.selection())
    placement.place(office.workspace, again, office.selection(), replacing="Read again")
    (member,) = lot(office).members
    assert (member.counters["catalyst_bank1"], member.record.supersedes_id) == ((300, 400), first)


def test_cars_without_a_vin_never_merge_but_one_log_counts_once(office):
    one, two = office.read(None, (100, 400)), office.read(None, (300, 400))
    assert office.read(None, (100, 400)) == one
    for reading in (one, two):
        placement.place(office.workspace, reading, office.selection())
    with pytest.raises(CannotDo, match="counts once"):
        placement.place(office.workspace, one, office.selection(vin=vin(9)))
    assert lot(office).counted == 2


def test_a_typed_vin_is_marked_and_finds_its_reading(office):
    reading = office.read(None)
    placement.place(office.workspace, reading, office.selection(vin="zzttest1 000000009"))
    (member,) = lot(office).members
    assert (member.vin, member.record.vin_typed) == (vin(9), True)
    assert [r.id for r in readings.of_vehicle(office.workspace, member.record.vehicle_id)] == [
        reading
    ]


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("I1ZZTEST0000000120", "1ZZTEST0000000120"),
        ("1ZZTEST00000O0120", "I, O or Q"),
        ("1ZZTEST000000012", "17"),
        ("0" * 17, "17"),
    ],
)
def test_a_slip_in_a_vin_is_pointed_out(text, advice):
    with pytest.raises(InvalidInput, match=advice):
        typed_vin(text)


def test_a_simulated_reading_is_stored_but_kept_out_of_a_real_lot(office):
    reading = readings.save(office.workspace, offline.record(vehicles.petrol(vin(1))), "vehicle")
    with pytest.raises(CannotDo, match="simulated"):
        placement.place(office.workspace, reading, office.selection())
    assert [row.simulated for row in readings.without_lot(office.workspace)] == [True]


def test_an_ineligible_vehicle_can_only_be_rejected(office):
    reading, young = office.read(vin(1)), office.selection(odometer_km=14_999)
    with pytest.raises(CannotDo, match="15,000"):
        placement.place(office.workspace, reading, young)
    assert office.workspace.counts()["vehicles"] == 1
    placement.place(office.workspace, reading, young, rejection="Too few kilometres")
    assert [m.excluded for m in lot(office).members] == ["Too few kilometres"]
    assert lot(office).counted == 0


def test_of_two_ecus_the_lowest_ratio_counts(office):
    lines = answer("7E8", counters((300, 400))) + answer("7E9", counters((100, 400)))
    lines += answer("7EA", counters((0, 0)))
    key = readings.save(office.workspace, Recording([], [Exchange("0908", tuple(lines))]), "log")
    assert ratios.pairs(readings.load(office.workspace, key).readout)["catalyst_bank1"] == (
        100,
        400,
    )


def test_a_reading_that_lacks_one_ecus_counters_does_not_count(office):
    lines = answer("7E8", counters((300, 400))) + answer("7E9", counters((100, 400)))[:3]
    recording = Recording([], [Exchange("0908", tuple(lines))])
    with pytest.raises(CannotDo, match="7E9"):
        key = readings.save(office.workspace, recording, "log")
        placement.place(office.workspace, key, office.selection())


def test_a_decision_stays_and_is_flagged_when_the_finding_changes(office):
    members = office.fill()
    seen = lot(office)
    with pytest.raises(InvalidInput, match="depart"):
        lots.decide(office.workspace, seen, DecisionInput(outcome="fail"))
    lots.decide(office.workspace, seen, DecisionInput(outcome="pass"))
    assert not lot(office).case.evidence_changed
    placement.reject(office.workspace, members[0], placement.Justification(reason="Tampered"))
    case = lot(office).case
    assert (case.finding.outcome, case.finding_changed) == ("incomplete", True)
    assert (case.decision.outcome, len(case.decision.inputs["vehicles"])) == ("pass", 6)
    with pytest.raises(CannotDo, match="changed meanwhile"):
        lots.decide(office.workspace, seen, DecisionInput(outcome="pass", reason="Again"))


def test_the_plan_follows_the_types_until_there_is_a_decision(office):
    def plan():
        return periods.of_family(office.workspace, office.family)[0]

    families.save_type(office.workspace, office.family, type_input("Coupé", 2000))
    assert plan().plans["iupr"].values["min_vehicles_per_lot"] == 15
    lots.decide(office.workspace, lot(office), DecisionInput(outcome="incomplete"))
    families.save_type(office.workspace, office.family, type_input("Van", 100_000))
    assert (len(plan().lots), plan().stale) == (1, True)
    periods.update_plan(office.workspace, plan().record.id)
    assert (len(plan().lots), plan().stale) == (2, False)


def test_a_later_period_samples_only_untested_types(office):
    office.add(1)
    later = office.new_period(date.today() + timedelta(days=500))
    assert later.plans["iupr"].values["required_types"] == ["Estate"]


def test_an_edit_keeps_a_colleagues_change_to_another_field(office):
    workspace, family, hatch = office.workspace, office.family, office.types["Hatch"]
    before = families.load(workspace, family).types[1].values

    def save(**changes):
        families.save_type(workspace, family, families.TypeInput(**before | changes), hatch, before)

    save(registrations=1600)
    save(reference_mass_kg=1400)
    with pytest.raises(InvalidInput, match="1600"):
        save(registrations=1700)
    record = families.load(workspace, family).types[1].record
    assert (record.registrations, record.reference_mass_kg) == (1600, 1400)


def test_the_most_exact_vin_prefix_suggests_the_type_and_a_tie_nothing(office):
    families.save_type(office.workspace, office.family, type_input("Any", vin_prefixes=["ZZT"]))
    families.save_type(office.workspace, office.family, type_input("T", vin_prefixes=["ZZTTEST2"]))
    choices = inspection.type_choices(office.workspace)
    assert inspection.suggest_type(choices, vin(1)).name == "Hatch"
    assert inspection.suggest_type(choices, vin(1, "ZZTTEST2")) is None
    assert inspection.suggest_type(choices, None) is None
