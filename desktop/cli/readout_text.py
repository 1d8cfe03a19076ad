"""A readout as text for people."""

from collections.abc import Iterator
from dataclasses import asdict

from can_interface.protocols import dtc
from can_interface.readout import Counters, Ecu, Measurement, Readout
from core.rules import monitors


def for_people(readout: Readout) -> str:
    lines = ["SIMULATED: this is not a real vehicle."] if readout.simulated else []
    lines.append(f"VIN: {readout.vin or 'not obtained'}")
    if readout.protocol:
        rate = f" at {readout.bitrate / 1000:g} kbit/s" if readout.bitrate else ""
        lines.append(f"Protocol: {readout.protocol}{rate}")
    lines.append(f"Reading: {'complete' if readout.complete else 'INCOMPLETE'}")
    lines += [f"Warning: {warning}" for warning in readout.warnings]
    for ecu in readout.ecus:
        lines += ["", f"ECU {ecu.address or 'without address'} {ecu.name or ''}".rstrip()]
        for part in (_facts, _ratios, _code_ratios, _codes, _readiness, _freeze_frame, _tests):
            lines += [f"  {line}".rstrip() for line in part(ecu)]
    return "\n".join(lines)


def ratio(counters: Counters) -> str:
    """Cut off, never rounded: 0.3359 must not read as a minimum of 0.336."""
    if not counters.denominator:
        return "no ratio" if counters.numerator else "no data"
    whole, thousandths = divmod(counters.numerator * 1000 // counters.denominator, 1000)
    return f"{whole}.{thousandths:03}"


def _row(label: str, value: object) -> str:
    return f"{label:33} {value}"


def _name(key: str) -> str:
    if monitors.is_spn(key):
        return monitors.title(key)
    return key.replace("_", " ").replace("bank", "bank ")


def _facts(ecu: Ecu) -> Iterator[str]:
    facts = (
        ("VIN", ecu.vin, ""),
        ("Calibration ids", ", ".join(ecu.calibration_ids or ()) or None, ""),
        ("CVNs", ", ".join(ecu.cvns or ()) or None, ""),
        ("Approval number", ecu.approval_number, ""),
        ("OBD standard", ecu.obd_standard, ""),
        ("Fuel", ecu.fuel, ""),
        ("Odometer", ecu.odometer_km, " km"),
        ("MIL", {True: "ON", False: "off", None: None}[ecu.mil_on], ""),
        ("Distance with MIL on", ecu.distance_with_mil_km, " km"),
        ("Time with MIL on", ecu.minutes_with_mil, " min"),
        ("Distance since clearing", ecu.distance_since_clear_km, " km"),
        ("Time since clearing", ecu.minutes_since_clear, " min"),
        ("Warm-ups since clearing", ecu.warm_ups_since_clear, ""),
        ("Not supported", ", ".join(ecu.unsupported) or None, ""),
    )
    return (_row(label, f"{value}{unit}") for label, value, unit in facts if value is not None)


def _ratios(ecu: Ecu) -> Iterator[str]:
    if ecu.iupr is None:
        yield _row("In-use performance (IUPR)", "not obtained")
        return
    yield "In-use performance (IUPR)"
    yield _row("  general denominator", _count(ecu.iupr.general_denominator))
    yield _row("  ignition cycles", _count(ecu.iupr.ignition_cycles))
    yield from (_pair(_name(key), pair) for key, pair in ecu.iupr.monitors.items())


def _count(value: int | None) -> int | str:
    return "not available" if value is None else value


def _pair(name: str, pair: Counters) -> str:
    counts = f"{pair.numerator}/{pair.denominator}"
    return _row(f"  {name}", f"{counts:12} {ratio(pair)}")


def _code_ratios(ecu: Ecu) -> Iterator[str]:
    if ecu.code_ratios:
        yield "Ratios of single monitors, by fault code (not group counters)"
        yield from (_pair(code, pair) for code, pair in ecu.code_ratios.items())


def _codes(ecu: Ecu) -> Iterator[str]:
    for kind, codes in asdict(ecu.dtcs).items():
        if codes is not None or kind != "active":  # only J1939 has active codes
            state = "not obtained" if codes is None else len(codes) or "none"
            yield _row(f"{kind.capitalize()} codes", state)
            yield from (f"  {code}  {dtc.describe(code)}" for code in codes or ())


def _readiness(ecu: Ecu) -> Iterator[str]:
    if ecu.readiness and ecu.readiness.monitors:
        ignition = ecu.readiness.ignition
        yield f"Readiness ({ignition} ignition)" if ignition else "Readiness"
        yield from (_row(f"  {_name(k)}", state) for k, state in ecu.readiness.monitors.items())
    if ecu.readiness_raw:
        yield _row("Readiness (F501, not decoded)", ecu.readiness_raw)


def _measurement(measured: Measurement) -> str:
    return _row(f"  {measured.name}", f"{measured.value} {measured.unit}")


def _freeze_frame(ecu: Ecu) -> Iterator[str]:
    if frame := ecu.freeze_frame:
        yield _row("Freeze frame", frame.dtc or "")
        yield from map(_measurement, frame.values)


def _tests(ecu: Ecu) -> Iterator[str]:
    if ecu.monitor_tests:
        yield "Monitor tests (service 06)"
    for test in ecu.monitor_tests or ():
        bounds = (("min", test.minimum), ("max", test.maximum))
        limits = ", ".join(f"{word} {limit:g}" for word, limit in bounds if limit is not None)
        value = f"{test.value:g} {test.unit}".strip()
        detail = "" if test.result == "not run" else f"{value} ({limits})"
        yield _row(f"  {test.mid}/{test.tid} {test.monitor}", f"{test.result:8}{detail}")
