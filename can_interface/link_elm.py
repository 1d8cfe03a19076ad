"""Queries through an ELM327, which does the bus's timing and flow control itself."""

import re
import time
from dataclasses import replace

from can_interface.adapters.elm import Elm
from can_interface.decoder import Decoder
from can_interface.errors import LinkLost
from can_interface.link import Outcome, Query
from can_interface.protocols import items, j1979
from can_interface.transport import isotp
from can_interface.transport.elm_lines import adapter_error, lost_settings
from can_interface.transport.events import Event, Exchange, Fragment, Message

CAN_BITRATES = {"6": 500_000, "7": 500_000, "8": 250_000, "9": 250_000}
LEGACY_PROTOCOLS = ("5", "4", "3", "2", "1")

# How long the adapter listens, in steps of 4 ms.
_USUAL_WAIT, _SECOND_WAIT, _LONGEST_WAIT = "32", "96", "FF"
_ATTEMPTS = 3
_CAN_ADDRESS = re.compile("7E[89A-F]|18DAF1..")


class ElmLink:
    def __init__(self, elm: Elm) -> None:
        self.decoder = Decoder()
        self.exchanges: list[Exchange] = []
        self.protocol = "0"  # the adapter's number for it; 0 searches
        self.error: str | None = None  # the adapter's, for the last request
        self.cuts: set[str] = set()  # the causes of answers that did not arrive whole
        self.raw = False  # once set, for good: see the gate
        self.searching = True
        self._elm = elm
        self._settings: dict[str, str] = {}  # as the adapter has them
        self._asked: set[bytes] = set()

    def start(self) -> None:
        for exchange in self._elm.reset():
            self._take(exchange)
        self._settings = {"ATE": "0", "ATST": _USUAL_WAIT}

    def tell(self, command: str) -> str:
        """The last line of the reply, or nothing if the adapter does not know the command."""
        lines = self._send(command)[0].lines
        return "" if not lines or adapter_error(lines) else lines[-1]

    def keep_protocol(self) -> None:
        """Stay on the protocol on which the vehicle answered."""
        self.searching = False
        if self.protocol != "0":
            return
        if found := re.fullmatch("A?([1-9])", self.tell("ATDPN")):
            self.protocol = self._settings["ATTP"] = found[1]

    def ask(self, query: Query) -> Outcome:
        time.sleep(query.pause_s)
        if not self._off_can:
            return Outcome(self._request(query))
        heard = [self._ask_off_can(query, item) for item in query.items]
        return Outcome(any(heard))

    @property
    def _off_can(self) -> bool:
        return self.protocol in LEGACY_PROTOCOLS or any(
            len(ecu.address or "") == 2 for ecu in self.decoder.ledger.ecus.values()
        )

    def _ask_off_can(self, query: Query, item: items.Item) -> bool:
        """K-line and J1850 take one item a request, and no answer announces its length."""
        ecus = self.decoder.ledger.ecus.values()
        guessed = item.is_bitmap and item.number and not any(ecu.advertises(item) for ecu in ecus)
        if guessed or query.uds:
            return False
        if count := j1979.MESSAGE_COUNTS.get(item):
            for _ in range(_ATTEMPTS):
                if any(ecu.advertises(count) and count not in ecu.values for ecu in ecus):
                    self._request(Query((count,)))
        return self._request(replace(query, items=(item,), target=None))

    def _request(self, query: Query) -> bool:
        payload = query.payload
        command = ((bytes([len(payload)]) if self.raw else b"") + payload).hex().upper()
        heard = False
        for _ in range(_ATTEMPTS):
            if not self._prepare(query):
                continue
            exchange, events = self._send(command)
            self._asked.add(payload)
            if lost_settings(exchange.lines):
                continue
            self.error = adapter_error(exchange.lines)
            heard |= self.error == "BUFFER FULL" or any(
                isinstance(e, Message) or (isinstance(e, Fragment) and bool(e.source or e.start))
                for e in events
            )

            # Silence after an error does not mean "not supported". In a search it is the answer.
            if not self.error or self.searching:
                return heard
        if not self._settings:
            raise LinkLost("the adapter keeps restarting. Check the plug and the battery.")
        return heard

    def _prepare(self, query: Query) -> bool:
        """Send the settings that differ. False if the adapter restarted meanwhile."""
        if not self._settings:
            self._send("ATFE")  # after ERR94 it refuses CAN until then
        for name, value in self._wanted(query).items():
            if self._settings.get(name) != value:
                self._settings[name] = value
                if name + value == "ATTP0":
                    self._send("ATSP0")
                elif not self.tell(name + value) and name == "ATTP" and self._settings:
                    self._send(f"ATSP{value}")
                if not self._settings:
                    return False
        return True

    def _wanted(self, query: Query) -> dict[str, str]:
        wanted = {"ATE": "0", "ATH": "1", "ATAT": "0", "ATTP": self.protocol}
        wanted |= {"ATCAF": "0" if self.raw else "1", "ATST": self._wait(query)}
        if query.target and _CAN_ADDRESS.fullmatch(query.target):
            header = f"{isotp.physical_id(query.target):03X}"
            if len(header) > 3:
                wanted["ATCP"] = header[:2]
            wanted["ATSH"] = header[-6:]
            if self.raw:
                wanted |= {"ATFCSH": header, "ATFCSD": "300000", "ATFCSM": "1"}
        elif header := self._settings.get("ATSH", ""):
            wanted["ATSH"] = "7DF" if len(header) == 3 else "DB33F1"
        return wanted

    def _wait(self, query: Query) -> str:
        """Most adapters do not wait longer by themselves after "pending"."""
        promised = {item for _, item in self.decoder.ledger.pending}
        if query.pause_s or {items.CVNS, *promised} & set(query.items):
            return _LONGEST_WAIT
        return _SECOND_WAIT if query.payload in self._asked else _USUAL_WAIT

    def _send(self, command: str) -> tuple[Exchange, list[Event]]:
        exchange = self._elm.send(command)
        if lost_settings(exchange.lines):
            self._settings = {}
        return exchange, self._take(exchange)

    def _take(self, exchange: Exchange) -> list[Event]:
        self.exchanges.append(exchange)
        events = self.decoder.feed(exchange)
        self.cuts |= {event.cause for event in events if isinstance(event, Fragment)}
        return events
