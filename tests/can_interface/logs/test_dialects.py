"""Text logs as loggers other than python-can write them."""

from datetime import datetime

import pytest

from can_interface.decoder import decode
from can_interface.errors import LogError
from can_interface.logs.load import load, parse

DATA = "03 41 1C 06 00 00 00 AA"
TRC = {
    "1.0": f"1) 1500 07E8 8 {DATA}\n2) 1501 07E8 4 RTR",
    "1.1": f"1) 1500.0 Rx 07E8 8 {DATA}\n2) 1501.0 Warng FFFFFFFF 4 00 00 00 08 BUSHEAVY",
    "1.2": f"1) 1500.000 1 Rx 07E8 8 {DATA}\n2) 1501.000 1 Rx 07E8 4 RTR",
    "1.3": f"1) 1500.000 1 Rx 07E8 - 8 {DATA}\n2) 1501.000 1 Rx 07E8 - 4 RTR",
    "2.0": f"1 1500.000 DT 07E8 Rx 8 {DATA}\n2 1501.000 RR 07E8 Rx 3",
    "2.1": f"1 1500.000 DT 1 07E8 Rx - 8 {DATA}\n2 1501.000 ST 1 - Rx - 4 00 00 00 08",
    "3.0": f"1 1500.000 FD 1 07E8 Rx - - - - 8 {DATA}\n2 1501.000 EV 1 a note",
}
ASC = {
    "no trigger block": f"base hex timestamps absolute\n1.5 1 7E8 Rx d 8 {DATA} Length = 1",
    "decimal": "base dec timestamps absolute\n1.5 1 2024 Rx d 8 3 65 28 6 0 0 0 170",
    "CAN FD": f"1.5 CANFD 1 Rx 7e8 Engine 1 0 8 8 {DATA} 0 0 1000",
    "named": f"1.5 1 Engine_Answer Rx d 8 {DATA} Length = 240015 BitCount = 124 ID = 2024",
    "before the trigger": f"-0.5 CAN 1 0x7E8 Rx d 8 {DATA}",
    "relative": "base hex timestamps relative\n0.25 1 ErrorFrame\n0.125 1 123 Rx d 1 00\n"
    f"0.125 1 7E8 Rx d 8 {DATA}",
    "wrongly called relative": "base hex timestamps relative\n"
    + "".join(f"1.{n}1 1 123 Rx d 1 00\n" for n in range(5))
    + f"1.5 1 7E8 Rx d 8 {DATA}",
    "events": f"0.0 Start of measurement\n1.5 1 7E8 Rx d 8 {DATA}\n2.0 1 ErrorFrame\n"
    "2.1 1 7E8 Rx r",
}
LOGS = {
    **{f"TRC {version}": f";$FILEVERSION={version}\n{text}" for version, text in TRC.items()},
    **{f"ASC {name}": f"date Mit Mrz 3 09:37:49 2021\n{text}" for name, text in ASC.items()},
    "SavvyCAN from a spreadsheet": "Time Stamp;ID\n1500000;7E8;FALSE;0;8;3;41;1C;6;0;0;0;AA",
    "SavvyCAN with 0 for false": f"1500000,7E8,0,Rx,0,8,{DATA.replace(' ', ',')}",
    "TRC without numbers": f";$FILEVERSION=2.1\n1500.000 DT 1 7E8 Rx - 8 {DATA}",
    "python-can's print": f"Timestamp: 1.5  ID: 7e8  S Rx  DL: 8  {DATA}  Channel: can0\n"
    "Timestamp: 1.6  ID: 7e8  S Rx  R  DL: 8  Channel: can0",
    "candump -8": f"(1.5) can0 7E8 {{F}} {DATA}",
    "candump -x": f"(1.5) can0 RX - - 7E8 [8] {DATA}\n(1.6) can0 RX - - 7E8 [8] remote request",
}


@pytest.mark.parametrize("name", LOGS)
def test_the_only_data_frame_is_read_and_nothing_is_skipped(name):
    found = parse(LOGS[name] + "\n")
    assert [(f.id, f.data, f.time % 1) for f in found.frames] == [(0x7E8, bytes.fromhex(DATA), 0.5)]
    assert found.circumstances.notes == []


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Mit Mrz 3 09:37:49 2021", "2021-03-03 09:37:49"),
        ("Mi Mär 3 09:37:49.120 2021", "2021-03-03 09:37:49"),
        ("Sep 30 15:06:13.191 pm 2017", "2017-09-30 15:06:13"),
        ("Sat Sep 30 12:06:13 am 2017", "2017-09-30 00:06:13"),
    ],
)
def test_an_asc_date_is_local_time_in_english_or_german(tmp_path, written, meant):
    (tmp_path / "a").write_text(f"date {written}\n0.0 1 7E8 Rx d 8 {DATA}\n", "cp1252")
    assert load(tmp_path / "a").started_at == datetime.fromisoformat(meant).astimezone()


