"""Keeps each ECU's latest whole answers, and the account of what went wrong."""

from collections import Counter

from can_interface.identity import Identity
from can_interface.protocols import items, iupr, j1939, j1979, uds
from can_interface.protocols.items import Answers, EcuState, Item, Malformed
from can_interface.questions import POSITIVE, Questions, asked, subject
from can_interface.readout import identifies_vehicle
from can_interface.transport.events import Event, Fragment, Message, Request
from can_interface.transport.j1939 import ACKNOWLEDGEMENT, TOOLS

__all__ = ["BUSY", "PENDING", "Ledger", "asked", "subject"]

BUSY, PENDING = 0x21, 0x78
_NEGATIVE = 0x7F
# J1939's NACK, "access denied" and "cannot respond", as negative response codes.
_ACKNOWLEDGED = {1: j1939.NACK, 2: 0x22, 3: BUSY}


class Ledger:
    def __init__(self) -> None:
        # Without headers the key is the answer's place in the reply: "#0", "#1".
        self.ecus: dict[str, EcuState] = {}
        self.failed: dict[Item, str] = {}  # damage that no ECU can be named for
        self.pending: set[tuple[str | None, Item]] = set()  # promised, and not yet given
        self.identity = Identity()
        self._questions = Questions()
        self._places: Counter[Item | None] = Counter()
        self._just_failed: set[Item] = set()  # since the last request

    def take(self, event: Event) -> None:
        if isinstance(event, Request):
            self._questions.note(event)
            self._places.clear()
            self._just_failed.clear()
        elif not isinstance(event, Message | Fragment):
            return
        elif event.pgn is not None:
            self._parameter_group(event, event.pgn)
        elif isinstance(event, Fragment):
            self._fragment(event)
        elif event.payload[0] == _NEGATIVE:
            self._negative(event)
        else:
            self._positive(event)

    def about(self, message: Message | Fragment) -> Item | None:
        """The item that this answers or refuses; None if it is someone else's conversation."""
        start = message.payload if isinstance(message, Message) else message.start
        if message.pgn is not None:
            pgn = message.pgn
            if pgn == ACKNOWLEDGEMENT and len(start) == 8:
                pgn = int.from_bytes(start[5:], "little")
            from_tool = int(message.source or "0", 16) in TOOLS
            return j1939.item_of(pgn) if pgn in j1939.PGNS and not from_tool else None
        if not start:
            return None
        wanted = self._questions.wanted(message.source, _service(start))
        return next(iter(wanted), None) if start[0] == _NEGATIVE else subject(start, wanted)

    def _settle(self, source: str | None, service: int, item: Item) -> None:
        """Any final answer, to any item of a request, redeems the "pending" for that request."""
        wanted = self._questions.wanted(source, service)
        self.pending -= {(source, other) for other in (wanted if item in wanted else [item])}

    def _ecu(self, source: str | None, item: Item | None) -> tuple[str, EcuState]:
        key = source
        if key is None:
            key = f"#{self._places[item]}"
            self._places[item] += 1
        return key, self.ecus.setdefault(key, EcuState(source))

    def _fragment(self, fragment: Fragment) -> None:
        start = fragment.start
        item = self.about(fragment)
        service = _service(start) if item else self._questions.latest_service
        # On CAN a fragment that names another service belongs to someone else's conversation.
        foreign = len(start) > 2 and len(fragment.source or "") > 2
        if item is None and not foreign:
            item = next(iter(self._questions.latest), None)
        if item is None:
            return
        self._settle(fragment.source, service, item)
        if fragment.source is None and not start:
            self.failed[item] = fragment.cause
            self._just_failed.add(item)
        else:
            self._ecu(fragment.source, item)[1].damaged[item] = fragment.cause

    def _negative(self, message: Message) -> None:
        if len(message.payload) < 3:
            self._fragment(Fragment(message.source, b"", "its refusal is cut short"))
            return
        service, code = message.payload[1:3]
        wanted = self._questions.wanted(message.source, service)
        if not wanted:
            return
        if code == PENDING:
            self.pending.add((message.source, wanted[0]))
            return
        self._settle(message.source, service, wanted[0])
        # An anonymous refusal takes no place in the order: it may be a further module's.
        ecu = self.ecus.setdefault(message.source or "#refusals", EcuState(message.source))
        for item in wanted:
            if item not in ecu.values:
                ecu.refused[item] = code

    def _positive(self, message: Message) -> None:
        item, service = self.about(message), _service(message.payload)
        if item is None:
            if service in j1979.SERVICES:
                self._fragment(Fragment(message.source, b"", "it ends after its first byte"))
            return
        self._settle(message.source, service, item)
        key, ecu = self._ecu(message.source, item)
        ecu.answered = True
        try:
            if service in uds.SERVICES:
                # Many classic ECUs give their VIN, and some their PIDs, in this way too.
                if item != items.UDS_VIN and ecu.dialect is None:
                    ecu.protocol, ecu.dialect = "uds", "OBDonUDS or WWH-OBD"
                wanted = self._questions.wanted(message.source, service)
                answers = uds.decode(message.payload, item, wanted, ecu.values)
            else:
                ecu.protocol = "j1979"
                ecu.dialect = "J1979 on K-line or J1850" if message.legacy else "J1979"
                answers = j1979.decode(message.payload, message.legacy)
                if message.legacy:
                    _check_message_count(ecu, item, message, answers)
        except Malformed as error:
            ecu.damaged[error.item] = str(error)
        else:
            self._keep(key, item, answers)

    def _parameter_group(self, event: Message | Fragment, pgn: int) -> None:
        item = self.about(event)
        if item is None:
            return
        key, ecu = self._ecu(event.source, item)
        ecu.protocol, ecu.dialect = "j1939", "J1939"
        if isinstance(event, Fragment):
            ecu.damaged[item] = event.cause
        elif pgn == ACKNOWLEDGEMENT:
            if event.payload[0] in _ACKNOWLEDGED and item not in ecu.values:
                ecu.refused[item] = _ACKNOWLEDGED[event.payload[0]]
        else:
            ecu.answered = True
            try:
                self._keep(key, item, j1939.decode(pgn, event.payload))
            except Malformed as error:
                ecu.damaged[item] = str(error)

    def _keep(self, key: str, about: Item, answers: Answers) -> None:
        ecu = self.ecus[key]
        for whole in (about, *answers):
            ecu.damaged.pop(whole, None)
            ecu.refused.pop(whole, None)
            if whole not in self._just_failed:  # the lost line may have been another ECU's
                self.failed.pop(whole, None)
        for item, value in answers.items():
            if item == items.VIN:
                self.identity.note_vin(key, value)
                held = ecu.values.get(item, "")
                if (held and not value) or identifies_vehicle(held) > identifies_vehicle(value):
                    continue
            elif ecu.address and item in ecu.values:
                self.identity.note_repeat(ecu.address, item, ecu.values[item], value)
            ecu.values[item] = value


def _service(start: bytes) -> int:
    """The service that an answer or a refusal belongs to."""
    return int.from_bytes(start[1:2]) if start[0] == _NEGATIVE else start[0] - POSITIVE


def _check_message_count(ecu: EcuState, item: Item, message: Message, answers: Answers) -> None:
    """Off CAN, 16 of 20 counters look like a whole answer; only the announced count tells."""
    due = ecu.values.get(j1979.MESSAGE_COUNTS[item]) if item in j1979.MESSAGE_COUNTS else None
    arrived = (len(message.payload) - 3) // 4
    if due and arrived < due:
        raise Malformed(item, f"only {arrived} of its {due} messages arrived")
    counters = item in (items.IUPR_SPARK, items.IUPR_COMPRESSION)
    if counters and not due and not iupr.is_standard_length(item, answers[item]):
        raise Malformed(item, f"it ends after {arrived} messages")
