"""Reads a vehicle through an ELM327 or STN: finds its protocol, then asks the planner's way."""

import re
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace

from can_interface.adapters.choice import Adapter
from can_interface.adapters.elm import Elm
from can_interface.errors import LinkLost, ReadError
from can_interface.gate_elm import LONGEST_RAW_REQUEST
from can_interface.interview import NO_VEHICLE, Progress, interview
from can_interface.link import Cancelled, Query
from can_interface.link_elm import CAN_BITRATES, LEGACY_PROTOCOLS, ElmLink
from can_interface.planner import Planner
from can_interface.protocols.items import Item
from can_interface.recording import Circumstances, Recording

_LEAST_VOLTS = 6.0
_RAW_ATTEMPTS = 2


def read(
    adapter: Adapter, about: Circumstances, progress: Progress, check_cancelled: Callable[[], None]
) -> Recording:
    """Raises ReadError or Cancelled if nothing was read; later, returns what there is."""
    with closing(Elm(adapter.channel, check_cancelled)) as elm:
        link = ElmLink(elm)
        try:
            link.start()
            name = link.tell("STI") or link.tell("ATI") or "ELM327"
            about = replace(about, adapter=f"{name}, elm327 {adapter.channel}")
            planner = _find_vehicle(link, adapter.bitrate, progress)
            link.keep_protocol()
            interview(link, planner, progress)
            about = replace(about, notes=about.notes + _recover_cut_answers(link, planner))
        except LinkLost as lost:
            if any(ecu.answered for ecu in link.decoder.ledger.ecus.values()):
                about = replace(about, interruption=str(lost))
            elif isinstance(lost, Cancelled):
                raise
            else:
                text = f"Cannot use elm327 {adapter.channel}: {lost} Plug it in again."
                raise ReadError("no-adapter", text) from lost
    about = replace(about, bitrate=CAN_BITRATES.get(link.protocol))
    return Recording(exchanges=link.exchanges, circumstances=about)


def _candidates(bitrate: int | None) -> Iterator[tuple[str, bool]]:
    """Each protocol, and whether to ask in UDS. The adapter's own search asks only 01 00."""
    on_can = [number for number, rate in CAN_BITRATES.items() if bitrate in (None, rate)]
    if bitrate is None:
        yield "0", False
    yield from ((number, uds) for uds in (False, True) for number in on_can)
    if bitrate is None:
        yield from ((number, False) for number in LEGACY_PROTOCOLS)


def _find_vehicle(link: ElmLink, bitrate: int | None, progress: Progress) -> Planner:
    ledger = link.decoder.ledger
    faulty: set[int | None] = set()  # bit rates that gave bus errors are left for good
    errors: dict[str, None] = {}
    no_uds = False
    for protocol, uds in _candidates(bitrate):
        rate = CAN_BITRATES.get(protocol)
        if rate in faulty or (protocol in LEGACY_PROTOCOLS and ledger.ecus):
            continue
        progress(0.0, "Looking for a vehicle" + (f" on protocol {protocol}" * (protocol != "0")))
        link.protocol = protocol
        planner = Planner(ledger, uds=uds)
        query: Query | None = planner.probe
        while query:  # more than the probe only for a busy ECU or a damaged answer
            planner.note(query, link.ask(replace(query, target=None)))
            if planner.ecus:
                return planner
            query = planner.next_query()
        if link.error:
            errors[link.error] = None
        no_uds |= uds and link.error == "?"
        if rate and link.error == "CAN ERROR":
            faulty.add(rate)
    if ledger.ecus:
        raise ReadError(
            "refused",
            "The vehicle is there, but refused the OBD request or gave no usable answer (module "
            f"{', '.join(ledger.ecus)}). Switch the ignition on or start the engine, and read "
            "again.",
        )
    reported = f" The adapter reported: {', '.join(errors)}." if errors else ""
    if no_uds:
        reported += " It refuses to ask in OBDonUDS, which newer vehicles need: try another one."
    raise ReadError(
        "no-vehicle",
        f"No vehicle answered. {_advice(link.tell('ATRV'))} A truck that speaks J1939 needs a "
        f"CAN adapter instead of an ELM327.{reported}",
    )


def _advice(voltage: str) -> str:
    volts = re.fullmatch(r"(\d+(?:\.\d+)?) ?V?", voltage)
    if volts is None:
        return NO_VEHICLE
    if float(volts[1]) < _LEAST_VOLTS:
        return (
            f"The adapter measures {volts[1]} V, so it is not plugged in: push it into the OBD "
            "port, or check the port's fuse."
        )
    return f"The OBD port has power ({volts[1]} V): switch the ignition on."


def _cut_answers(link: ElmLink) -> list[tuple[str, Item]]:
    """Lost on the way, unlike an answer that came whole and makes no sense."""
    ledger = link.decoder.ledger
    overflowed = [item for item, cause in ledger.failed.items() if "BUFFER" in cause]
    return [
        (address, item)
        for address, ecu in ledger.ecus.items()
        for item in dict.fromkeys([*ecu.damaged, *filter(ecu.advertises, overflowed)])
        if item not in ecu.values and (item not in ecu.damaged or ecu.damaged[item] in link.cuts)
    ]


def _recover_cut_answers(link: ElmLink, planner: Planner) -> list[str]:
    """The planner has retried physically. Raw frames come last, as there is no way back."""
    tried = ""
    for _ in range(_RAW_ATTEMPTS if link.protocol in CAN_BITRATES else 0):
        for address, item in _cut_answers(link):
            query = replace(planner.probe, items=(item,), target=address)
            if len(query.payload) <= LONGEST_RAW_REQUEST:
                link.raw, tried = True, ", also with physical addressing and with raw frames"
                link.ask(query)
    lost = ", ".join(dict.fromkeys(str(item) for _, item in _cut_answers(link)))
    if not lost:
        return []
    return [
        f"Long answers were cut short on every attempt{tried}: {lost}. The adapter is the cause; "
        "many ELM327 clones do this. Read the vehicle again with another adapter."
    ]