def test_an_unreadable_asc_date_keeps_the_frames_and_asks_for_the_day():
    found = parse(f"date mer. 3 mars\n0.0 1 7E8 Rx d 8 {DATA}\n")
    assert (len(found.frames), found.started_at) == (1, None)
    assert "enter the day" in found.circumstances.notes[0]


def test_an_unknown_trc_version_is_named():
    with pytest.raises(LogError, match=r"TRC version 4\.0"):
        parse(";$FILEVERSION=4.0\n" + TRC["2.1"])


def test_line_numbers_hold_in_a_long_file():
    found = parse("(1) can0 123#00\n\n" * 9000 + "(1) can0 18FECE00#0\n").circumstances
    assert (found.lost_frames, "line 18001:" in found.notes[0]) == (1, True)


@pytest.mark.parametrize(("start", "lost"), [("n/a,7DF", 0), ("n/a,123", 0), ("1,7.00E+08", 1)])
def test_a_spoilt_first_row_is_not_taken_for_a_title(start, lost):
    rest = f",false,0,8,{DATA.replace(' ', ',')}\n"
    found = parse(f"Time Stamp,ID\n{start}{rest}2,7E9{rest}").circumstances
    assert (found.skipped_lines, found.lost_frames) == (1, lost)


def test_relative_times_show_that_two_halves_are_not_one_answer():
    first = "base hex timestamps relative\n0.1 1 7E8 Rx d 8 10 0B 49 06 02 01 02 03\n"
    rest = "0.1 1 7E8 Rx d 8 21 04 05 06 07 08 00 00\n"
    assert decode(parse(first + rest)).ecus[0].cvns == ["01020304", "05060708"]
    broken = decode(parse(first + "0.9 1 123 Rx d 1 00\n" * 3 + rest))
    assert (broken.ecus[0].cvns, broken.complete) == (None, False)


def test_a_long_identifier_needs_no_mark_and_a_marked_short_one_is_named():
    assert parse(f"1.5 1 18DAF110 Rx d 8 {DATA}\n").frames[0].extended
    found = parse(f"1.5 1 7E8x Rx d 8 {DATA}\n")
    assert (found.frames, "29 bits" in found.circumstances.notes[0]) == ([], True)


ANSWER = "7E8 03 41 1C 06"
TERMINALS = {
    "no prompts": f"ATZ\nELM327 v1.5\nATH1\nOK\n011C\n{ANSWER}",
    "no prompts, no headers": "ATZ\nELM327 v1.5\n0105\n41 05 50\n011C\n41 1C 06",
    "clock": f"10:00:00.1 Connected\n10:00:01.1 011C\n10:00:01.2 {ANSWER}\n10:00:01.3 >",
    "date": f"[2024-05-16 10:00:01.123] >011C\n[2024-05-16 10:00:01.223] {ANSWER}",
    "arrow": f"13:17:38.594 -> >011C\n13:17:38.694 -> {ANSWER}",
    "caret": f"011C\n{ANSWER}^M^M>",
    "escapes": f">011C\\r{ANSWER}\\r\\r",
    "directions": f"TX: 011C\nRX: {ANSWER}",
    "in and out": f"> 011C\n< {ANSWER}",
    "echo off": f">ATE0\nOK\n>{ANSWER}",
    "replies only": ANSWER,
    "monitor": f">ATMA\n7DF 02 01 1C\n123 00 00\n{ANSWER}\nSTOPPED",
    "STN": f">STPX H:7DF, D:011C\n{ANSWER}",
}


@pytest.mark.parametrize("name", TERMINALS)
def test_a_transcript_is_read_as_terminals_write_it_and_the_same_when_stored(name):
    found = parse(TERMINALS[name] + "\n")
    readout = decode(found)
    assert ([ecu.obd_standard for ecu in readout.ecus], readout.warnings) == (["EOBD"], [])
    assert decode(parse(found.text())) == readout


@pytest.mark.parametrize(
    "text",
    [
        f"1.4 1 123 Rx d 1 00\n1.5 1 Engine_Answer Rx d 8 {DATA}",
        ">ATMA\n41 1C 06",
        ">ATE0\nOK\n>41 1C 06",
        ">ATZ\n>011C 41 1C 06",
        f">ATMA\n{ANSWER}\nBUFFER FULL",
    ],
)
def test_an_answer_that_cannot_be_placed_is_not_dropped_in_silence(text):
    assert not decode(parse(text + "\n")).complete
