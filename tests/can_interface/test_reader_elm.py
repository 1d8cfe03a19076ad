"""Readings through a simulated ELM327 with the faults of real ones."""

import os
from dataclasses import replace

import pytest

from can_interface.adapters.choice import Adapter
from can_interface.decoder import decode
from can_interface.errors import ReadError
from can_interface.gate import READING_SERVICES
from can_interface.reader import read
from can_interface.simulator.elm_chip import Chip, Quirks
from can_interface.simulator.elm_front import on_pty, on_socket
from can_interface.simulator.offline import record
from can_interface.simulator.vehicles import CATALOGUE
from tests.support import needs_pty

CAR = CATALOGUE["petrol-2"]  # 29-bit, with a freeze frame
ERRORS = "?,STOPPED,BUFFER FULL,BUS BUSY,BUS ERROR,CAN ERROR,FB ERROR,DATA ERROR,ERR93,ERR94"
ERRORS += ",LV RESET,!ACT ALERT,LP ALERT,UNABLE TO CONNECT,18 DA F1 10 02 4A 01 <RX ERROR"


def reading(vehicle=CAR, front=on_socket, suffix="", **quirks):
    chip = Chip(vehicle, Quirks(**quirks))
    with front(chip) as channel:
        recording = read(Adapter("elm327", channel + suffix))
    assert {request[0] for request in chip.requests} <= READING_SERVICES
    assert "" not in chip.commands
    return recording, chip


def failure(attempt):
    with pytest.raises(ReadError) as raised:
        attempt()
    return raised.value.cause, str(raised.value)


def assert_whole(recording, vehicle=CAR):
    assert decode(recording) == decode(record(vehicle))


@pytest.mark.parametrize("name", ["petrol", "petrol-2"])
@pytest.mark.parametrize(
    "quirks",
    [
        {"noisy": True},
        {"unknown": ("ATAT", "ATST", "ATI", "ATCAF", "ATCP")},
        {"no_search": True},
        {"no_search": True, "unknown": ("ATTP",)},
        {"cuts": "functional"},
        {"cuts": "formatted"},
        {"errors": {"ATSTFF": "LV RESET"}},
    ],
    ids=str,
)
def test_a_clone_gives_the_same_readout(name, quirks):
    recording, chip = reading(CATALOGUE[name], **quirks)
    assert_whole(recording, CATALOGUE[name])
    assert ("ATCAF0" in chip.commands) == (quirks.get("cuts") == "formatted")


@pytest.mark.parametrize("error", ERRORS.split(","))
def test_after_an_adapter_error_the_request_is_repeated(error):
    assert_whole(reading(errors={"0A": error, "0908": error})[0])


@pytest.mark.parametrize(
    "quirks", [{"cuts": "always"}, {"cuts": "formatted", "ignored": ("ATCAF0",)}], ids=str
)
def test_an_adapter_that_always_cuts_is_named_as_the_cause(quirks):
    readout = decode(reading(**quirks)[0])
    assert (readout.complete, readout.vin, readout.ecus[0].iupr) == (False, None, None)
    assert readout.ecus[0].dtcs.confirmed == ["P0420"]
    assert "The adapter is the cause" in readout.warnings[-1]


@pytest.mark.parametrize("no_search", [False, True])
def test_k_line_is_read_one_item_a_request_and_never_physically(no_search):
    recording, chip = reading(k_line=True, no_search=no_search)
    readout, on_can = decode(recording), decode(record(CAR)).ecus[0]
    assert (readout.complete, readout.vin, readout.bitrate) == (True, CAR.vin, None)
    for name in ("iupr", "cvns", "calibration_ids", "freeze_frame", "odometer_km"):
        assert getattr(readout.ecus[0], name) == getattr(on_can, name)
    assert max(map(len, chip.requests)) == 3
    assert not [command for command in chip.commands if command.startswith("ATSH")]


def test_sixteen_of_twenty_counters_on_k_line_are_not_taken_for_all():
    readout = decode(reading(k_line=True, cuts="always")[0])
    assert (readout.complete, readout.ecus[0].iupr) == (False, None)


def test_an_stn_is_named_and_a_slow_bus_is_found_by_name():
    estate = CATALOGUE["petrol-estate"]
    recording, _ = reading(estate, stn=True, no_search=True)
    assert recording.circumstances.adapter.startswith("STN1110 v4.2, elm327 socket://")
    assert_whole(recording, estate)


@needs_pty
@pytest.mark.parametrize(("baud", "suffix"), [(9600, ""), (4800, "@4800")])
def test_the_baud_rate_is_found_or_given(baud, suffix):
    assert_whole(reading(front=on_pty, suffix=suffix, baud=baud)[0])


@pytest.mark.parametrize("front", [on_socket, pytest.param(on_pty, marks=needs_pty)])
def test_a_pulled_cable_keeps_what_was_read(front):
    readout = decode(reading(front=front, unplugged_at="0904")[0])
    assert (readout.complete, readout.vin) == (False, CAR.vin)
    assert "the adapter failed" in readout.warnings[0]


@pytest.mark.parametrize(("volts", "advice"), [(0, "not plugged in"), (12.4, "ignition on")])
def test_the_voltage_tells_a_loose_plug_from_ignition_off(volts, advice):
    cause, text = failure(lambda: reading(replace(CAR, ecus=()), volts=volts))
    assert (cause, advice in text, "needs a CAN adapter" in text) == ("no-vehicle", True, True)


def test_a_clone_that_cannot_ask_in_uds_is_named_as_the_cause():
    _, text = failure(lambda: reading(CATALOGUE["uds-van"], unknown=("22",)))
    assert "refuses to ask in OBDonUDS" in text


@pytest.mark.parametrize("suffix", ["", "@fast", "@0"])
def test_a_port_that_is_not_there_is_no_adapter(tmp_path, suffix):
    assert failure(lambda: read(Adapter("elm327", f"{tmp_path}/port{suffix}")))[0] == "no-adapter"


@needs_pty
def test_a_silent_port_is_no_adapter(monkeypatch):
    monkeypatch.setattr("can_interface.adapters.elm._LEAST_ROUND_S", 0)
    monkeypatch.setattr("can_interface.adapters.elm._GREETING_S", (0.01,))
    assert failure(lambda: reading(front=on_pty, baud=4800))[0] == "no-adapter"


@needs_pty
def test_a_port_that_another_program_holds_is_no_permission():
    import fcntl

    with on_pty(Chip(CAR, Quirks())) as path, os.fdopen(os.open(path, os.O_NOCTTY), "rb") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert failure(lambda: read(Adapter("elm327", path)))[0] == "no-permission"
