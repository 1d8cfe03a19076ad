"""Faults to switch on in a simulated vehicle, by name: "petrol+lost-frame+busy"."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from can_interface.errors import ReadError
from can_interface.protocols import items
from can_interface.simulator.vehicles import CATALOGUE, Vehicle
from can_interface.transport import isotp, j1939
from can_interface.transport.events import Frame

_COUNTERS = (b"\x49\x08", b"\x49\x0b", b"\x62\xf8\x08", b"\x62\xf8\x0b")
_DM20 = (0xC200).to_bytes(3, "little")
_CONDITIONS_NOT_CORRECT = 0x22


def _is_second_piece(_: int, frame: Frame) -> bool:
    if isotp.is_response(frame.id, frame.extended):
        return frame.data[0] == 0x22
    return j1939.split(frame.id)[0] == j1939.DATA and frame.data[0] == 2


def _starts_counters(_: int, frame: Frame) -> bool:
    if isotp.is_response(frame.id, frame.extended):
        return frame.data[0] >> 4 == 1 and frame.data[2:].startswith(_COUNTERS)
    return j1939.split(frame.id)[0] == j1939.CONTROL and frame.data[5:] == _DM20


def _on_wire(**fault: Any) -> Callable[[Vehicle], Vehicle]:
    return lambda vehicle: replace(vehicle, wire=replace(vehicle.wire, **fault))


def _in_ecus(first: int | None, **fault: Any) -> Callable[[Vehicle], Vehicle]:
    def switch_on(vehicle: Vehicle) -> Vehicle:
        if not vehicle.ecus:
            raise ReadError("no-adapter", "A simulated truck has only the faults of the wire.")
        faulty = tuple(replace(ecu, **fault) for ecu in vehicle.ecus[:first])
        return replace(vehicle, ecus=faulty + vehicle.ecus[len(faulty) :])

    return switch_on


FAULTS = {
    "lost-frame": _on_wire(loses=_is_second_piece),
    "pulled-cable": _on_wire(cut_after=_starts_counters),
    "slow-adapter": _on_wire(delay_s=0.2),
    "ignition-off": _on_wire(dead=True),
    "late-answer": _in_ecus(1, extra_delay_s=0.2),
    "pending": _in_ecus(1, pending_s={items.CVNS: 3.0}),
    "busy": _in_ecus(1, busy={items.CVNS: 2}),
    "refusing": _in_ecus(None, refusal=_CONDITIONS_NOT_CORRECT),
}


def vehicle_named(channel: str) -> Vehicle:
    name, *faults = channel.split("+")
    if name not in CATALOGUE:
        raise _unknown("vehicle", name, ", ".join(CATALOGUE))
    vehicle = CATALOGUE[name]
    for fault in faults:
        if fault not in FAULTS:
            raise _unknown("fault", fault, ", ".join(FAULTS))
        vehicle = FAULTS[fault](vehicle)
    return vehicle


def _unknown(kind: str, name: str, known: str) -> ReadError:
    return ReadError("no-adapter", f"The simulator has no {kind} {name!r}. It has: {known}.")
