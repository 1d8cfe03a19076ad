"""The connection test and the care for the bus, through python-can's real drivers."""

import os

import can
import pytest

from can_interface import connection
from can_interface.adapters.choice import Adapter
from can_interface.adapters.detect import detect
from can_interface.adapters.python_can import BusPort
from can_interface.errors import LinkLost
from can_interface.simulator.vehicles import CATALOGUE
from can_interface.transport.events import Frame
from tests.support import homologa, needs_pty


@pytest.mark.parametrize(
    ("adapter", "state", "words"),
    [
        (Adapter("simulator", "petrol-estate"), "ok", "250 kbit/s (ECU 7E8, 7E9)"),
        (Adapter("simulator", "petrol+refusing"), "refused", "start the engine"),
        (Adapter("simulator", "petrol+rust"), "no-adapter", "lost-frame"),
        (Adapter("no-such-interface", "0"), "no-driver", "install the driver"),
        (Adapter("slcan", "no-such-port"), "no-adapter", "plugged in"),
    ],
)
def test_each_state_is_told_apart_and_says_what_to_do(adapter, state, words):
    diagnosis = connection.test(adapter)
    assert (diagnosis.state, words in diagnosis.text) == (state, True), diagnosis


@needs_pty
def test_a_serial_port_where_nothing_answers_has_no_adapter(monkeypatch):
    monkeypatch.setattr("can_interface.adapters.slcan._LONGEST_BOOT_S", 0.1)
    monkeypatch.setattr("can_interface.link_can._FIRST_ANSWER_S", 0.01)
    monkeypatch.setattr("can_interface.reader._LAST_CHANCE_S", 0.01)
    line, device = os.openpty()
    try:
        diagnosis = connection.test(Adapter("slcan", os.ttyname(device), bitrate=500_000))
    finally:
        os.close(line)
        os.close(device)
    assert (diagnosis.state, "elm327" in diagnosis.text) == ("no-adapter", True)


@needs_pty
def test_slcan_leaves_a_rate_at_which_its_flags_show_errors():
    from can_interface.simulator.slcan_front import slcan_front

    with slcan_front(CATALOGUE["petrol-estate"]) as device:
        port = BusPort(Adapter("slcan", device), lambda: None)
        port.tune(500_000)
        assert port.receive(0.1) is None
        port.check_bus()
        port.send(Frame(0, 0x7DF, bytes.fromhex("0201000000000000"), False))
        with pytest.raises(LinkLost, match="only errors"):
            port.check_bus()
        assert not port.unconfirmed
        port.close()


def test_nothing_is_sent_on_a_bus_that_shows_only_errors():
    with can.Bus("only-errors", "virtual") as other:
        error = can.Message(is_error_frame=True)
        diagnosis = connection.test(Adapter("virtual", "only-errors"), lambda *_: other.send(error))
        assert (diagnosis.state, "only errors" in diagnosis.text) == ("no-vehicle", True)
        assert other.recv(0) is None


def test_detection_puts_usb_and_bluetooth_first_and_leaves_out_empty_sockets(monkeypatch):
    from serial.tools.list_ports_common import ListPortInfo

    ports = [ListPortInfo(f"/dev/{n}") for n in ("ttyAMA0", "ttyS0", "rfcomm0", "ttyUSB0")]
    ports[-1].vid = 0x0403
    monkeypatch.setattr(can, "detect_available_configs", lambda *_, **__: [])
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    assert [(adapter.interface, adapter.channel[5:]) for adapter in detect()] == [
        (interface, name)
        for name in ("rfcomm0", "ttyUSB0", "ttyAMA0")
        for interface in ("elm327", "slcan")
    ]


@pytest.mark.parametrize(
    ("channel", "status", "state"), [("diesel", 0, "ok"), ("x", 1, "no-adapter")]
)
def test_the_command_prints_the_diagnosis(channel, status, state):
    done = homologa("test-connection", "--interface", "simulator", "--channel", channel, "--json")
    assert (done.returncode, done.json["state"]) == (status, state)


def test_a_pulled_cable_gives_status_3_and_what_was_read():
    channel = "petrol+pulled-cable"
    done = homologa("read", "--interface", "simulator", "--channel", channel, "--json")
    assert (done.returncode, done.json["complete"]) == (3, False)
    assert (done.json["vin"], done.json["ecus"][0]["iupr"]) == (CATALOGUE["petrol"].vin, None)
