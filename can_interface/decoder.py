"""The one decoder: a recording in, a readout out, and no I/O.

Live reads, logs, transcripts and the re-check of stored evidence all end here.
"""

from collections import Counter
from dataclasses import replace

from can_interface import plausibility
from can_interface.identity import bystanders
from can_interface.ledger import Ledger
from can_interface.protocols import items, iupr, j1939, wants
from can_interface.protocols.items import EcuState, Item
from can_interface.protocols.j1939 import DM20
from can_interface.protocols.summary import NOT_SUPPORTED, summarise
from can_interface.readout import Ecu, Readout, identifies_vehicle, is_standard_vin
from can_interface.recording import Circumstances, Recording
from can_interface.transport import isotp
from can_interface.transport import j1939 as j1939_transport
from can_interface.transport.elm_lines import ElmParser
from can_interface.transport.events import Event, Exchange, Fragment, Frame

# The simulator's ECUs say what they are, so that no cable or log can pass them off as real.
SIMULATED_CALIBRATION = "SIMULATED"

_PERIODIC = {item.number for item in j1939.BROADCAST}
_REFUSALS = {0x10: "general reject", 0x21: "busy", 0x22: "conditions not correct"}


class Decoder:
    def __init__(self) -> None:
        self.ledger = Ledger()
        self.isotp = isotp.Reassembler()
        self.j1939 = j1939_transport.Reassembler(j1939.PGNS)
        self.elm = ElmParser()

    def feed(self, entry: Frame | Exchange) -> list[Event]:
        events = self.isotp.feed(entry) if isinstance(entry, Frame) else self.elm.feed(entry)
        if isinstance(entry, Frame) and entry.extended:
            events += self.j1939.feed(entry)
        for event in events:
            self.ledger.take(event)
        return events

    def finish(self) -> None:
        for event in (*self.isotp.finish(), *self.j1939.finish()):
            # Wherever a recording ends, some ECU may be in the middle of its periodic broadcast.
            if not (isinstance(event, Fragment) and event.pgn in _PERIODIC):
                self.ledger.take(event)


def decode(recording: Recording) -> Readout:
    decoder = Decoder()
    if not recording.circumstances.live:
        decoder.elm.survey(recording.exchanges)
    for frame in recording.frames:
        decoder.feed(frame)
    for exchange in recording.exchanges:
        decoder.feed(exchange)
    decoder.finish()
    return _readout(decoder.ledger, recording.circumstances)


def _readout(ledger: Ledger, about: Circumstances) -> Readout:
    heard = _distinct(ledger)
    overheard = bystanders(heard)
    states = [state for state in heard if state not in overheard]
    ecus = [_summary(state, ledger, about) for state in states]
    calibrations = [name for ecu in ecus for name in ecu.calibration_ids or ()]
    empty = Readout(
        vin=None,
        complete=False,
        warnings=[],
        ecus=[],
        protocol=", ".join(sorted({state.dialect for state in states if state.dialect})) or None,
        bitrate=about.bitrate,
        simulated=about.simulated or any(c.startswith(SIMULATED_CALIBRATION) for c in calibrations),
        skipped_lines=about.skipped_lines,
    )
    if several := ledger.identity.several_vehicles(states, about.live):
        return replace(empty, warnings=[several], several_vehicles=True)
    faults = _faults(ledger, states, about)
    vin, remarks = _vin(ecus)
    if overheard:
        remarks.append(
            f"J1939 broadcasts from {', '.join(str(ecu.address) for ecu in overheard)} are left "
            "out: nothing shows that they come from this vehicle."
        )
    remarks += _remarks(ledger, states) + plausibility.check(ecus) + about.notes
    return replace(empty, vin=vin, complete=not faults, warnings=faults + remarks, ecus=ecus)


def _summary(state: EcuState, ledger: Ledger, about: Circumstances) -> Ecu:
    ecu = summarise(state)
    promised = (item for who, item in ledger.pending if who == state.address)
    due = {*state.damaged, *promised, *(wants.missing(state) if about.live else ())}
    due |= {Item(0x09, number) for number in ecu.supported_infotypes or () if state.address}
    counters = {items.IUPR_SPARK, items.IUPR_COMPRESSION, DM20}
    return replace(ecu, iupr_lost=ecu.iupr is None and bool(due & counters))


