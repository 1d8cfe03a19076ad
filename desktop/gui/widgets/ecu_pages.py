"""What one ECU said, subject by subject. An empty list means that it said nothing on it."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from can_interface.protocols import dtc, items
from can_interface.readout import Ecu
from core.rules import monitors
from desktop.gui import formats, words
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Facts, label
from desktop.gui.widgets.table import Column, Table


def _table(rows: Sequence[Any], *columns: Column) -> Table:
    table = Table(columns)
    table.setAccessibleName(columns[0].title)
    table.set_rows(rows)
    table.fit_rows(len(rows))
    return table


def _missing(ecu: Ecu, item: items.Item) -> str:
    listed = {0x01: ecu.supported_pids, 0x09: ecu.supported_infotypes}.get(item.service)
    if str(item) in ecu.unsupported or (listed is not None and item.number not in listed):
        return tr("not supported")
    return tr("not obtained")


def _said(ecu: Ecu, item: items.Item, value: str | list[str] | None) -> str:
    if value is None:
        return _missing(ecu, item)
    return value if isinstance(value, str) else "\n".join(value) or tr("none")


def general_counters(ecu: Ecu) -> list[QWidget]:
    if not ecu.iupr:
        return []
    text = tr("{}: general denominator {}, ignition cycles {}")
    counted = map(formats.number, (ecu.iupr.general_denominator, ecu.iupr.ignition_cycles))
    return [label(text.format(words.ecu(ecu), *counted))]


def counters(ecu: Ecu) -> list[QWidget]:
    pairs = ecu.iupr.monitors.items() if ecu.iupr else ()
    rows = [(name, pair) for name, pair in pairs if pair.numerator or pair.denominator]
    columns = (
        Column(tr("Monitor"), lambda row: monitors.title(row[0]), stretch=True),
        Column(tr("Numerator"), lambda row: row[1].numerator),
        Column(tr("Denominator"), lambda row: row[1].denominator),
    )
    return [_table(rows, *columns)] if rows else []


def code_ratios(ecu: Ecu) -> list[QWidget]:
    columns = (
        Column(tr("Ratio of a single code"), lambda row: _described(row[0]), stretch=True),
        Column(tr("Numerator"), lambda row: row[1].numerator),
        Column(tr("Denominator"), lambda row: row[1].denominator),
    )
    return [_table(list(ecu.code_ratios.items()), *columns)] if ecu.code_ratios else []


def identity(ecu: Ecu) -> list[QWidget]:
    facts = [
        (tr("VIN"), _said(ecu, items.VIN, ecu.vin)),
        (tr("Calibration ids"), _said(ecu, items.CALIBRATION_IDS, ecu.calibration_ids)),
        (tr("CVNs"), _said(ecu, items.CVNS, ecu.cvns)),
        (tr("Approval number"), _said(ecu, items.APPROVAL_NUMBER, ecu.approval_number)),
    ]
    others = {
        tr("OBD standard"): ecu.obd_standard,
        tr("Fuel"): ecu.fuel,
        tr("Odometer, km"): ecu.odometer_km,
        tr("Distance with MIL on, km"): ecu.distance_with_mil_km,
        tr("Time with MIL on, min"): ecu.minutes_with_mil,
        tr("Distance since clearing, km"): ecu.distance_since_clear_km,
        tr("Time since clearing, min"): ecu.minutes_since_clear,
        tr("Warm-ups since clearing"): ecu.warm_ups_since_clear,
    }
    return [Facts(facts + [(name, _text(v)) for name, v in others.items() if v is not None])]


def _text(value: float | str) -> str:
    return value if isinstance(value, str) else formats.number(value)


def _described(code: str) -> str:
    return f"{code}  {tr(dtc.describe(code))}"


def codes(ecu: Ecu) -> list[QWidget]:
    lamp = {True: tr("ON"), False: tr("off"), None: None}[ecu.mil_on]
    facts = [(tr("MIL"), _said(ecu, items.STATUS, lamp))]
    for title, item, found in (
        (tr("Confirmed"), items.CONFIRMED, ecu.dtcs.confirmed),
        (tr("Pending"), items.PENDING, ecu.dtcs.pending),
        (tr("Permanent"), items.PERMANENT, ecu.dtcs.permanent),
    ):
        facts.append((title, _said(ecu, item, found and [_described(code) for code in found])))
    if ecu.dtcs.active is not None:
        facts.append((tr("Active"), "\n".join(map(_described, ecu.dtcs.active)) or tr("none")))
    if ecu.dtc_count is not None:
        facts.append((tr("The ECU's own count"), formats.number(ecu.dtc_count)))
    return [Facts(facts)]


def readiness(ecu: Ecu) -> list[QWidget]:
    cleared, cycle = (r.monitors if r else {} for r in (ecu.readiness, ecu.readiness_this_cycle))
    titles = {"components": tr("Other components"), "nox_aftertreatment": tr("NOx aftertreatment")}
    columns = [
        Column(tr("Monitor"), lambda name: titles.get(name) or monitors.title(name), stretch=True),
        Column(tr("Since clearing"), cleared.get, outcome=True),
    ]
    if cycle:
        columns.append(Column(tr("This driving cycle"), cycle.get, outcome=True))
    if cleared or cycle:
        return [_table(list(cleared | cycle), *columns)]
    return [label(tr("It supports no monitor."), "muted")] if ecu.readiness else []


def freeze_frame(ecu: Ecu) -> list[QWidget]:
    if not (frame := ecu.freeze_frame):
        return []
    facts = [(tr("Stored for"), _described(frame.dtc) if frame.dtc else tr("not obtained"))]
    return [Facts(facts + [(tr(m.name), f"{_text(m.value)} {m.unit}") for m in frame.values])]


def monitor_tests(ecu: Ecu) -> list[QWidget]:
    columns = (
        Column(tr("Monitor"), lambda test: test.monitor, stretch=True),
        Column(tr("MID/TID"), lambda test: f"{test.mid}/{test.tid}"),
        Column(tr("Result"), lambda test: test.result, outcome=True),
        Column(tr("Value"), lambda test: test.value),
        Column(tr("Min."), lambda test: test.minimum),
        Column(tr("Max."), lambda test: test.maximum),
        Column(tr("Unit"), lambda test: test.unit),
    )
    return [_table(ecu.monitor_tests, *columns)] if ecu.monitor_tests else []
