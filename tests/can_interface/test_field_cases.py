"""What went wrong for the users of other scan tools, on a simulated clock."""

from dataclasses import replace

import pytest

from can_interface.decoder import decode
from can_interface.errors import ReadError
from can_interface.link import Cancelled
from can_interface.protocols import items
from can_interface.protocols.items import Item
from can_interface.reader import Search
from can_interface.recording import Circumstances
from can_interface.simulator.ecu import SimulatedEcu
from can_interface.simulator.faults import vehicle_named
from can_interface.simulator.offline import OfflinePort, record
from can_interface.simulator.vehicles import CATALOGUE
from can_interface.simulator.wire import Wire
from can_interface.transport import isotp

CAR = CATALOGUE["petrol"]
ENGINE, GEARBOX = CAR.ecus
CLEAN = decode(record(CAR))
LIVE = Circumstances(live=True)


def with_engine(**quirks):
    return replace(CAR, ecus=(replace(ENGINE, **quirks), GEARBOX))


def sent(recording):
    return [frame for frame in recording.frames if isotp.is_request(frame.id, frame.extended)]


def asked(recording, request):
    return sum(frame.data.startswith(bytes.fromhex(request)) for frame in sent(recording))


@pytest.mark.parametrize(
    ("extended", "ids"), [(False, {0x7E0, 0x7E1}), (True, {0x18DA10F1, 0x18DA18F1})]
)
def test_every_ecu_gets_flow_control_on_its_own_id_and_is_heard_out(extended, ids):
    recording = record(replace(CAR, extended=extended))
    assert {frame.id for frame in sent(recording) if frame.data[:3] == b"\x30\0\0"} == ids
    assert [e.calibration_ids for e in decode(recording).ecus] == [
        e.calibration_ids for e in CLEAN.ecus
    ]


def test_an_electric_car_is_read_whole_without_a_choice_of_addresses():
    names = [b"BECM-Battery", b"DMCM-DriveMotor", b"HPCM-Powertrain"]
    named = [
        SimulatedEcu(GEARBOX.data | {Item(0x09, 0x0A): b"\1" + name.ljust(20, b"\0")})
        for name in names
    ]
    readout = decode(record(replace(CAR, ecus=(SimulatedEcu({}), SimulatedEcu({}), *named))))
    assert [ecu.address for ecu in readout.ecus] == ["7EA", "7EB", "7EC"]
    assert [ecu.name.encode() for ecu in readout.ecus] == names


def test_a_pid_of_two_ecus_is_kept_for_each_and_an_absent_odometer_is_not_zero():
    status = {items.STATUS: b"\x81\x04\0\0"}
    engine = {item: data for item, data in ENGINE.data.items() if item != Item(0x01, 0xA6)}
    ecus = (SimulatedEcu(engine), SimulatedEcu(GEARBOX.data | status))
    readout = decode(record(replace(CAR, ecus=ecus)))
    assert [(e.mil_on, e.odometer_km) for e in readout.ecus] == [(False, None), (True, None)]
    assert readout.complete


def test_a_car_that_speaks_only_29_bits_is_found_by_the_second_probe():
    recording = record(replace(CAR, extended=True))
    assert [frame.id for frame in recording.frames[:3]] == [0x7DF, 0x18DB33F1, 0x18DAF110]
    assert decode(recording).ecus[0].address == "18DAF110"


def test_an_answer_with_a_frame_missing_is_asked_for_again():
    recording = record(replace(CAR, wire=Wire(loses=lambda _, frame: frame.data[0] == 0x25)))
    assert (decode(recording), asked(recording, "020908")) == (CLEAN, 2)


def test_every_request_is_padded_and_keeps_its_length_byte():
    recording = record(CAR)
    assert {len(frame.data) for frame in sent(recording)} == {8}
    assert asked(recording, "020908") == 1


@pytest.mark.parametrize("name", ["petrol", "diesel"])
@pytest.mark.parametrize("fault", ["lost-frame", "slow-adapter", "late-answer", "pending", "busy"])
def test_a_passing_fault_costs_time_and_changes_no_value(name, fault):
    clean, faulty = record(CATALOGUE[name]), record(vehicle_named(f"{name}+{fault}"))
    assert decode(faulty) == decode(clean)
    assert faulty.frames[-1].time > clean.frames[-1].time


def test_endless_pending_ends_at_the_overall_limit_or_at_cancel():
    car = with_engine(pending_s={items.CVNS: 600})
    assert 30 < record(car).frames[-1].time < 35
    port = OfflinePort(car)

    def cancel_after_seven_seconds():
        if port.now() > 7:
            raise Cancelled

    recording = Search(port, [None], check_cancelled=cancel_after_seven_seconds).run(LIVE)
    assert (decode(recording).ecus[0].iupr, port.now() < 7.1) == (CLEAN.ecus[0].iupr, True)