def _distinct(ledger: Ledger) -> list[EcuState]:
    """The ECUs that answered, without anonymous repeats of what a named one said."""
    states = [ecu for _, ecu in sorted(ledger.ecus.items()) if ecu.answered or ecu.damaged]
    named = [ecu for ecu in states if ecu.address]
    return named + [
        ecu
        for ecu in states
        if ecu.address is None
        and not any(
            all(other.values.get(item) == value for item, value in ecu.values.items())
            for other in named
        )
    ]


def _who(ecu: EcuState) -> str:
    return f"ECU {ecu.address}" if ecu.address else "An ECU"


def _faults(ledger: Ledger, states: list[EcuState], about: Circumstances) -> list[str]:
    faults = [f"The reading ended early: {about.interruption}"] if about.interruption else []
    if about.lost_frames:
        faults.append(f"Frames from OBD ECUs lost in unreadable lines: {about.lost_frames}.")
    for address, item in sorted(ledger.pending, key=str):
        ecu = ledger.ecus.get(address or "", EcuState(address))
        if not (about.live and item in ecu.values):
            faults.append(f'{_who(ecu)} said "pending" for {item} and never answered.')
    for ecu in states:
        for item, cause in ecu.damaged.items():
            if item not in ecu.values:
                faults.append(f"{_who(ecu)}: the answer for {item} is not used: {cause}.")
            elif not about.live:
                faults.append(
                    f"{_who(ecu)}: an earlier answer for {item} is shown, as the last one is "
                    f"unusable: {cause}."
                )
    if not about.live:
        return faults + [f"The request for {i} failed: {why}." for i, why in ledger.failed.items()]
    for ecu in states:
        told = {*ecu.damaged, *(item for who, item in ledger.pending if who == ecu.address)}
        if lacking := [str(item) for item in wants.missing(ecu) if item not in told]:
            faults.append(f"{_who(ecu)} advertised but did not give: {', '.join(lacking)}.")
    return faults


def _vin(ecus: list[Ecu]) -> tuple[str | None, list[str]]:
    remarks = [
        f"{ecu.label} gives {ecu.vin!r}, which is not a standard VIN."
        for ecu in ecus
        if ecu.vin and not is_standard_vin(ecu.vin)
    ]
    given = [ecu for ecu in ecus if ecu.vin and identifies_vehicle(ecu.vin)]
    votes = Counter(ecu.vin for ecu in given if ecu.vin)
    if len(votes) > 1:
        listed = ", ".join(f"{ecu.label} says {ecu.vin}" for ecu in given)
        remarks.append(f"The ECUs disagree on the VIN: {listed}. Check the vehicle's plate.")
    # On a tie the lowest address wins, which is the engine's.
    return max(votes, key=lambda vin: (is_standard_vin(vin), votes[vin]), default=None), remarks


def _remarks(ledger: Ledger, states: list[EcuState]) -> list[str]:
    remarks = [] if states else ["No OBD answer was found."]
    if sum(ecu.address is None for ecu in states) > 1:
        remarks.append(
            "Without headers the ECUs are told apart only by the order of their answers, which "
            "can vary: a value may stand under the wrong ECU. Record with ATH1."
        )
    for _, ecu in sorted(ledger.ecus.items()):
        for item, code in ecu.refused.items():
            if code not in NOT_SUPPORTED:
                why = _REFUSALS.get(code, "negative response")
                remarks.append(f"{_who(ecu)} refused {item}: {why} ({code:02X}).")
        kinds = [i for i in (items.IUPR_SPARK, items.IUPR_COMPRESSION) if i in ecu.values]
        if len(kinds) > 1:
            remarks.append(f"{_who(ecu)} gives both InfoType 08 and 0B; only one is shown.")
        remarks += [
            f"{_who(ecu)}: the number of {item} is not one that the standard knows."
            for item in kinds
            if not iupr.is_standard_length(item, ecu.values[item])
        ]
        if ecu.address in ledger.identity.recalibrated:
            remarks.append(
                f"{_who(ecu)} changes its calibration ids along the recording: it was "
                "reprogrammed, or the recording holds several vehicles."
            )
    return remarks
