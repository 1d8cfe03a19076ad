"""Decides what to ask next from what the ECUs have said. No I/O and no clock."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from can_interface.ledger import BUSY, Ledger
from can_interface.link import Outcome, Query
from can_interface.protocols.items import (
    CODE_RATIO,
    IUPR_COMPRESSION,
    IUPR_SPARK,
    UDS_VIN,
    VIN,
    EcuState,
    Item,
)
from can_interface.protocols.wants import LAST_RANK, SUPPORTED_PIDS, Need, wants
from can_interface.readout import identifies_vehicle

PROBE = Query((SUPPORTED_PIDS,))

_BUSY_PAUSE_S = 0.2
_BUSY_ATTEMPTS = 6
_SECOND_LOOK_AFTER_S = 0.6
_ITEMS_PER_REQUEST = {0x01: 6, 0x02: 3}  # what fits a single frame
_DIDS_PER_REQUEST = {0x01: 3}
# Bitmaps may be asked for unadvertised, which saves following their chain link by link.
_BITMAPS = {
    service: tuple(Item(service, base) for base in range(0x20, 0xC0, 0x20))
    for service in (0x01, 0x06)
}


class _Open(NamedTuple):
    """Sorts in the order of asking: one stubborn item holds up no other."""

    attempt: int
    rank: int
    item: Item
    address: str
    need: Need


class Planner:
    def __init__(self, ledger: Ledger, uds: bool = False) -> None:
        self.probe = Query(PROBE.items, uds=uds)
        self._ledger = ledger
        self._per_request = _DIDS_PER_REQUEST if uds else _ITEMS_PER_REQUEST
        self._attempts: Counter[tuple[str, Item]] = Counter()
        self._given_up: set[tuple[str, Item]] = set()
        self._one_at_a_time: set[str] = set()
        self._takes_physical: dict[str, bool] = {}  # some ECUs hear only requests to all
        self._doubt: tuple[str, list[_Open]] | None = None  # who was silent, and about what
        self._asked: set[Item] = set()
        self._covered: list[_Open] = []
        self._looked_again = False
        self.progress = 0.0

    @property
    def ecus(self) -> list[str]:
        """Those that have given an OBD answer. A module that only refuses is none."""
        return [address for address, ecu in self._ledger.ecus.items() if ecu.answered]

    def next_query(self) -> Query | None:
        """Report each query's outcome to `note` before asking for the next."""
        if self._doubt:
            address = self._doubt[0]
            return replace(self.probe, target=address, required=frozenset({address}))
        still_open = sorted(self._open())
        if not still_open:
            return self._second_look() or self._other_vin()
        first = still_open[0]
        self.progress = max(self.progress, first.rank / (LAST_RANK + 1))
        alone = first.address in self._one_at_a_time or first.item.service == CODE_RATIO
        if first.attempt or alone:
            return self._query((first.item,), first.address, [first])
        fresh = [o for o in still_open if not o.attempt and o.rank == first.rank]
        most = self._per_request.get(first.item.service, 1)
        items = _batch(first.item, fresh, most)
        if first.item in self._asked or (len(items) > 1 and self._one_at_a_time):
            own = [o for o in fresh if o.address == first.address]
            return self._query(_batch(first.item, own, most), first.address, own)
        return self._query(items, None, fresh)

    def note(self, query: Query, outcome: Outcome) -> None:
        if self._doubt:
            (address, unheard), self._doubt = self._doubt, None
            self._takes_physical[address] = outcome.heard
            if not outcome.heard:
                self._attempts.subtract((o.address, o.item) for o in unheard)
            return
        if query.target in self.ecus and query.target not in self._takes_physical:
            if outcome.heard:
                self._takes_physical[query.target] = True
            elif self._covered:
                self._doubt = query.target, self._covered
        self._asked.update(query.items)
        self._given_up.update((ecu, item) for ecu in outcome.stalled for item in query.items)
        if query.is_probe:
            self._attempts.update((address, SUPPORTED_PIDS) for address in self._ledger.ecus)
            return
        for asked in self._covered:
            self._attempts[asked.address, asked.item] += 1
            ecu = self._ledger.ecus[asked.address]
            settled = asked.item in ecu.values or ecu.refused.get(asked.item) == BUSY
            if len(query.items) > 1 and not settled:
                self._one_at_a_time.add(asked.address)

    def _second_look(self) -> Query | None:
        """Without any counters, the engine's ECU may be too slow to have been heard yet."""
        given = {item for ecu in self._ledger.ecus.values() for item in ecu.values}
        if self._looked_again or not self.ecus or given & {IUPR_SPARK, IUPR_COMPRESSION}:
            return None
        self._looked_again = True
        return replace(self.probe, pause_s=_SECOND_LOOK_AFTER_S)

    def _other_vin(self) -> Query | None:
        """Some vehicles give their VIN only under its general UDS identifier."""
        vins = (ecu.values.get(VIN) for ecu in self._ledger.ecus.values())
        if UDS_VIN in self._asked or any(vin and identifies_vehicle(vin) for vin in vins):
            return None
        engine = min(self.ecus, default=None)
        if engine is None or len(engine) < 3:  # K-line and J1850 have no UDS
            return None
        self._covered = []
        return Query((UDS_VIN,), engine, possible=frozenset({engine}), uds=True)

    def _open(self) -> Iterator[_Open]:
        for address, ecu in self._ledger.ecus.items():
            for rank, item, need in wants(ecu):
                if item in ecu.values or (address, item) in self._given_up:
                    continue
                attempt = self._attempts[address, item]
                if attempt < _attempts_allowed(ecu, item, need):
                    yield _Open(attempt, rank, item, address, need)

    def _query(self, items: tuple[Item, ...], target: str | None, among: list[_Open]) -> Query:
        self._covered = covered = [o for o in among if o.item in items]
        required = frozenset(o.address for o in covered if o.attempt or o.need is Need.ADVERTISED)
        possible = frozenset(o.address for o in covered) - required
        if target and not self._takes_physical.get(target, True):
            target, possible = None, frozenset(self.ecus) - required
        busy = any(self._ledger.ecus[o.address].refused.get(o.item) == BUSY for o in covered)
        pause_s = _BUSY_PAUSE_S if busy else 0.0
        return Query(items, target, required, possible, pause_s, self.probe.uds)


def _attempts_allowed(ecu: EcuState, item: Item, need: Need) -> int:
    if not ecu.answered and item != SUPPORTED_PIDS:
        return 0
    if ecu.refused.get(item) == BUSY:
        return _BUSY_ATTEMPTS
    if item in ecu.damaged:  # it has an answer, then
        return Need.ADVERTISED.value
    if not ecu.answered or (item in ecu.refused and need is not Need.ADVERTISED):
        return 0
    return need.value


def _batch(first: Item, fresh: list[_Open], most: int) -> tuple[Item, ...]:
    if first.is_bitmap:  # SAE J1979 does not mix bitmaps and data in one request
        together = _BITMAPS.get(first.service, ())
        room = most if first.service == 0x01 else None
        return together[together.index(first) :][:room] if first in together else (first,)
    alike = (o.item for o in fresh if o.item.service == first.service and not o.item.is_bitmap)
    return tuple(dict.fromkeys(alike))[:most]
