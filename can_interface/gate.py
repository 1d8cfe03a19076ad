"""The one gate to the vehicle. Only reading requests pass: clearing would destroy evidence."""

from can_interface.errors import NotAllowed
from can_interface.transport import isotp
from can_interface.transport.events import Frame

READING_SERVICES = frozenset({0x01, 0x02, 0x03, 0x06, 0x07, 0x09, 0x0A})


def check_frame(frame: Frame) -> None:
    data = frame.data
    if isotp.is_request(frame.id, frame.extended) and len(data) == 8:
        physical = frame.id not in (isotp.FUNCTIONAL_11, isotp.FUNCTIONAL_29)
        if physical and data == isotp.FLOW_CONTROL:
            return
        if 1 <= data[0] <= 7 and data[1] in READING_SERVICES:
            return
    raise NotAllowed(f"{frame.id:X}#{data.hex().upper()} is not a reading request")
