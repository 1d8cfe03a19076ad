"""Keeps each ECU's latest whole answers, and the account of what went wrong."""

from collections import Counter

from can_interface.protocols import items, iupr, j1979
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
        self.pending: set[tuple[str | None, Item]] = set()  # promised, and not yet given
        self.protocols: set[str] = set()
        self.vins: dict[str, list[str]] = {}  # every VIN that each address has given
        self.changed: set[tuple[str | None, Item]] = set()
        self._requests: dict[tuple[str | None, int], list[Item]] = {}
        self._latest: list[Item] = []
        self._places: Counter[Item | None] = Counter()
        self._just_failed: set[Item] = set()  # since the last request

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
        self._just_failed.clear()

    def _wanted(self, source: str | None, service: int) -> list[Item]:
        """What this ECU was last asked for in this service."""
        if source is None:
            return [item for item in self._latest if item.service == service]
        return self._requests.get((source, service), self._requests.get((None, service), []))

    def _settle(self, source: str | None, item: Item) -> None:
        """Any final answer, to any item of a request, redeems the "pending" for that request."""
        wanted = self._wanted(source, item.service)
        self.pending -= {(source, other) for other in (wanted if item in wanted else [item])}

    def _ecu(self, source: str | None, item: Item | None) -> EcuState:
        key = source
        if key is None:
            key = f"#{self._places[item]}"
            self._places[item] += 1
        return self.ecus.setdefault(key, EcuState(source))

    def _fragment(self, fragment: Fragment) -> None:
        start = fragment.start
        item = subject(start) if start else None
        # On CAN a fragment that names another service belongs to someone else's conversation.
        foreign = len(start) > 2 and len(fragment.source or "") > 2
        if item is None and not foreign:
            item = next(iter(self._latest), None)
        if item is None:
            return
        self._settle(fragment.source, item)
        if fragment.source is None and not start:
            self.failed[item] = fragment.cause
            self._just_failed.add(item)
        else:
            self._ecu(fragment.source, item).damaged[item] = fragment.cause

    def _negative(self, message: Message) -> None:
        if len(message.payload) < 3:
            self._fragment(Fragment(message.source, b"", "its refusal is cut short"))
            return
        service, code = message.payload[1:3]
        wanted = self._wanted(message.source, service)
        if not wanted:
            return
        if code == PENDING:
            self.pending.add((message.source, wanted[0]))
            return
        self._settle(message.source, wanted[0])
        # An anonymous refusal takes no place in the order: it may be a further module's.
        ecu = self.ecus.setdefault(message.source or "#refusals", EcuState(message.source))
        for item in wanted:
            if item not in ecu.values:
                ecu.refused[item] = code

    def _positive(self, message: Message) -> None:
        item = subject(message.payload)
        if item is None:
            if message.payload[0] - 0x40 in j1979.SERVICES:
                self._fragment(Fragment(message.source, b"", "it ends after its first byte"))
            return
        self._settle(message.source, item)
        ecu = self._ecu(message.source, item)
        ecu.answered = True
        self.protocols.add("J1979 on K-line or J1850" if message.legacy else "J1979")
        try:
            answers = j1979.decode(message.payload, message.legacy)
            if message.legacy:
                _check_message_count(ecu, item, message, answers)
        except Malformed as error:
            ecu.damaged[error.item] = str(error)
            return
        for whole in (item, *answers):
            ecu.damaged.pop(whole, None)
            ecu.refused.pop(whole, None)
            if whole not in self._just_failed:  # the lost line may have been another ECU's
                self.failed.pop(whole, None)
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


def _check_message_count(ecu: EcuState, item: Item, message: Message, answers: Answers) -> None:
    """Off CAN, 16 of 20 counters look like a whole answer; only the announced count tells."""
    due = ecu.values.get(j1979.MESSAGE_COUNTS[item]) if item in j1979.MESSAGE_COUNTS else None
    arrived = (len(message.payload) - 3) // 4
    if due and arrived < due:
        raise Malformed(item, f"only {arrived} of its {due} messages arrived")
    counters = item in (items.IUPR_SPARK, items.IUPR_COMPRESSION)
    if counters and not due and not iupr.is_standard_length(item, answers[item]):
        raise Malformed(item, f"it ends after {arrived} messages")
