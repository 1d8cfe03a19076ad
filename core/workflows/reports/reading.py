"""The report on one reading of one vehicle."""

import hashlib
from dataclasses import asdict
from uuid import UUID

from can_interface.protocols import dtc
from can_interface.readout import Ecu
from core.exchange.document import Cell, Document, Heading, Paragraph, Ratio, Table
from core.rules import monitors
from core.rules.law import Law
from core.workflows import inspection, ratios, readings, vehicles
from core.workflows.inspection import Prospect
from core.workflows.ratios import RatioLine
from core.workflows.readings import Stored
from core.workflows.reports.draft import Draft, given, source
from core.workflows.workspace import Workspace


def _standing(line: RatioLine) -> str:
    if line.ratio is None:
        return "No ratio"
    if not line.counts:
        return f"Does not count: denominator below {line.least_denominator}"
    return "Reaches the minimum" if line.meets else "Below the minimum"


def _ratios(draft: Draft, seen: Prospect) -> None:
    draft.add(Heading("In-use performance ratios"))
    if not seen.lines:
        draft.add(Paragraph("No counters were obtained."))
        return
    counters = {line.monitor: (line.numerator, line.denominator) for line in seen.lines}
    terms = seen.lot.case.inputs if seen.lot else {"regime": ratios.usual_regime(counters)}
    rows: list[list[Cell]] = []
    for line in seen.lines:
        if not (line.numerator or line.denominator):
            continue
        law = Law(draft.workspace.rulebook)
        monitors.requirement(line.monitor, terms["regime"], terms.get("relaxed_monitors", ()), law)
        # The test value judges a lot, not one vehicle.
        used = [entry for key, entry in law.used.items() if ".test_" not in key]
        draft.unconfirmed |= {entry.title: entry.clause for entry in used if entry.status == "U"}
        clauses = "; ".join(sorted({entry.clause for entry in used}))
        ratio = None if line.ratio is None else Ratio(line.ratio)
        row: list[Cell] = [line.title, line.numerator, line.denominator, ratio]
        rows.append([*row, Ratio(line.minimum), _standing(line), clauses])
    columns = ["Monitor", "Numerator", "Denominator", "Ratio", "Minimum", "Standing", "Clause"]
    notes = ["Only a lot passes or fails; one vehicle does not. Ratios are cut, not rounded."]
    if not seen.lot:
        notes.append("This reading is in no lot, so no relaxed minimum is applied.")
    if idle := [line.title for line in seen.lines if not (line.numerator or line.denominator)]:
        notes.append(f"Reported as 0/0: {'; '.join(idle)}.")
    draft.add(Table("Ratios", columns, rows), Paragraph(" ".join(notes)))


def _ecu(draft: Draft, ecu: Ecu) -> None:
    iupr = ecu.iupr
    codes: list[list[Cell]] = []
    for kind, found in asdict(ecu.dtcs).items():
        if found is not None or kind != "active":  # only J1939 has active codes
            codes += [[kind.capitalize(), code, dtc.describe(code)] for code in found or ()] or [
                [kind.capitalize(), "not obtained" if found is None else "none", None]
            ]
    ready: list[list[Cell]] = [
        [monitors.title(name).replace("Nox", "NOx"), state]
        for name, state in (ecu.readiness.monitors.items() if ecu.readiness else ())
    ]
    draft.add(
        Heading(ecu.label if ecu.name or not ecu.address else f"ECU {ecu.address}", 2),
        given(
            ("VIN", ecu.vin),
            ("Calibration ids", ", ".join(ecu.calibration_ids or ())),
            ("CVNs", ", ".join(ecu.cvns or ())),
            ("Approval number", ecu.approval_number),
            ("OBD standard", ecu.obd_standard),
            ("Fuel", ecu.fuel),
            ("MIL", {True: "on", False: "off", None: "not obtained"}[ecu.mil_on]),
            ("Distance with MIL on, km", ecu.distance_with_mil_km),
            ("Distance since clearing, km", ecu.distance_since_clear_km),
            ("Warm-ups since clearing", ecu.warm_ups_since_clear),
            ("General denominator", iupr.general_denominator if iupr else None),
            ("Ignition cycles", iupr.ignition_cycles if iupr else None),
            ("Readiness", None if ready else ecu.readiness_raw or "not obtained"),
        ),
        Table(f"{ecu.label}: fault codes", ["Kind", "Code", "Meaning"], codes),
        Table(f"{ecu.label}: readiness", ["Monitor", "State"], ready),
    )


def _identity(draft: Draft, stored: Stored, seen: Prospect, vin: str | None) -> None:
    record, readout, lot = stored.record, stored.readout, seen.lot
    digest = hashlib.sha256(stored.raw.encode()).hexdigest() if stored.raw else None
    place = f"{lot.family.name}, period {lot.period.number}, lot {lot.lot.number}" if lot else None
    differs = vin != readout.vin
    draft.add(
        Heading("Vehicle and reading"),
        given(
            ("VIN", f"{vin} (typed)" if vin and differs else vin or "not obtained"),
            ("VIN in the reading", (readout.vin or "not obtained") if differs else None),
            ("Read" if record.dated else "Stored (the log has no date)", record.read_at),
            ("Inspector", record.author),
            ("Source", source(record)),
            ("Taken from", None if record.source == "vehicle" else record.origin),
            ("Protocol", readout.protocol),
            ("Bit rate, bit/s", readout.bitrate),
            ("Odometer as read, km", readout.odometer_km),
            ("Reading", "complete" if readout.complete else "INCOMPLETE"),
            ("Decoded by", f"Homologa {record.app_version}"),
            ("Lot", place),
            ("Record", str(record.id)),
            ("SHA-256 of the raw frames", digest or "no raw frames"),
        ),
    )
    excluded = [
        f"This reading does not count in its lot: {member.excluded}"
        for member in (lot.members if lot else ())
        if member.excluded and member.record.readout_id == record.id
    ]
    for text in dict.fromkeys([*excluded, *readout.warnings, *seen.warnings]):
        draft.add(Paragraph(text, warning=True))


def document(workspace: Workspace, reading_id: UUID) -> Document:
    stored = readings.load(workspace, reading_id)
    seen = inspection.as_placed(workspace, stored)
    vehicle_id = readings.vehicle_of(workspace, reading_id)
    vin = vehicles.vin_of(workspace, vehicle_id) if vehicle_id else None
    draft = Draft(workspace)
    draft.readings[reading_id] = stored.record
    _identity(draft, stored, seen, vin)
    _ratios(draft, seen)
    draft.add(Heading("Control units"))
    for ecu in stored.readout.ecus:
        _ecu(draft, ecu)
    if not stored.readout.ecus:
        draft.add(Paragraph("No control unit answered."))
    return draft.finish("OBD reading", vin or "Vehicle without a VIN")
