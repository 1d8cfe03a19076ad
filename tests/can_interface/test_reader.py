"""Whole readings through python-can's real drivers."""

import threading
from contextlib import ExitStack
from dataclasses import replace

import can
import pytest

from can_interface.adapters.choice import Adapter
from can_interface.adapters.detect import detect
from can_interface.decoder import decode
from can_interface.errors import ReadError
from can_interface.protocols import items
from can_interface.reader import read
from can_interface.simulator.offline import record
from can_interface.simulator.vehicles import CATALOGUE, petrol
from can_interface.simulator.virtual import on_virtual_bus
from tests.support import homologa, needs_pty

CAR = CATALOGUE["petrol"]


def slcan_front(vehicle, **quirks):
    from can_interface.simulator import slcan_front  # cannot be imported on Windows

    return slcan_front.slcan_front(vehicle, **quirks)


def failure(adapter, **arguments):
    with pytest.raises(ReadError) as raised:
        read(adapter, **arguments)
    return raised.value


def test_the_simulator_is_read_with_rising_progress_and_leaves_no_thread():
    steps = []
    recording = read(Adapter("simulator", "diesel"), lambda part, _: steps.append(part))
    assert decode(recording) == decode(record(CATALOGUE["diesel"]))
    assert recording.circumstances.simulated
    assert recording.circumstances.adapter == f"simulator diesel (python-can {can.__version__})"
    assert (steps, steps[-1]) == (sorted(steps), 1)
    assert not [t for t in threading.enumerate() if t.name.startswith("simulated")]


@needs_pty
@pytest.mark.parametrize("bitrate", [500_000, 250_000])
@pytest.mark.parametrize("extended", [False, True])
def test_slcan_finds_bit_rate_and_addressing(bitrate, extended):
    car = petrol(CAR.vin, extended=extended, bitrate=bitrate, confirmed=["P0420"])
    with slcan_front(car) as device:
        readout = decode(read(Adapter("slcan", device)))
    assert readout == decode(record(car))
    assert (readout.bitrate, readout.simulated) == (bitrate, True)
    assert readout.ecus[0].address == ("18DAF110" if extended else "7E8")


@needs_pty
def test_the_read_command_reads_over_slcan():
    with slcan_front(petrol(CAR.vin, extended=True, bitrate=250_000)) as device:
        done = homologa("read", "--interface", "slcan", "--channel", device, "--json")
    assert (done.returncode, done.json["vin"], done.json["complete"]) == (0, CAR.vin, True)


@needs_pty
@pytest.mark.parametrize(
    "quirk",
    [{"boot_s": 0.3}, {"mute": True}, {"noise": b"\xfc\xff\rt7E\rt7E88064100FF\r\a"}],
    ids=["booting", "mute", "garbled"],
)
def test_an_awkward_slcan_adapter_gives_the_same_readout(quirk, monkeypatch):
    if "mute" in quirk:
        monkeypatch.setattr("can_interface.adapters.slcan._LONGEST_BOOT_S", 0.2)
    with slcan_front(CAR, **quirk) as device:
        assert decode(read(Adapter("slcan", device))) == decode(record(CAR))


@needs_pty
def test_an_adapter_that_is_unplugged_leaves_an_incomplete_reading():
    with ExitStack() as plug:
        device = plug.enter_context(slcan_front(CAR))
        recording = read(Adapter("slcan", device), lambda _, text: "IUPR" in text and plug.close())
    assert "the adapter failed" in recording.circumstances.interruption
    assert (decode(recording).vin, decode(recording).complete) == (CAR.vin, False)


def test_echoes_and_other_traffic_are_not_recorded_and_no_bit_rate_is_claimed():
    with can.Bus("echoing", "virtual") as other, on_virtual_bus(CAR, "echoing"):

        def chatter(*_):
            for can_id in (0x123, 0x7E7):
                other.send(can.Message(arbitration_id=can_id, data=b"\1\3", is_extended_id=False))

        recording = read(Adapter("virtual", "echoing"), chatter)
    assert not {0x123, 0x7E7} & {frame.id for frame in recording.frames}
    assert (decode(recording).complete, recording.circumstances.bitrate) == (True, None)


def test_bus_errors_end_the_probing():
    with can.Bus("errors", "virtual") as other:

        def disturb(_, text):
            for _ in range(20 * text.startswith("Looking")):
                other.send(can.Message(is_error_frame=True))

        error = failure(Adapter("virtual", "errors"), progress=disturb)
        assert (error.cause, "only errors" in str(error)) == ("no-vehicle", True)
        assert [other.recv(0).arbitration_id, other.recv(0)] == [0x7DF, None]


def test_cancel_during_endless_pending_returns_what_was_read():
    car = replace(CAR, ecus=(replace(CAR.ecus[0], pending_s={items.CVNS: 600}),))
    cancel = threading.Event()

    def progress(_, text):
        if "CVN" in text:
            threading.Timer(0.1, cancel.set).start()

    with on_virtual_bus(car, "pending"):
        recording = read(Adapter("virtual", "pending"), progress, cancel.is_set)
    readout = decode(recording)
    assert recording.circumstances.interruption == "it was cancelled."
    assert (readout.complete, readout.ecus[0].iupr.general_denominator) == (False, 400)


def test_cancel_before_any_answer_is_an_error():
    assert failure(Adapter("simulator", "petrol"), cancelled=lambda: True).cause == "cancelled"


@pytest.mark.parametrize(
    ("adapter", "cause", "words"),
    [
        (Adapter("simulator", "tractor"), "no-adapter", "petrol-estate"),
        (Adapter("simulator", "petrol", bitrate=250_000), "no-vehicle", "ignition"),
        (Adapter("no-such-interface", "0"), "no-driver", "no-such-interface"),
        (Adapter("slcan", "no-such-port"), "no-adapter", "no-such-port"),
    ],
)
def test_each_failure_names_its_cause(adapter, cause, words):
    error = failure(adapter)
    assert (error.cause, words in str(error)) == (cause, True)


def test_detection_offers_serial_ports_although_a_driver_fails(monkeypatch):
    from serial.tools.list_ports_common import ListPortInfo

    def broken_driver(*_, **__):
        raise OSError("the driver is broken")

    monkeypatch.setattr(can, "detect_available_configs", broken_driver)
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [ListPortInfo("COM7")])
    assert detect() == [Adapter(name, "COM7", f"{name} COM7") for name in ("elm327", "slcan")]
