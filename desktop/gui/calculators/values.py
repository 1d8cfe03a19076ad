"""The values of any finding, as facts and tables."""

from collections.abc import Iterator, Mapping
from operator import methodcaller
from typing import Any

from PySide6.QtWidgets import QWidget

from core.rules import monitors, quantities
from desktop.gui import formats
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Facts, card, label
from desktop.gui.widgets.table import Column, Table

# Keys end in their unit. An ending stands before any shorter one that it ends in.
_UNITS = {
    "_pct_full_scale": "% of full scale",
    "_mg_km": "mg/km",
    "_per_km": "#/km",
    "_g_kg": "g/kg",
    "_kg_s": "kg/s",
    "_pct": "%",
    "_m3": "m³",
    "_km": "km",
    "_kg": "kg",
    "_g": "g",
}
_SYMBOLS = {"see": "SEE", "r2": "r²", "ki": "Ki", "id": "ID", "obd": "OBD"} | {
    symbol: symbol for symbol in ("k", "kh", "k_c", "k_fd", "n")
}


def _title(key: str) -> str:
    if known := (_SYMBOLS | quantities.TITLES | monitors.TITLES).get(key):
        return tr(known)
    for ending, unit in _UNITS.items():
        if key.endswith(ending):
            return f"{_title(key.removesuffix(ending))}, {unit}"
    return tr(key[:1].upper() + key[1:].replace("_", " "))


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return _text([f"{_title(key)} {_text(item)}" for key, item in value.items()])
    if isinstance(value, list):
        return "; ".join(map(_text, value)) or formats.NOTHING
    if isinstance(value, bool):
        return tr("Yes") if value else tr("No")
    if isinstance(value, int):
        return formats.number(value)
    if value is None or isinstance(value, float):
        return formats.amount(value)
    return formats.local_days(str(value))


def _records(value: Any) -> list[dict[str, Any]]:
    """The rows of a table, if the value is one."""
    items = list(value.values()) if isinstance(value, Mapping) else value
    if not isinstance(items, list) or not all(isinstance(item, Mapping) for item in items):
        return []
    if isinstance(value, Mapping):
        return [{"": _title(key), **item} for key, item in value.items()]
    return items


def _table(title: str, records: list[dict[str, Any]]) -> Table:
    keys = dict.fromkeys(key for record in records for key in record)
    table = Table(
        [
            Column(_title(key), methodcaller("get", key), outcome=True)
            if key == "outcome"
            else Column(_title(key), methodcaller("get", key), show=_text)
            for key in keys
        ]
    )
    table.setAccessibleName(title)
    table.set_rows(records)
    table.fit_rows(12)
    return table


def value_widgets(values: Mapping[str, Any]) -> Iterator[QWidget]:
    """A key such as `results_unit` gives the unit of `results`."""
    facts, parts = [], list[QWidget]()
    for key, value in values.items():
        if key.endswith("_unit") and key.removesuffix("_unit") in values:
            continue
        title = ", ".join(filter(None, (_title(key), values.get(f"{key}_unit"))))
        if records := _records(value):
            parts += [label(title, "heading"), _table(title, records)]
        elif value and isinstance(value, Mapping):
            parts.append(card(title, Facts([(_title(k), _text(v)) for k, v in value.items()])))
        else:
            facts.append((title, _text(value)))
    if facts:
        yield card(tr("Values"), Facts(facts))
    yield from parts
