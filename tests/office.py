"""A workspace filled the way a person would fill it, in few words."""

import struct
from datetime import date, timedelta

from can_interface.recording import Recording
from can_interface.transport.events import Exchange
from core.rules.eligibility import CHECKLIST
from core.workflows import families, periods, placement, readings


def vin(serial, prefix="ZZTTEST1"):
    return f"{prefix}{serial:09}"


def answer(address, payload):
    """The lines of an ELM327 with headers on."""
    if len(payload) < 8:
        return [f"{address} {len(payload):02X} {payload.hex(' ')}"]
    rest = [payload[i : i + 7] for i in range(6, len(payload), 7)]
    first = f"{address} 10 {len(payload):02X} {payload[:6].hex(' ')}"
    return [first] + [f"{address} 2{n % 16:X} {p.hex(' ')}" for n, p in enumerate(rest, 1)]


def counters(catalyst, general=400, ignitions=1200):
    return b"\x49\x08\x10" + struct.pack(">16H", general, ignitions, *catalyst, *[0] * 12)


def recording(number, catalyst=(200, 400), ignitions=1200):
    """A car that gives its VIN, unless that is None, and counters for one monitor."""
    lines = answer("7E8", counters(catalyst, ignitions=ignitions))
    exchanges = [Exchange("0908", tuple(lines))]
    if number:
        exchanges.append(Exchange("0902", tuple(answer("7E8", b"\x49\x02\x01" + number.encode()))))
    return Recording(exchanges=exchanges)


def type_input(name, registrations=1500, **more):
    usual = {"reference_mass_kg": 1300, "reference_fuel": "E10"}
    return families.TypeInput(name=name, registrations=registrations, **usual | more)


class Office:
    """One family with the types Hatch and Estate, both required, and a lot of six."""

    def __init__(self, workspace, name="Test family", **family):
        self.workspace = workspace
        given = families.FamilyInput(name=name, manufacturer="Test Motors", **family)
        self.family = families.save_family(workspace, given)
        self.types = {
            name: families.save_type(workspace, self.family, type_input(name, vin_prefixes=[start]))
            for name, start in (("Hatch", "ZZTTEST1"), ("Estate", "ZZTTEST2"))
        }
        self.new_period(date.today() - timedelta(days=100))

    def new_period(self, starts):
        periods.open_period(self.workspace, self.family, periods.PeriodInput(starts=starts))
        self.period = periods.of_family(self.workspace, self.family)[0]
        self.lot = self.period.lots[0].id if self.period.lots else None
        return self.period

    def selection(self, type_name="Hatch", **changes):
        usual = {
            "type_id": self.types[type_name],
            "lot_id": self.lot,
            "odometer_km": 40_000,
            "first_registration": date.today() - timedelta(days=700),
            "read_on": date.today(),
            "country": "Spain",
            "checklist": dict.fromkeys(CHECKLIST, True),
        }
        return placement.Selection(**usual | changes)

    def read(self, number, catalyst=(200, 400), **more):
        return readings.save(self.workspace, recording(number, catalyst, **more), "log", "car.txt")

    def add(self, serial, catalyst=(200, 400), type_name="Hatch"):
        reading = self.read(vin(serial), catalyst)
        return placement.place(self.workspace, reading, self.selection(type_name))

    def fill(self, catalyst=(200, 400)):
        return [self.add(n, catalyst, "Hatch" if n % 2 else "Estate") for n in range(1, 7)]
