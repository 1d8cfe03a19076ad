from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from can_interface.errors import LogError
from can_interface.readout import Counters, Ecu
from tests.traffic import (
    VIN,
    VIN_ANSWER,
    candump,
    counters,
    ecu,
    headers_off,
    headers_on,
    k_line,
    numbered,
    readout,
)

every_form = pytest.mark.parametrize("form", [candump, headers_on, headers_off])
CVNS = "490602 6953CD4B 611F6EF2"
CODES = "4306 0143 0196 0234 02CD 0357 0A24"
PIDS = [1, 3, 4, 5, 6, 7, *range(0x0A, 0x12), 0x13, 0x14, 0x15, 0x1C, 0x20]
EXAMPLES = [
    ("0900", "490055400000", "supported_infotypes", [2, 4, 6, 8, 10]),
    ("0900", "490055420000", "supported_infotypes", [2, 4, 6, 8, 10, 15]),
    ("0100", "4100BE7FB813", "supported_pids", sorted([*PIDS, 0x1F])),
    ("0902", VIN_ANSWER, "vin", VIN),
    ("0906", CVNS, "cvns", ["6953CD4B", "611F6EF2"]),
    ("0906", "490601 4E9CFFD2", "cvns", ["4E9CFFD2"]),
    ("0906", "490601 0000FFD2", "cvns", ["0000FFD2"]),
    ("090A", "490A01" + b"ECM\0-Engine".ljust(20, b"\0").hex(), "name", "ECM-Engine"),
    ("090F", "490F01" + b"e1*0042".rjust(17, b"\0").hex(), "approval_number", "e1*0042"),
    ("01A6", "41A6 0001E240", "odometer_km", 12345.6),
    ("0131", "4131 0102", "distance_since_clear_km", 258),
    ("011C", "411C06", "obd_standard", "EOBD"),
    ("0151", "415113", "fuel", "hybrid, diesel"),
]


@every_form
@pytest.mark.parametrize(("asked", "answer", "key", "value"), EXAMPLES)
def test_an_answer_gives_its_value(form, asked, answer, key, value):
    assert getattr(ecu(form(asked, answer)), key) == value


@every_form
@pytest.mark.parametrize(
    ("infotype", "count", "last"),
    [
        (0x08, 16, "evap"),
        (0x08, 20, "secondary_oxygen_sensor_bank2"),
        (0x08, 28, "particulate_filter_bank2"),
        (0x08, 60, "unnamed_29"),
        (0x0B, 16, "boost_pressure"),
        (0x0B, 18, "fuel_system"),
    ],
)
def test_counters_of_every_length_keep_their_names(form, infotype, count, last):
    iupr = ecu(form(f"09{infotype:02X}", counters(infotype, count))).iupr
    assert (iupr.general_denominator, iupr.ignition_cycles) == (300, 9000)
    assert list(iupr.monitors.items())[-1] == (last, Counters(298 + count, 299 + count))


@pytest.mark.parametrize(
    ("status", "ignition", "supported", "incomplete"),
    [
        ("81076504", "spark", 7, "evap"),
        ("0007E500", "spark", 8, ""),
        ("000FEB40", "compression", 9, "pm_filter"),
        (
            "0007EDED",
            "spark",
            9,
            "catalyst evap secondary_air oxygen_sensor oxygen_sensor_heater egr_vvt",
        ),
    ],
)
def test_a_set_readiness_bit_means_incomplete(status, ignition, supported, incomplete):
    found = ecu(candump("0101", "4101" + status))
    states = found.readiness.monitors
    assert (found.mil_on, found.dtc_count) == ((True, 1) if status[0] == "8" else (False, 0))
    assert (found.readiness.ignition, len(states)) == (ignition, supported)
    assert [name for name in states if states[name] == "incomplete"] == incomplete.split()


