"""The same cases on every kind of adapter."""

import uuid
from contextlib import ExitStack
from dataclasses import replace

import pytest

from can_interface.adapters.choice import Adapter
from can_interface.decoder import decode
from can_interface.errors import ReadError
from can_interface.logs.load import load
from can_interface.protocols import items
from can_interface.reader import read
from can_interface.simulator.elm_chip import Chip, Quirks
from can_interface.simulator.elm_front import on_pty, on_socket
from can_interface.simulator.offline import record
from can_interface.simulator.vehicles import CATALOGUE
from can_interface.simulator.virtual import on_virtual_bus
from tests.support import needs_pty

CAR = CATALOGUE["petrol"]


@pytest.fixture(
    params=[
        "virtual",
        pytest.param("slcan", marks=needs_pty),
        pytest.param("elm-serial", marks=needs_pty),
        "elm-socket",
    ]
)
def plug(request):
    def plugged(vehicle):
        if request.param == "virtual":
            channel = str(uuid.uuid4())
            stack.enter_context(on_virtual_bus(vehicle, channel))
            return Adapter("virtual", channel)
        if request.param == "slcan":
            from can_interface.simulator.slcan_front import slcan_front  # not on Windows

            return Adapter("slcan", stack.enter_context(slcan_front(vehicle)))
        front = on_pty if request.param == "elm-serial" else on_socket
        return Adapter("elm327", stack.enter_context(front(Chip(vehicle, Quirks()))))

    with ExitStack() as stack:
        yield plugged


def with_engine(**changes):
    return replace(CAR, ecus=(replace(CAR.ecus[0], **changes), CAR.ecus[1]))


@pytest.mark.parametrize("name", ["petrol", "petrol-2", "uds-van"])
def test_every_value_is_read_and_the_saved_evidence_gives_it_again(plug, name, tmp_path):
    recording = read(plug(CATALOGUE[name]))
    readout = decode(recording)
    assert (readout.vin, readout.complete) == (CATALOGUE[name].vin, True)
    assert readout.ecus == decode(record(CATALOGUE[name])).ecus
    (saved := tmp_path / "evidence.log").write_text(recording.text())
    assert decode(load(saved)) == readout


def test_an_ecu_that_is_busy_slow_with_its_cvn_and_takes_one_item_is_read_whole(plug):
    car = with_engine(busy={items.VIN: 1}, pending_s={items.CVNS: 0.3}, one_at_a_time=True)
    readout = decode(read(plug(car)))
    assert (readout.complete, readout.ecus) == (True, decode(record(CAR)).ecus)


def test_a_vehicle_that_refuses_is_told_from_none(plug):
    with pytest.raises(ReadError) as raised:
        read(plug(replace(CAR, ecus=(replace(CAR.ecus[0], refusal=0x22),))))
    assert raised.value.cause == "refused"


def test_cancelling_keeps_what_was_read_as_incomplete(plug):
    steps = []
    recording = read(plug(CAR), lambda _, text: steps.append(text), lambda: "MIL" in str(steps))
    readout = decode(recording)
    assert (readout.vin, readout.complete) == (CAR.vin, False)
    assert readout.ecus[0].iupr.general_denominator == 400
