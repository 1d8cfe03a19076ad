"""The window's words for the values that records hold."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from desktop.gui.i18n import tr

if TYPE_CHECKING:
    from can_interface.readout import Ecu

Choices = list[tuple[object, str]]


def source(name: str | None, simulated: bool = False) -> str:
    if simulated:
        return tr("Simulated")
    words = {"vehicle": tr("Read from the vehicle"), "log": tr("Log file"), "typed": tr("Typed")}
    return words.get(name or "", "")


def outcome(name: str) -> str:
    words = {
        "pass": tr("Pass"),
        "fail": tr("Fail"),
        "inconclusive": tr("Inconclusive"),
        "incomplete": tr("Incomplete"),
        "test-another": tr("Test another"),
        "more-data": tr("More data needed"),
        "surveillance": tr("Insufficient, given surveillance data"),
        "within": tr("Within limits"),
        "above": tr("Above a limit"),
    }
    return words.get(name, name.replace("-", " ").capitalize())


def test(name: str) -> str:
    return tr("OBD test") if name == "OBD" else tr("Type {}").format(name)


def purposes() -> dict[str, str]:
    return {
        "approval": tr("Type approval"),
        "in-service": tr("In service"),
        "production": tr("Production"),
    }


def records(table: str) -> str:
    words = {
        "members": tr("Vehicles in lots"),
        "readouts": tr("Readings"),
        "revisions": tr("Edits"),
        "periods": tr("Sampling periods"),
        "audits": tr("Production audits"),
        "audit_entries": tr("Tests in production audits"),
    }
    return words.get(table, table.replace("_", " ").capitalize())


def tally(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{records(table)}: {n}" for table, n in sorted(counts.items()))


def ecu(unit: "Ecu") -> str:
    """An address alone, such as 00, would not say what it is."""
    return tr("ECU {}").format(unit.address) if unit.address and not unit.name else unit.label


def monitor_choices() -> Choices:
    from core.rules import monitors

    return list(monitors.TITLES.items())


def family_choices() -> dict[str, Choices]:
    return {
        "kind": [
            ("obd", tr("OBD family")),
            ("in-service", tr("In-service family")),
            ("both", tr("OBD and in-service family")),
        ],
        "regime": [("full", tr("Full minima")), ("relaxed", tr("Relaxed minimum"))],
        "declared_monitors": monitor_choices(),
        "relaxed_monitors": monitor_choices(),
    }


def type_choices() -> dict[str, Choices]:
    from core.rules import quantities

    pollutants: Choices = [(name, quantities.TITLES[name]) for name in quantities.POLLUTANTS]
    return {
        "engine": [("PI", tr("Positive ignition")), ("CI", tr("Compression ignition"))],
        "deterioration_factors": pollutants,
        "ki": pollutants,
    }