def test_the_frames_of_a_long_answer_have_a_timer_of_their_own():
    assert decode(record(replace(CAR, delay_s=0.02, frame_gap_s=0.02))) == CLEAN


def test_a_module_that_only_refuses_is_reported_after_every_other_way_was_tried():
    port = WatchedPort(replace(CAR, ecus=(SimulatedEcu({}, refusal=0x7F),)))
    with pytest.raises(ReadError, match="7E8") as raised:
        Search(port, RATES).run(LIVE)
    assert raised.value.cause == "refused"
    assert port.probes[:4] == [(500_000, *probe) for probe in CLASSIC + UDS]
    assert {rate for rate, _, _ in port.probes} == {500_000}


RATES = [500_000, 250_000]
CLASSIC = [(0x7DF, "020100"), (0x18DB33F1, "020100")]
UDS = [(0x7DF, "0322f4"), (0x18DB33F1, "0322f4")]


class WatchedPort(OfflinePort):
    def __init__(self, vehicle):
        super().__init__(vehicle)
        self.probes = []

    def tune(self, bitrate, *, listen_only=False):
        super().tune(bitrate)
        self.rate, self.listen_only = bitrate, listen_only

    def _transmit(self, frame):
        assert not self.listen_only
        self.probes.append((self.rate, frame.id, frame.data[:3].hex()))
        super()._transmit(frame)


def test_a_silent_port_is_probed_with_classic_obd_at_each_rate_before_uds():
    port = WatchedPort(vehicle_named("petrol+ignition-off"))
    with pytest.raises(ReadError, match="ignition"):
        Search(port, RATES).run(LIVE)
    expected = [(rate, *probe) for kind in (CLASSIC, UDS) for rate in RATES for probe in kind]
    assert port.probes[:8] == expected


@pytest.mark.parametrize("bitrate", RATES)
@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("delay_s", [0.05, 0.2, 0.45, 0.85])
def test_a_slow_adapter_loses_no_ecu_at_any_rate_or_addressing(bitrate, extended, delay_s):
    car = replace(CAR, bitrate=bitrate, extended=extended)
    slow = Search(
        OfflinePort(replace(car, wire=Wire(delay_s=delay_s / 2), delay_s=delay_s / 2)), RATES
    )
    readout = decode(slow.run(LIVE))
    assert (readout.ecus, readout.complete) == (decode(record(car)).ecus, True)


@pytest.mark.parametrize("name", ["petrol", "petrol-2"])
def test_a_cable_pulled_at_any_point_keeps_what_was_read_and_is_incomplete(name):
    car = CATALOGUE[name]
    whole = record(car)
    truth = {ecu.address: ecu for ecu in decode(whole).ecus}
    answers = [frame.data for frame in whole.frames if isotp.is_response(frame.id, frame.extended)]
    with_counters = 0
    for last in range(1, len(answers)):
        recording = record(replace(car, wire=Wire(cut_after=lambda n, _, last=last: n == last)))
        kept = [f.data for f in recording.frames if isotp.is_response(f.id, f.extended)]
        readout = decode(recording)
        assert (kept, readout.complete) == (answers[:last], False), last
        for ecu in readout.ecus:
            assert ecu.iupr in (None, truth[ecu.address].iupr)
            assert ecu.calibration_ids in (None, truth[ecu.address].calibration_ids)
        with_counters += readout.ecus[0].iupr is not None
    assert with_counters > len(answers) / 3


@pytest.mark.parametrize("name", ["uds-van", "truck"])
def test_other_protocols_make_good_a_lost_frame_and_notice_a_pulled_cable(name):
    assert decode(record(vehicle_named(f"{name}+lost-frame"))) == decode(record(CATALOGUE[name]))
    pulled = decode(record(vehicle_named(f"{name}+pulled-cable")))
    assert (pulled.complete, pulled.ecus[0].iupr) == (False, None)


def test_traffic_settles_the_rate_and_nothing_is_sent_at_another():
    port = WatchedPort(CATALOGUE["truck"])
    assert decode(Search(port, RATES).run(LIVE)).complete
    assert {rate for rate, _, _ in port.probes} == {250_000}


def test_a_late_answer_to_the_classic_probe_is_taken_while_uds_is_being_tried():
    port = WatchedPort(replace(CAR, delay_s=0.7))
    assert decode(Search(port, [500_000]).run(LIVE)) == CLEAN
    assert [probe[1:] for probe in port.probes[:4]] == [*CLASSIC, UDS[0], (0x7DF, "060120")]
