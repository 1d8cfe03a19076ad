"""Planner and link against can-isotp's ECUs, on a simulated clock."""

from dataclasses import replace
from itertools import groupby, pairwise

import pytest

from can_interface.decoder import decode
from can_interface.errors import LinkLost
from can_interface.link_can import CanLink
from can_interface.protocols import items, j1979
from can_interface.protocols.items import Item
from can_interface.reader import read_link
from can_interface.readout import Counters
from can_interface.recording import Circumstances
from can_interface.simulator.ecu import SimulatedEcu
from can_interface.simulator.offline import OfflinePort, record
from can_interface.simulator.vehicles import CATALOGUE, petrol
from can_interface.transport import isotp

CAR = petrol("ZZSAVELA1P0000900", confirmed=["P0420"])
ENGINE, GEARBOX = CAR.ecus
CLEAN = decode(record(CAR))


def with_engine(**quirks):
    return replace(CAR, ecus=(replace(ENGINE, **quirks), GEARBOX))


def requests(recording):
    return [f for f in recording.frames if isotp.is_request(f.id, f.extended) and f.data[0] < 8]


def asked(frame):
    return j1979.asked(frame.data[1 : 1 + frame.data[0]])


def requests_for(item, recording):
    return [frame for frame in requests(recording) if item in asked(frame)]


class FaultyPort(OfflinePort):
    """Loses each frame for which `loses(its number, frame)` holds."""

    def __init__(self, vehicle, loses):
        super().__init__(vehicle)
        self.loses, self.count = loses, 0

    def receive(self, timeout):
        while frame := super().receive(timeout):
            self.count += 1
            if not self.loses(self.count, frame):
                return frame
        return None


def read_losing(loses, vehicle=CAR):
    return read_link(CanLink(FaultyPort(vehicle, loses)), Circumstances(live=True))


@pytest.mark.parametrize("name", [n for n in CATALOGUE if n not in ("uds-van", "truck")])
def test_each_catalogue_car_is_read_whole_and_marked_as_simulated(name):
    readout = decode(record(CATALOGUE[name]))
    assert (readout.vin, readout.complete, readout.simulated) == (CATALOGUE[name].vin, True, True)
    assert [ecu.name for ecu in readout.ecus] == ["ECM-EngineControl", "TCM-TransmisCtrl"]
    assert [test.result for test in readout.ecus[0].monitor_tests] == ["pass", "pass"]


def test_the_readout_holds_what_the_vehicle_was_given():
    ratios = {"evap": (3, 70), "particulate_filter_bank1": (5, 9)}
    car = petrol(CAR.vin, ratios=ratios, odometer_km=1234.5, confirmed=["P0420"], pending=["U0101"])
    engine = decode(record(car)).ecus[0]
    assert engine.iupr.monitors["evap"] == Counters(3, 70)
    assert engine.iupr.monitors["particulate_filter_bank1"] == Counters(5, 9)
    assert engine.iupr.monitors["catalyst_bank1"] == Counters(328, 400)
    assert (engine.odometer_km, engine.mil_on, engine.dtcs.pending) == (1234.5, True, ["U0101"])
    assert engine.freeze_frame.dtc == "P0420"
    assert [value.value for value in engine.freeze_frame.values] == [40, 88, 2200, 74]


def test_only_what_is_advertised_is_asked_for_and_only_once():
    everything = [item for frame in requests(record(CAR)) for item in asked(frame)]
    assert len(everything) == len(set(everything))
    assert {item for item in everything if not item.is_bitmap} == set(ENGINE.data)


def test_the_reader_waits_only_where_it_cannot_know_who_will_answer():
    sent = requests(record(CAR))
    waited = [asked(a) for a, b in pairwise(sent) if b.time - a.time > 0.02]
    assert waited == [[Item(0x01, 0x00)], [items.PERMANENT], [Item(0x06, 0x00)]]


@pytest.mark.parametrize("extended", [False, True])
def test_eight_ecus_with_interleaved_answers_are_kept_apart(extended):
    ecus = tuple(petrol(CAR.vin, general=100 + n).ecus[0] for n in range(8))
    recording = record(replace(CAR, ecus=ecus, extended=extended))
    readout = decode(recording)
    assert readout.complete
    assert [ecu.iupr.general_denominator for ecu in readout.ecus] == list(range(100, 108))
    senders = [frame.id for frame in recording.frames if frame.data[0] >> 4 == 2]
    assert len(list(groupby(senders))) == len(senders)
    flow_controls = {frame.id for frame in recording.frames if frame.data == isotp.FLOW_CONTROL}
    assert len(flow_controls) == 8


def test_a_pending_answer_is_awaited_without_asking_again():
    recording = record(with_engine(pending_s={items.CVNS: 9}))
    assert decode(recording) == CLEAN
    assert len(requests_for(items.CVNS, recording)) == 1


