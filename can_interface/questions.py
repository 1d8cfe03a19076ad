"""What each ECU was last asked: refusals, and some UDS answers, do not say it themselves."""

from collections.abc import Sequence

from can_interface.protocols import j1979, uds
from can_interface.protocols.items import Item
from can_interface.transport.events import Request

POSITIVE = 0x40  # added to the service number in an answer


def asked(payload: bytes) -> list[Item]:
    if payload[0] in uds.SERVICES:
        return uds.asked(payload)
    return j1979.asked(payload) if payload[0] in j1979.SERVICES else []


def subject(start: bytes, wanted: Sequence[Item] = ()) -> Item | None:
    """Which item an answer that begins with these bytes is about; None if it is not OBD."""
    service = start[0] - POSITIVE
    if service in uds.SERVICES:
        return uds.subject(start, list(wanted))
    return j1979.subject(start) if service in j1979.SERVICES else None


class Questions:
    def __init__(self) -> None:
        self.latest: list[Item] = []
        self.latest_service = 0
        self._asked: dict[tuple[str | None, int], list[Item]] = {}

    def note(self, request: Request) -> None:
        service = request.payload[0]
        self.latest, self.latest_service = asked(request.payload), service
        if request.target is None:
            self._asked = {k: v for k, v in self._asked.items() if k[1] != service}
        self._asked[request.target, service] = self.latest

    def wanted(self, source: str | None, service: int) -> list[Item]:
        """What this ECU was last asked for in this service."""
        if source is None:
            return self.latest if service == self.latest_service else []
        return self._asked.get((source, service), self._asked.get((None, service), []))
