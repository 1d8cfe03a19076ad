import json

from hypothesis import given, settings
from hypothesis import strategies as st

from can_interface.decoder import decode
from can_interface.protocols import j1939
from can_interface.protocols.items import PARAMETER_GROUP, Item
from can_interface.recording import Circumstances, Recording
from can_interface.transport.events import Exchange, Frame
from desktop.cli.readout_text import for_people
from tests.traffic import frames
from tests.truck_traffic import group

quick = settings(max_examples=100, derandomize=True, deadline=None)
HEADS = [
    *("41", "4101", "42", "43", "46", "49", "4902", "4904", "4908", "7F", "7F22", "7F19"),
    *("62", "62F4", "62F401", "62F501", "62F190", "62F8", "62F802", "62F806", "62F80B", "62F810"),
    *("59", "594233", "595533", "591AFF91", "5906", "59060420000091"),
]
REQUESTS = ["0100", "0908", "03", "22F802", "22", "19", "194233081E", "195533", "190604200091"]
IDS = [0x7DF, 0x7E0, 0x7E8, 0x18DAF110, 0x18DB33F1, 0x18E8FF00, 0x18EAFFF9, 0x18FECA00, 0x18C2F900]
IDS += [0x1CECFF00, 0x1CEBFF00, 0x1CECF900, 0x1CEBF900, 0x1CEC00F9]

answers = st.builds(lambda h, tail: h + tail.hex(), st.sampled_from(HEADS), st.binary(max_size=40))
groups = st.sampled_from([Item(PARAMETER_GROUP, pgn) for pgn in sorted(j1939.PGNS)])
bodies = st.binary(max_size=45).map(bytes.hex)
any_frame = st.builds(
    lambda can_id, data: [Frame(0, can_id, data, can_id > 0x7FF)],
    st.sampled_from(IDS),
    st.binary(max_size=12),
)


def isotp(can_id, payload):
    return [Frame(0, can_id, data, can_id > 0x7FF) for data in frames(payload)]


def check(recording):
    found = decode(recording)
    assert found.complete or found.warnings
    assert json.loads(json.dumps(found.to_json()))["vin"] == found.vin
    assert "VIN" in for_people(found)


pieces = st.one_of(
    any_frame,
    st.builds(isotp, st.just(0x7DF), st.sampled_from(REQUESTS)),
    st.builds(isotp, st.sampled_from([0x7E8, 0x18DAF110]), answers),
    st.builds(group, groups, bodies, st.just(0), st.sampled_from([0xFF, 0xF9])),
)


@quick
@given(st.lists(pieces, max_size=6), st.integers(0, 30), st.booleans())
def test_no_frames_crash_the_decoder(parts, lost, live):
    sent = [frame for part in parts for frame in part]
    check(Recording(sent[:lost] + sent[lost + 1 :], circumstances=Circumstances(live=live)))


@quick
@given(st.sampled_from(REQUESTS), answers, groups, bodies)
def test_no_answer_crashes_its_protocol(asked, answer, item, body):
    check(Recording(isotp(0x7DF, asked) + isotp(0x7E8, answer)))
    check(Recording(group(item, body)))


lines = st.one_of(
    answers,
    st.builds("{}{}".format, st.sampled_from(["7E8", "18DAF110", "486B10", "0:", "1:"]), bodies),
    st.lists(st.sampled_from("0123456789ABCDEF: ?<"), max_size=20).map("".join),
    st.binary(max_size=8).map(lambda data: data.decode("latin-1")),
)
commands = st.sampled_from([*REQUESTS, "ATCAF0", "ATSP3", "ATSP6", "ATSH7E0", "ATDPN", "00", ""])


@quick
@given(st.lists(st.builds(Exchange, commands, st.lists(lines, max_size=4).map(tuple)), max_size=4))
def test_no_adapter_lines_crash_the_decoder(exchanges):
    check(Recording(exchanges=exchanges))


def shuffled(streams, random):
    """Each sender's frames stay in their order."""
    turns = [n for n, stream in enumerate(streams) for _ in stream]
    random.shuffle(turns)
    queues = [iter(stream) for stream in streams]
    return [next(queues[n]) for n in turns]


@quick
@given(st.lists(st.binary(min_size=32, max_size=32), min_size=2, max_size=8), st.randoms())
def test_interleaved_iso_tp_answers_keep_their_counters(payloads, random):
    heads = ["490810", "62F80B"] * 4
    streams = [isotp(0x7E8 + n, heads[n] + data.hex()) for n, data in enumerate(payloads)]
    found = decode(Recording(shuffled(streams, random)))
    assert found == decode(Recording([frame for stream in streams for frame in stream]))
    generals = [ecu.iupr.general_denominator for ecu in found.ecus]
    assert generals == [int.from_bytes(data[:2]) for data in payloads]


@quick
@given(st.lists(st.lists(st.tuples(groups, bodies), max_size=3), max_size=4), st.randoms())
def test_interleaved_j1939_transfers_give_the_same_readout(senders, random):
    streams = [
        [frame for item, body in sent for frame in group(item, body, n, (0xFF, 0xF9)[n % 2])]
        for n, sent in enumerate(senders)
    ]
    in_turn = decode(Recording([frame for stream in streams for frame in stream]))
    assert decode(Recording(shuffled(streams, random))) == in_turn
