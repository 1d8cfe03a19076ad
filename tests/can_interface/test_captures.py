import json
import re

import pytest

from can_interface.decoder import decode
from can_interface.logs.load import load, parse
from can_interface.readout import Counters
from can_interface.recording import Recording
from tests.support import SHARED, needs_shared

pytestmark = needs_shared
CAPTURES = SHARED / "captures"
NAMES = [p.name for p in sorted(CAPTURES.glob("[ei][lu]*"))]
TRUCKS = [p.name for p in sorted(CAPTURES.glob("dm20-*"))] + ["blf-navistar-v1-busy-bus"]
FLAGS = {
    "MIS": "misfire",
    "FUEL": "fuel_system",
    "CCM": "components",
    "CAT": "catalyst",
    "HCAT": "heated_catalyst",
    "EVAP": "evap",
    "AIR": "secondary_air",
    "O2S": "oxygen_sensor",
    "HTR": "oxygen_sensor_heater",
    "EGR": "egr_vvt",
}


def capture(name):
    folder = CAPTURES / name
    about = json.loads((folder / "about.json").read_text(encoding="utf-8"))
    (file,) = (path for path in folder.iterdir() if path.suffix != ".json")
    return load(file), about.get("expected") or {}


@pytest.mark.parametrize("name", NAMES)
def test_a_real_vehicle_gives_what_its_source_states(name):
    recording, expected = capture(name)
    found = decode(recording)
    if name == "elm-mercedes-sprinter-nrc":  # its only module refuses
        assert found.ecus == []
        return
    assert decode(parse(recording.text())) == found
    values = {
        "supported_infotypes": found.ecus[0].supported_infotypes,
        "dtcs": found.ecus[0].dtcs.confirmed,
        "calid": (found.ecus[0].calibration_ids or [None])[0],
        "calids": [text for ecu in found.ecus for text in ecu.calibration_ids or ()],
        "cvns": [text for ecu in found.ecus for text in ecu.cvns or ()],
        "ecu_name": found.ecus[0].name,
        "ecu_names": [ecu.name for ecu in found.ecus if ecu.name],
    }
    for key in values.keys() & expected.keys():
        assert values[key] == expected[key]


def agrees(ecu, values):
    if ecu.readiness is None:
        return False
    if (str(int(ecu.mil_on)), str(ecu.dtc_count)) != (values["MIL"], values["DTC_CNT"]):
        return False
    if (ecu.readiness.ignition == "spark") != (values["CIM_SUP"] == "SPARK"):
        return False
    flags = FLAGS if ecu.readiness.ignition == "spark" else dict(list(FLAGS.items())[:3])
    state = {"0": "complete", "1": "incomplete"}
    return all(
        ecu.readiness.monitors.get(name)
        == (state[values[f"{flag}_RDY"]] if values[f"{flag}_SUP"] == "1" else None)
        for flag, name in flags.items()
    )


@pytest.mark.parametrize("name", ["readiness-obdb-ford-f-150", "readiness-obdb-volkswagen-golf"])
def test_readiness_agrees_exchange_by_exchange(name):
    recording, expected = capture(name)
    stated = [entry for entry in expected if "MIL" in entry["values"]]
    assert stated
    for entry in stated:
        found = decode(Recording(exchanges=[recording.exchanges[entry["exchange"] - 1]]))
        assert any(agrees(ecu, entry["values"]) for ecu in found.ecus), entry


def pairs(dm20):
    return {f"spn_{m['spn']}": Counters(m["num"], m["den"]) for m in dm20["monitors"]}


@pytest.mark.parametrize("name", TRUCKS)
def test_a_real_truck_gives_what_its_report_states(name):
    recording, expected = capture(name)
    about = json.loads((CAPTURES / name / "about.json").read_text(encoding="utf-8"))
    found = decode(recording)
    assert (found.vin, found.complete, found.protocol) == (expected["vin"], True, "J1939")
    assert decode(parse(recording.text())) == found

    snapshots = [*expected["dm20"], *about.get("last_dm20_reassembled_from_the_log", ())]
    last = {f"{dm20['sa']:02X}": dm20 for dm20 in snapshots}
    given = {ecu.address: ecu.iupr for ecu in found.ecus if ecu.iupr}
    assert {a: iupr.monitors for a, iupr in given.items()} == {a: pairs(d) for a, d in last.items()}
    for address, dm20 in last.items():
        head = bytes.fromhex(dm20.get("payload", ""))
        cycles = dm20.get("ignition_cycles", int.from_bytes(head[:2], "little"))
        general = dm20.get("general_denominator", int.from_bytes(head[2:4], "little"))
        assert (given[address].ignition_cycles, given[address].general_denominator) == (
            cycles,
            general,
        )

    calibrations = {
        pair
        for ecu in found.ecus
        for pair in zip(ecu.calibration_ids or (), ecu.cvns or (), strict=True)
    }
    assert calibrations == {(c["calid"], c["cvn"]) for c in expected["calibrations"]}
    if "dtcs" in expected:
        stated = {"SPN{}-FMI{}".format(*re.findall(r"\((\d+)\)", t)) for t in expected["dtcs"]}
        lists = [codes for ecu in found.ecus for codes in vars(ecu.dtcs).values() if codes]
        assert {code for codes in lists for code in codes} == stated


def test_a_real_wwh_obd_van_is_read():
    found = decode(capture("elm-wwhobd-jmc-transit")[0])
    (ecu,) = found.ecus
    assert (found.vin, found.complete) == ("LJXCLDDB5KT000007", True)
    assert ecu.calibration_ids == ["LK21-14C204-DD", "KV6A-14G250-CE"]
    assert ecu.cvns == ["DC41ECC0", "929ED9D2"]
    assert (ecu.name, ecu.mil_on) == ("ECM-EngineControl", False)
    assert (ecu.dtcs.confirmed, ecu.dtcs.pending, ecu.dtcs.permanent) == ([], [], None)


def test_many_cars_give_their_vins_one_by_one_and_nothing_together():
    recording, expected = capture("vin-many-cars-dimo")
    vins = [decode(Recording(exchanges=[exchange])).vin for exchange in recording.exchanges]
    assert vins == [None if vin == "no valid VIN" else vin for vin in expected.values()]
    whole = decode(recording)
    assert (whole.several_vehicles, whole.vin, whole.ecus) == (True, None, [])


@pytest.mark.parametrize(
    ("name", "addresses", "complete"),
    [
        ("blf-busy-bus-obd-scan", ["7EF"], False),
        ("savvycan-hyundai-kona-carscanner", ["7EA", "7EB", "7EC", "7ED"], False),
        ("trc-mitsubishi-evo-background", [], True),
    ],
)
def test_a_log_without_counters_or_vin_gives_none(name, addresses, complete):
    found = decode(capture(name)[0])
    assert [ecu.address for ecu in found.ecus] == addresses
    assert (found.vin, found.complete) == (None, complete)
    assert not any(ecu.iupr for ecu in found.ecus)


def test_an_unfinalised_mf4_log_of_half_an_hour_is_one_car():
    pytest.importorskip("asammdf")
    found = decode(capture("mf4-skoda-obd-polling")[0])
    assert (found.vin, found.complete) == ("TMBJP7NX5NY000013", True)
    assert (found.ecus[0].dtcs.confirmed, found.ecus[0].iupr) == ([], None)
