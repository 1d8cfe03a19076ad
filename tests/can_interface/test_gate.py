import pytest
from hypothesis import given
from hypothesis import strategies as st

from can_interface.errors import NotAllowed
from can_interface.gate import check_frame
from can_interface.simulator.offline import OfflinePort
from can_interface.simulator.vehicles import CATALOGUE
from can_interface.transport import j1939
from can_interface.transport.events import Frame


def frame(can_id, text):
    return Frame(0, can_id, bytes.fromhex(text).ljust(8, b"\0"), can_id > 0x7FF)


def passes(candidate):
    try:
        check_frame(candidate)
    except NotAllowed:
        return False
    return True


@pytest.mark.parametrize("can_id", [0x7DF, 0x7E0, 0x7E7, 0x18DB33F1, 0x18DA10F1])
def test_of_all_services_only_the_reading_ones_pass(can_id):
    allowed = [s for s in range(256) if passes(frame(can_id, f"02 {s:02X} 00"))]
    assert allowed == [0x01, 0x02, 0x03, 0x06, 0x07, 0x09, 0x0A, 0x19, 0x22]


@given(st.integers(0x10, 0x2F), st.binary(min_size=7, max_size=7))
def test_no_part_of_a_long_request_passes(pci, rest):
    assert not passes(Frame(0, 0x7E0, bytes([pci]) + rest))


def test_flow_control_goes_only_to_an_ecus_own_address():
    assert passes(frame(0x7E1, "30"))
    assert not passes(frame(0x7DF, "30"))


@pytest.mark.parametrize("can_id", [0x100, 0x7DE, 0x7E8, 0x18DAF110, 0x18DA10F2])
def test_nothing_passes_on_other_identifiers(can_id):
    assert not passes(frame(can_id, "02 01 00"))


def test_a_port_does_not_send_a_request_to_clear_codes():
    with pytest.raises(NotAllowed, match="7DF#0104"):
        OfflinePort(CATALOGUE["petrol"]).send(frame(0x7DF, "01 04"))


# DM3, DM11, DM7, DM22, DM13, DM14, DM16, DM18, commanded address, TSC1, proprietary A
WRITING_PGNS = [65228, 65235, 58112, 49920, 57088, 55552, 55040, 54272, 65240, 0, 61184]
WRITING_SERVICES = [0x04, 0x08, 0x10, 0x11, 0x14, 0x27, 0x28, 0x2E, 0x2F, 0x31, 0x34, 0x3D, 0x85]
BYTE = st.integers(0, 255)
SOURCE = st.sampled_from([0xF9, 0xFA, 0xF1, 0xFE]) | BYTE


@given(
    st.sampled_from([0x7DF, 0x7E0, 0x18DB33F1, 0x18DA10F1, 0x18DA00F9]) | st.integers(0, 0x7FF),
    st.integers(1, 7),
    st.sampled_from(WRITING_SERVICES),
    st.binary(max_size=6),
)
def test_no_writing_service_passes(can_id, length, service, rest):
    assert not passes(frame(can_id, (bytes([length, service]) + rest).hex()))


@given(st.sampled_from(WRITING_PGNS), BYTE, SOURCE, st.binary(min_size=8, max_size=8))
def test_no_writing_group_is_sent_requested_or_announced(pgn, destination, source, data):
    about = pgn.to_bytes(3, "little")
    carried = [(pgn, data), (j1939.REQUEST, about), (j1939.REQUEST, about + data[:5])]
    carried += [(j1939.CONTROL, data[:5] + about), (j1939.DATA, data)]
    for carrier, body in carried:
        assert not passes(Frame(0, j1939.identifier(carrier, destination, source), body, True))


def test_of_all_groups_only_those_that_are_decoded_may_be_requested():
    allowed = {pgn for pgn in range(0x10000) if passes(j1939.request(pgn, 0xFF, 0xF9))}
    diagnostic = {65226, 65230, 65231, 65236, 54016, 49664, 49408, 64949, 64896}
    assert allowed == diagnostic | {65260, 65217, 65248}


def test_the_tool_only_ever_receives_a_transfer():
    allowed = [c for c in range(256) if passes(frame(0x1CEC00F9, f"{c:02X} 0101FFFF 00C200"))]
    assert allowed == [0x11, 0x13, 0xFF]


def test_the_tool_claims_no_ecus_address():
    assert [a for a in range(256) if passes(frame(0x18EEFF00 | a, "01"))] == [0xF9, 0xFA, 0xFE]
