import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from can_interface.errors import NotAllowed
from can_interface.gate_elm import ElmGate

READING = {0x01, 0x02, 0x03, 0x06, 0x07, 0x09, 0x0A, 0x19, 0x22}
BYTES = st.sampled_from([0, 1, 2, 3, 4, 5, 8, 9, 0x10, 0x11, 0x14, 0x19, 0x22, 0x2E, 0x31])
REQUESTS = st.lists(BYTES, min_size=1, max_size=8).map(lambda data: bytes(data).hex().upper())
COMMANDS = REQUESTS | st.sampled_from(["ATCAF0", "ATCAF1", "ATZ"]) | st.text("0124 \rAT")


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.lists(COMMANDS, max_size=12))
def test_what_passes_only_reads_whether_or_not_the_adapter_obeyed_the_raw_switch(commands):
    gate, perhaps_raw = ElmGate(), False
    for command in commands:
        try:
            gate.check(command)
        except NotAllowed:
            continue
        perhaps_raw |= command == "ATCAF0"
        if not command.startswith("AT"):
            data = bytes.fromhex(command)
            assert data[0] in READING
            assert not perhaps_raw or (data[0] == len(data) - 1 and data[1] in READING)


@pytest.mark.parametrize(
    "command",
    ["", "04", "14FFFFFF", "0100\r04", "0100\n", "104", "ATPP24SV00", "ATSH7A0", "ATFCSD0104"],
)
def test_writing_and_unknown_commands_are_stopped(command):
    with pytest.raises(NotAllowed):
        ElmGate().check(command)


def test_the_freeze_frame_request_never_passes_again_once_formatting_was_off():
    gate = ElmGate()
    for command in ("020400", "ATCAF0", "020904", "ATCAF1", "ATZ"):
        gate.check(command)
    for command in ("020400", "0401000102"):
        with pytest.raises(NotAllowed):
            gate.check(command)
