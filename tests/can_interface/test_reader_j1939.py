import uuid
from contextlib import closing
from dataclasses import replace

import j1939 as other_party
import pytest

from can_interface import reader, reader_j1939
from can_interface.adapters.choice import SIMULATOR, Adapter
from can_interface.adapters.python_can import BusPort
from can_interface.decoder import decode
from can_interface.errors import LinkLost
from can_interface.link_j1939 import NAME, J1939Link
from can_interface.protocols.j1939 import DM20
from can_interface.readout import Counters
from can_interface.recording import Circumstances
from can_interface.simulator.offline import OfflinePort, record
from can_interface.simulator.vehicles import CATALOGUE, truck
from can_interface.transport import j1939
from can_interface.transport.events import Frame

TRUCK = truck("ZZSHALDN1T0000900", ratios={"spn_4792": (7, 90)}, confirmed=["SPN3226-FMI2"])


class Bus(OfflinePort):
    """Loses the frames that `loses` picks, and brings `first` before any other."""

    def __init__(self, vehicle=TRUCK, loses=lambda number, frame: False, first=()):
        super().__init__(vehicle)
        self.loses, self.first, self.count, self.sent = loses, list(first), 0, []

    def _transmit(self, frame):
        self.sent.append(frame)
        super()._transmit(frame)

    def receive(self, timeout):
        if self.first:
            return self.first.pop(0)
        frame = super().receive(timeout)
        if frame is None:
            return frame
        self.count += 1
        return None if self.loses(self.count, frame) else frame


def read(bus):
    return decode(reader_j1939.read(bus, Circumstances(live=True)))


def claim(address, name):
    return Frame(0, 0x18EEFF00 | address, name.to_bytes(8, "little"), True)


def claims(bus):
    return [f.id & 0xFF for f in bus.sent if j1939.split(f.id)[0] == j1939.ADDRESS_CLAIM]


def with_aftertreatment(**changes):
    engine, aftertreatment, gearbox = TRUCK.truck_ecus
    return replace(TRUCK, truck_ecus=(engine, replace(aftertreatment, **changes), gearbox))


def test_a_truck_is_read_whole_and_its_background_is_left_out():
    recording = record(TRUCK)
    readout = decode(recording)
    engine, _, aftertreatment = readout.ecus
    assert (readout.vin, readout.complete, readout.simulated) == (TRUCK.vin, True, True)
    assert (engine.odometer_km, engine.mil_on, engine.obd_standard) == (180_000, True, "Euro VI")
    assert (engine.dtcs.confirmed, engine.dtcs.pending) == (["SPN3226-FMI2"], [])
    assert (engine.iupr.monitors["spn_3058"], readout.warnings) == (Counters(372, 400), [])
    assert aftertreatment.iupr.monitors["spn_4792"] == Counters(7, 90)
    assert [frame.id for frame in recording.frames].count(0x18FECA00) == 1  # DM1, every second


@pytest.mark.parametrize("name", ["truck", "uds-van"])
def test_the_protocol_is_found_by_itself(name):
    readout = decode(reader.read(Adapter(SIMULATOR, name)))
    assert (readout.vin, readout.complete) == (CATALOGUE[name].vin, True)


def test_a_car_is_given_up_after_two_short_probes():
    bus = Bus(CATALOGUE["petrol"])
    assert reader_j1939.read(bus, Circumstances()) is None
    assert bus.now() == pytest.approx(0.6)


def test_a_silent_gateway_that_sleeps_through_the_first_request_is_asked_again():
    readout = read(Bus(loses=lambda number, frame: frame.time < 0.3))
    assert (readout.vin, readout.complete) == (TRUCK.vin, True)


def test_dm23_does_not_pass_for_all_confirmed_codes_if_dm12_never_comes():
    readout = read(Bus(loses=lambda number, frame: frame.id == 0x18FED400))
    assert (readout.ecus[0].dtcs.confirmed, readout.complete) == (None, False)
    assert "DM12" in readout.warnings[0]


