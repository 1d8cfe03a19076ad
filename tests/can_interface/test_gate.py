import pytest
from hypothesis import given
from hypothesis import strategies as st

from can_interface.errors import NotAllowed
from can_interface.gate import check_frame
from can_interface.simulator.offline import OfflinePort
from can_interface.simulator.vehicles import CATALOGUE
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
    assert allowed == [0x01, 0x02, 0x03, 0x06, 0x07, 0x09, 0x0A]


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