def test_endless_pending_is_given_up_and_the_rest_is_kept():
    recording = record(with_engine(pending_s={items.CVNS: 600}))
    readout = decode(recording)
    assert not readout.complete
    assert (readout.ecus[0].cvns, readout.ecus[0].iupr) == (None, CLEAN.ecus[0].iupr)
    assert readout.ecus[1] == CLEAN.ecus[1]
    assert recording.frames[-1].time < 35


@pytest.mark.parametrize("item", [Item(0x01, 0x00), items.IUPR_SPARK, items.PERMANENT])
def test_a_busy_ecu_is_asked_again_after_a_pause(item):
    recording = record(with_engine(busy={item: 5}))
    assert decode(recording) == CLEAN
    pauses = [b.time - a.time for a, b in pairwise(requests_for(item, recording))]
    assert len(pauses) == 5
    assert min(pauses) >= 0.2


def test_an_ecu_that_stays_busy_is_asked_six_times():
    recording = record(with_engine(busy={items.IUPR_SPARK: 99}))
    assert len(requests_for(items.IUPR_SPARK, recording)) == 6
    assert not decode(recording).complete


def test_a_vehicle_whose_only_ecu_is_busy_at_first_is_found():
    engine = replace(ENGINE, busy={Item(0x01, 0x00): 2})
    assert decode(record(replace(CAR, ecus=(engine,)))).ecus == CLEAN.ecus[:1]


def test_an_ecu_that_takes_one_pid_at_a_time_gets_only_one_batch():
    recording = record(with_engine(one_at_a_time=True))
    assert decode(recording) == CLEAN
    assert sum(len(asked(f)) > 1 and f.id != 0x7E1 for f in requests(recording)) == 1


@pytest.mark.parametrize("delay_s", [0.045, 0.08, 0.2, 0.4])
def test_an_ecu_that_answers_late_is_still_read(delay_s):
    assert decode(record(with_engine(extra_delay_s=delay_s))) == CLEAN


@pytest.mark.parametrize("slowness", [{"delay_s": 0.2}, {"delay_s": 0.45}, {"frame_gap_s": 0.2}])
def test_a_slow_adapter_or_vehicle_loses_nothing(slowness):
    assert decode(record(replace(CAR, **slowness))) == CLEAN


def test_any_one_lost_frame_is_made_good_unless_silence_is_an_answer():
    answers = [f for f in record(CAR).frames if isotp.is_response(f.id, f.extended)]
    for lost, frame in enumerate(answers, start=1):
        if frame.data[1] == 0x4A or frame.data[:3] == b"\x06\x46\x00":
            continue
        readout = decode(read_losing(lambda number, _, lost=lost: number == lost))
        assert (readout.ecus, readout.complete) == (CLEAN.ecus, True), frame


def test_a_pulled_cable_keeps_what_was_read_and_no_part_of_an_answer():
    answers = [f for f in record(CAR).frames if isotp.is_response(f.id, f.extended)]
    last = next(n for n, f in enumerate(answers, start=1) if f.data[2:4] == b"\x49\x08")
    recording = read_losing(lambda number, _: number > last)
    readout = decode(recording)
    assert "stopped answering" in recording.circumstances.interruption
    assert (readout.vin, readout.complete, readout.ecus[0].iupr) == (CAR.vin, False, None)


def test_a_driver_error_keeps_what_was_read():
    def fail(number, _):
        if number > 20:
            raise LinkLost("the adapter failed.")

    recording = read_losing(fail)
    assert recording.circumstances.interruption == "the adapter failed."
    assert decode(recording).vin == CAR.vin


def test_a_refusing_module_beside_real_ecus_does_no_harm():
    readout = decode(record(replace(CAR, ecus=(*CAR.ecus, SimulatedEcu({}, refusal=0x11)))))
    assert (readout.ecus, readout.complete) == (CLEAN.ecus, True)


class HearsOnlyFunctionalRequests(OfflinePort):
    def _transmit(self, frame):
        if frame.id == isotp.FUNCTIONAL_11 or frame.data == isotp.FLOW_CONTROL:
            super()._transmit(frame)


def test_ecus_that_ignore_their_own_identifier_are_asked_through_the_common_one():
    link = CanLink(HearsOnlyFunctionalRequests(with_engine(one_at_a_time=True)))
    assert decode(read_link(link, Circumstances(live=True))).ecus == CLEAN.ecus


def test_an_ecu_that_stays_busy_leaves_the_reading_incomplete():
    class Busy(OfflinePort):
        def receive(self, timeout):
            frame = super().receive(timeout)
            if frame and (frame.id, frame.data[1:3]) == (0x7E8, b"\x49\x00"):
                return frame._replace(data=isotp.single_frame(b"\x7f\x09\x21"))
            return frame

    readout = decode(read_link(CanLink(Busy(CAR)), Circumstances(live=True)))
    assert (readout.ecus[0].iupr, readout.complete) == (None, False)
