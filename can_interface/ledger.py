"""Keeps each ECU's latest whole answers, and the account of what went wrong."""

from collections import Counter

from can_interface.protocols import items, j1979
from can_interface.protocols.items import Answers, EcuState, Item, Malformed
from can_interface.readout import identifies_vehicle
from can_interface.transport.events import Event, Fragment, Message, Request

BUSY, PENDING = 0x21, 0x78


def asked(payload: bytes) -> list[Item]:
    return j1979.asked(payload) if payload[0] in j1979.SERVICES else []


def subject(start: bytes) -> Item | None:
    return j1979.subject(start) if start[0] - 0x40 in j1979.SERVICES else None


class Ledger:
    def __init__(self) -> None:
        # Without headers the key is the answer's place in the reply: "#0", "#1".
        self.ecus: dict[str, EcuState] = {}
        self.failed: dict[Item, str] = {}  # damage that no ECU can be named for
        self.protocols: set[str] = set()
        self.vins: dict[str, list[str]] = {}  # every VIN that each address has given
        self.changed: set[tuple[str | None, Item]] = set()
        self._requests: dict[tuple[str | None, int], list[Item]] = {}
        self._latest: list[Item] = []
        self._places: Counter[Item | None] = Counter()

    def take(self, event: Event) -> None:
        if isinstance(event, Request):
            self._request(event)
        elif isinstance(event, Fragment):
            self._fragment(event)
        elif isinstance(event, Message):
            if event.payload[0] == 0x7F:
                self._negative(event)
            else:
                self._positive(event)

    def _request(self, request: Request) -> None:
        service = request.payload[0]
        self._latest = asked(request.payload)
        if request.target is None:
            self._requests = {k: v for k, v in self._requests.items() if k[1] != service}
        self._requests[request.target, service] = self._latest
        self._places.clear()

    def _ecu(self, source: str | None, item: Item | None) -> EcuState:
        key = source
        if key is None:
            key = f"#{self._places[item]}"
            self._places[item] += 1
        return self.ecus.setdefault(key, EcuState(source))

    def _fragment(self, fragment: Fragment) -> None:
        if len(fragment.start) > 2:
            item = subject(fragment.start)
        else:
            item = next(iter(self._latest), None)
        if item is None:
            return
        if fragment.source is None and not fragment.start:
            self.failed[item] = fragment.cause
        else:
            self._ecu(fragment.source, item).damaged[item] = fragment.cause

    def _negative(self, message: Message) -> None:
        if len(message.payload) < 3:
            self._fragment(Fragment(message.source, b"", "its refusal is cut short"))
            return
        service, code = message.payload[1:3]
        wanted = self._requests.get((message.source, service), self._requests.get((None, service)))
        if not wanted or (message.source is None and code != PENDING and service == 0):
            return
        # An anonymous refusal takes no place in the order: it may be a further module's.
        ecu = self.ecus.setdefault(message.source or "#refusals", EcuState(message.source))
        if code == PENDING:
            cause = 'the ECU said "pending" and never answered'
            (ecu.damaged if message.source else self.failed).setdefault(wanted[0], cause)
            return
        for item in wanted:
            if "pending" in ecu.damaged.get(item, ""):
                del ecu.damaged[item]
            if item not in ecu.values:
                ecu.refused[item] = code

    def _positive(self, message: Message) -> None:
        item = subject(message.payload)
        if item is None:
            return
        ecu = self._ecu(message.source, item)
        ecu.answered = True
        self.protocols.add("J1979 on K-line or J1850" if message.legacy else "J1979")
        try:
            answers = j1979.decode(message.payload, message.legacy)
            if message.legacy:
                _check_message_count(ecu, item, message)
        except Malformed as error:
            ecu.damaged[error.item] = str(error)
            return
        ecu.damaged.pop(item, None)
        self.failed.pop(item, None)
        self._keep(ecu, answers)

    def _keep(self, ecu: EcuState, answers: Answers) -> None:
        for item, value in answers.items():
            if item == items.VIN:
                self._note_vin(ecu, value)
                if not value and ecu.values.get(item):
                    continue
            elif item in ecu.values and _another_engine(item, ecu.values[item], value):
                self.changed.add((ecu.address, item))
            ecu.values[item] = value
            ecu.damaged.pop(item, None)
            ecu.refused.pop(item, None)
            self.failed.pop(item, None)

    def _note_vin(self, ecu: EcuState, vin: str) -> None:
        if not identifies_vehicle(vin):
            return
        known = {v for key, vins in self.vins.items() if key[0] == "#" for v in vins}
        if ecu.address is None and vin in known:  # anonymous ECUs may change places
            return
        key = next(key for key, state in self.ecus.items() if state is ecu)
        if vin not in self.vins.setdefault(key, []):
            self.vins[key].append(vin)


def _another_engine(item: Item, old: object, new: object) -> bool:
    if item == items.STATUS and isinstance(old, bytes) and isinstance(new, bytes):
        return bool(old[2] and new[2] and (old[1] ^ new[1]) & 0x08)  # spark against compression
    return item == items.CALIBRATION_IDS and old != new


def _check_message_count(ecu: EcuState, item: Item, message: Message) -> None:
    """Off CAN, 16 of 20 counters look like a whole answer; only the announced count tells."""
    due = ecu.values.get(j1979.MESSAGE_COUNTS[item]) if item in j1979.MESSAGE_COUNTS else None
    arrived = (len(message.payload) - 3) // 4
    if due and arrived < due:
        raise Malformed(item, f"only {arrived} of its {due} messages arrived")