@every_form
def test_codes_freeze_frame_and_monitor_tests_are_decoded(form):
    assert ecu(form("03", "43012425")).dtcs.confirmed == ["P2425"]
    assert ecu(form("07", "4700")).dtcs.pending == []
    listed = ["P0143", "P0196", "P0234", "P02CD", "P0357", "P0A24"]
    assert ecu(form("03", CODES)).dtcs.confirmed == listed
    frame = ecu(form("020C0004000500", "420C002080 040080 050028")).freeze_frame
    assert {m.pid: round(m.value, 1) for m in frame.values} == {"0C": 2080, "04": 50.2, "05": 0}
    answer = "46 01010A0BB00BB00BB0 010510004800000064 0185240096004BFFFF"
    tests = ecu(form("0601", answer)).monitor_tests
    assert [(round(t.value), round(t.maximum), t.unit, t.result) for t in tests] == [
        (365, 365, "mV", "pass"),
        (72, 100, "ms", "pass"),
        (150, 65535, "counts", "pass"),
    ]


def test_each_ecu_keeps_its_own_answers():
    text = headers_on("0100", "4100BE3EA813") + "7E9 06 41 00 88 18 00 11\n"
    text += ">0101\n7E8 06 41 01 00 07 E5 00\n7E9 06 41 01 00 04 00 00\n"
    text += ">0904\n7E8 10 13 49 04 01 41 41 41\n7E9 10 13 49 04 01 42 42 42\n"
    text += "".join(f"{start}{' 00' * 7}\n" for start in ("7E9 21", "7E8 21", "7E8 22", "7E9 22"))
    engine, gearbox = readout(text).ecus
    assert (engine.calibration_ids, gearbox.calibration_ids) == (["AAA"], ["BBB"])
    assert gearbox.supported_pids == [1, 5, 12, 13, 28, 32] != engine.supported_pids
    assert [(e.mil_on, e.dtc_count) for e in (engine, gearbox)] == [(False, 0)] * 2


@pytest.mark.parametrize("form", [candump, headers_on])
def test_any_29_bit_address_is_an_ecu(form):
    assert ecu(form("0902", VIN_ANSWER, "18DAF111")).address == "18DAF111"


def test_a_chassis_number_is_kept_and_a_filler_is_no_vin():
    found = readout(candump("0902", "490201" + b"ZZ3P000001".ljust(17).hex()))
    assert (found.vin, found.complete) == ("ZZ3P000001", True)
    assert "not a standard VIN" in found.warnings[0]
    assert readout(candump("0902", "490201" + "30" * 17)).vin is None
    assert readout(">0902\nNO DATA\n").vin is None


def test_k_line_answers_are_joined():
    vin = ["49020100000031", "49020244344750", "49020330305235", "49020435423132", "49020533343536"]
    text = k_line("0902", *reversed(vin)) + k_line("0900", "490001F0000000")
    text += k_line("03", "43030003020303", "43030400000000", "43030400000000")
    found = ecu(text + k_line("0908", *numbered(counters(8, 20))))
    assert (found.address, found.vin) == ("10", "1D4GP00R55B123456")
    assert found.supported_infotypes == [1, 2, 3, 4]
    assert found.dtcs.confirmed == ["P0300", "P0302", "P0303", "P0304"]
    assert found.iupr == ecu(candump("0908", counters(8, 20))).iupr
    assert ecu(">0902\n" + "\n".join(vin)).vin == found.vin


@pytest.mark.parametrize("arrived", range(1, 10))
def test_too_few_k_line_messages_give_no_counters(arrived):
    text = k_line("0908", *numbered(counters(8, 20))[:arrived])
    # Eight messages are a whole answer of 16 counters, unless the ECU announced ten.
    found = readout(k_line("0907", "49070A") + text if arrived == 8 else text)
    assert (found.complete, found.ecus[0].iupr) == (False, None)


@every_form
@pytest.mark.parametrize(
    ("asked", "answer"),
    [("0908", counters(8, 20)), ("03", "43012425"), ("03", CODES), *(e[:2] for e in EXAMPLES)],
)
def test_a_file_cut_at_any_point_gives_the_right_value_or_none(form, asked, answer):
    text = form(asked, answer)
    whole = ecu(text)
    for end in range(text.index("\n"), len(text)):
        for found in readout(text[:end]).ecus:
            assert found in (whole, Ecu(whole.address, iupr_lost=found.iupr_lost)), text[:end]


