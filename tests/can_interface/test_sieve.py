from can_interface.sieve import Sieve, is_answer, may_matter
from can_interface.transport.events import Frame
from tests.log_files import broadcasts


def sieved(frames):
    sieve = Sieve()
    for frame in frames:
        sieve.take(frame)
    return sieve


def transfer(pgn):
    return [
        Frame(0, 0x1CECF900, bytes.fromhex(f"100A0002FF{pgn}00"), True),
        Frame(0, 0x1CEC00F9, bytes.fromhex(f"110201FFFF{pgn}00"), True),
        Frame(0, 0x1CEBF900, b"\1" * 8, True),
        Frame(0, 0x1CEBF900, b"\2" * 8, True),
    ]


def test_a_day_of_broadcasts_leaves_only_the_last_of_each():
    day = sieved(frame for second in range(86_400) for frame in broadcasts(second))
    assert len(day) == len(sieved(broadcasts(0)))
    assert day.frames() == list(broadcasts(86_399))


def test_a_broadcast_with_a_lost_packet_does_not_replace_a_whole_one():
    _, announcement, _, second = broadcasts(1)
    assert sieved([*broadcasts(0), announcement, second]).frames() == list(broadcasts(0))


def test_only_transfers_of_diagnostic_messages_are_kept():
    dm20, configuration = transfer("00C2"), transfer("E3FE")
    assert sieved(configuration + dm20 + configuration).frames() == dm20


def test_the_identifier_tells_background_broadcast_and_answer_apart():
    ids = (0x0CF00400, 0x18FECA00, 0x18FECE00)
    assert [may_matter(i, True) for i in ids] == [False, True, True]
    assert [is_answer(i, True) for i in ids] == [False, False, True]
