import json

import pytest

from can_interface.decoder import decode
from can_interface.logs.load import load, parse
from can_interface.recording import Recording
from tests.support import SHARED, needs_shared

pytestmark = needs_shared
CAPTURES = SHARED / "captures"
NAMES = [p.name for p in sorted(CAPTURES.glob("[ei][lu]*")) if "wwhobd" not in p.name]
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