def test_whichever_frame_is_lost_the_obd_ecus_give_the_same():
    whole = Bus()
    clean = [ecu for ecu in read(whole).ecus if ecu.iupr]
    for lost in range(1, whole.count + 1):
        readout = read(Bus(loses=lambda number, frame, lost=lost: number == lost))
        assert (readout.complete, [e for e in readout.ecus if e.iupr]) == (True, clean), lost


def test_wherever_the_cable_is_pulled_the_readout_is_whole_or_says_that_it_is_not():
    whole = Bus()
    clean = read(whole)
    for last in range(1, whole.count):
        readout = read(Bus(loses=lambda number, frame, last=last: number > last))
        assert not readout.complete or readout == clean, last


def test_a_busy_ecu_is_asked_again():
    assert read(Bus(with_aftertreatment(busy={DM20.number: 4}))) == read(Bus())


def test_dm20_may_be_refused_but_not_put_off_for_ever():
    groups = {pgn: data for pgn, data in TRUCK.truck_ecus[1].groups.items() if pgn != DM20.number}
    assert read(Bus(with_aftertreatment(groups=groups))).complete
    readout = read(Bus(with_aftertreatment(busy={DM20.number: 99})))
    assert not readout.complete
    assert "DM20" in readout.warnings[0]


def test_a_stalled_transfer_is_aborted():
    bus = Bus(loses=lambda number, frame: frame.id & 0xFF00FF == 0xEB003D and frame.data[0] == 5)
    assert not read(bus).complete
    assert [f.id for f in bus.sent if f.data.hex() == "ff03ffffff00c200"] == [0x1CEC3DF9] * 3


def test_a_transfer_to_another_tool_is_not_answered():
    bus = Bus(first=[Frame(0, 0x1CECFA00, bytes.fromhex("10 1900 04 FF 00C200"), True)])
    assert read(bus) == read(Bus())
    assert {frame.id & 0xFF for frame in bus.sent} == {0xF9}


@pytest.mark.parametrize(
    ("heard", "claimed"),
    [
        (claim(0xF9, NAME + 1), [0xF9, 0xF9]),
        (claim(0xF9, NAME - 1), [0xF9, 0xFA]),
        (j1939.request(j1939.ADDRESS_CLAIM, 0xFF, 0x00), [0xF9, 0xF9]),
    ],
)
def test_the_address_is_defended_or_yielded_by_name(heard, claimed):
    bus = Bus(first=[heard])
    assert read(bus) == read(Bus())
    assert (claims(bus), bus.sent[-1].id & 0xFF) == (claimed, claimed[-1])


def test_without_an_address_the_tool_says_so_and_stops():
    bus = Bus(first=[claim(0xF9, 1), claim(0xFA, 2)])
    with pytest.raises(LinkLost, match="both diagnostic addresses"):
        read(bus)
    assert claims(bus) == [0xF9, 0xFA, 0xFE]


@pytest.mark.parametrize(("target", "burst", "cts"), [(None, 1, 0), ("3D", 1, 5), ("3D", 3, 2)])
def test_transfers_from_an_independent_stack_arrive_whole(target, burst, cts):
    channel, payload = f"bus-{uuid.uuid4()}", TRUCK.truck_ecus[1].groups[DM20.number]
    ecu = other_party.ElectronicControlUnit(max_cmdt_packets=burst)
    ecu.connect(interface="virtual", channel=channel)
    application = other_party.ControllerApplication(other_party.Name(), 0x3D, True)
    ecu.add_ca(controller_application=application)

    def answer(source, destination, pgn):
        application.send_pgn(0, pgn >> 8, source if target else 0xFF, 6, list(payload))

    application.subscribe_request(answer)
    try:
        with closing(BusPort(Adapter("virtual", channel), lambda: None)) as port:
            port.tune(250_000)
            link = J1939Link(port)
            link.claim()
            link.ask(DM20.number, target, expected=["3D"])
    finally:
        ecu.stop()
        ecu.disconnect()
    assert link.decoder.ledger.ecus["3D"].values[DM20].monitors["spn_4792"] == Counters(7, 90)
    replies = [f.data[0] for f in link.sieve.frames() if f.id == 0x1CEC3DF9]
    assert replies == [j1939.CTS] * cts + [j1939.END_OF_MESSAGE] * bool(target)
