"""The gate to an ELM327: a list of settings, and reading requests.

The same digits mean different things with and without CAN formatting. Unformatted, the
freeze frame request 020400 is service 04, which clears the codes; formatted, so is any raw
frame of four bytes. So formatting is switched off once and for good, and a raw frame has one to
three bytes: an adapter that ignored or forgot the switch reads its length as service 01 to 03.
"""

import re

from can_interface import gate
from can_interface.errors import NotAllowed
from can_interface.transport import isotp
from can_interface.transport.events import Frame

LONGEST_RAW_REQUEST = 3

_SETTING = re.compile(
    r"STI|AT(?:Z|I|E0|L0|H1|AT0|RV|FE|DPN|CAF[01]|SP[0-9]|TP[1-9]|ST[0-9A-F]{2}|CP18"
    r"|SH(?:7DF|7E[0-7]|DB33F1|DA[0-9A-F]{2}F1)"
    r"|FCSH(?:7E[0-7]|18DA[0-9A-F]{2}F1)|FCSD300000|FCSM1)"
)
_REQUEST = re.compile("(?:[0-9A-F]{2}){1,7}")


class ElmGate:
    def __init__(self) -> None:
        self._raw = False

    def check(self, command: str) -> None:
        """Every command passes here, in the order of sending. Raises NotAllowed."""
        if _SETTING.fullmatch(command):
            self._raw |= command == "ATCAF0"
            return
        if not _REQUEST.fullmatch(command):
            raise NotAllowed(f"{command!r} is neither a known setting nor a request")
        payload = bytes.fromhex(command)
        if self._raw:
            length, payload = payload[0], payload[1:]
            if not 0 < length == len(payload) <= LONGEST_RAW_REQUEST:
                raise NotAllowed(f"{command} is not a raw frame of one to three bytes")
        gate.check_frame(Frame(0.0, isotp.FUNCTIONAL_11, isotp.single_frame(payload)))
