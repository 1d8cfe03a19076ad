"""The one gate to the vehicle. Only reading requests pass: clearing would destroy evidence."""

from can_interface.errors import NotAllowed
from can_interface.protocols.j1939 import PGNS
from can_interface.transport import isotp, j1939
from can_interface.transport.events import Frame

READING_SERVICES = frozenset({0x01, 0x02, 0x03, 0x06, 0x07, 0x09, 0x0A, 0x19, 0x22})
NO_ADDRESS = 0xFE  # the source of "cannot claim an address"

_AS_RECEIVER = (j1939.CTS, j1939.END_OF_MESSAGE, j1939.ABORT)


def check_frame(frame: Frame) -> None:
    if not (_reads_by_isotp(frame) or _reads_by_j1939(frame)):
        raise NotAllowed(f"{frame.id:X}#{frame.data.hex().upper()} is not a reading request")


def _reads_by_isotp(frame: Frame) -> bool:
    data = frame.data
    if not isotp.is_request(frame.id, frame.extended) or len(data) != 8:
        return False
    if data == isotp.FLOW_CONTROL:
        return frame.id not in (isotp.FUNCTIONAL_11, isotp.FUNCTIONAL_29)
    return 1 <= data[0] <= 7 and data[1] in READING_SERVICES


def _reads_by_j1939(frame: Frame) -> bool:
    """On J1939 a mere request can clear (DM3, DM11), so the PGN asked for decides."""
    data = frame.data
    pgn, destination, source = j1939.split(frame.id)
    if not frame.extended:
        return False
    if pgn == j1939.ADDRESS_CLAIM:
        return source in (*j1939.TOOLS, NO_ADDRESS) and len(data) == 8
    if source not in j1939.TOOLS:
        return False
    if pgn == j1939.REQUEST:
        return len(data) == 3 and int.from_bytes(data, "little") in PGNS
    if pgn == j1939.CONTROL and destination != j1939.GLOBAL and len(data) == 8:
        return data[0] in _AS_RECEIVER and int.from_bytes(data[5:], "little") in PGNS
    return False