@every_form
def test_a_lost_line_or_byte_gives_no_counters(form):
    lines = form("0908", counters(8, 28)).splitlines()
    for n in range(1, len(lines)):
        for instead in ([], [lines[n][:-9] + lines[n][-8:].lstrip()[1:]]):
            found = readout("\n".join(lines[:n] + instead + lines[n + 1 :]))
            assert not found.complete
            assert all(each.iupr is None for each in found.ecus)


def test_a_lost_digit_does_not_shift_padding_into_a_value():
    found = readout(">0131\n7E8 04 41 31 1 02 AA AA AA\n")
    assert (found.complete, found.ecus[0].distance_since_clear_km) == (False, None)
    assert ecu(">0131\n7E8 8 04 41 31 01 02 AA AA AA\n").distance_since_clear_km == 258


def test_a_whole_answer_does_not_hide_a_lost_one_but_a_retry_mends_it():
    text = ">0131\n41 31 0\n41 31 01 02\n"
    assert not readout(text).complete
    assert readout(text + ">0131\n41 31 01 02\n").complete


def test_a_count_of_codes_that_disagrees_with_the_length_is_flagged():
    found = readout(candump("03", "43010300000000"))
    assert (found.complete, found.ecus[0].dtcs.confirmed) == (False, None)
    assert "disagree" in found.warnings[0]


@pytest.mark.parametrize("head", ["7E8 {:02X} ", ""])
def test_pending_is_a_fault_only_until_a_final_answer(head):
    waiting = f">0906\n{head.format(3)}7F 09 78\n"
    assert "pending" in readout(waiting).warnings[0]
    assert not readout(waiting + f">0900\n{head.format(6)}49 00 55 40 00 00\n").complete
    assert readout(waiting + f"{head.format(3)}7F 09 12\n").complete
    assert ecu(f">ATSP6\nOK\n{waiting}{head.format(7)}49 06 01 4E 9C FF D2\n").cvns == ["4E9CFFD2"]


def test_refusals_are_neither_values_nor_ecus():
    found = ecu(headers_on("03", "4300") + headers_on("0A", "7F0A11"))
    assert (found.dtcs.permanent, found.unsupported) == (None, ["permanent codes"])
    refused = readout(headers_on("0100", "7F017F", "7EC"))
    assert refused.ecus == []
    assert any("7EC refused" in warning for warning in refused.warnings)


@pytest.mark.parametrize("error", ["CAN ERROR", "STOPPED", "ERR93", "FB ERROR", "41 31 0", "41"])
def test_an_adapter_error_is_a_failed_read(error):
    found = readout(f">0131\r{error}\r\r>")
    assert (found.complete, found.ecus) == (False, [])


def test_the_last_whole_answer_counts_and_two_vehicles_are_not_mixed():
    text = candump("0908", counters(8, 16)) + candump("0908", counters(8, 20))
    assert len(ecu(text).iupr.monitors) == 9
    found = readout(candump("0902", VIN_ANSWER) + candump("0902", VIN_ANSWER[:-2] + "39"))
    assert (found.several_vehicles, found.ecus) == (True, [])


def test_a_count_above_the_ignition_cycles_draws_a_warning():
    warnings = readout(candump("0908", counters(8, 16)[:-8] + "D0000001")).warnings
    assert any("above the 9000 ignition cycles: evap." in warning for warning in warnings)


def test_headers_change_nothing_but_the_address():
    on, off = (ecu(form("0908", counters(8, 20))) for form in (headers_on, headers_off))
    assert replace(on, address=None) == off


_ANSWERS = st.builds(
    lambda head, tail: head + tail.hex(),
    st.sampled_from(["41", "42", "43", "46", "49", "4902", "4908", "4904", "7F", "7F09"]),
    st.binary(max_size=40),
)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(_ANSWERS, st.sampled_from([candump, headers_on, headers_off, k_line]), st.integers(0, 200))
def test_any_bytes_give_a_readout_that_is_json(answer, form, end):
    try:
        found = readout(form("0908", answer)[:end])
    except LogError:
        assert end < 45
    else:
        assert found.to_json()["complete"] or found.warnings
