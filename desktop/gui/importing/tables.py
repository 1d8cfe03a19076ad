"""The rows of a preview, and what is wrong with them."""

import re
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

from core.workflows import imports
from desktop.gui import formats, typed
from desktop.gui.i18n import tr
from desktop.gui.widgets.table import Column, Table

_FIRST = 50
_KEYS = {"date": "tested_on", "test": "test_type"}  # a row's key, and its target's


def problems_table() -> Table:
    columns = [
        Column(tr("Row"), lambda problem: str(problem.row)),
        Column(tr("Column"), lambda problem: problem.column),
        Column(tr("Problem"), lambda problem: problem.text.replace(" (--map)", ""), stretch=True),
    ]
    table = Table(columns, empty=tr("No problems."))
    table.setAccessibleName(tr("Problems"))
    return table


def _text(key: str, row: dict[str, Any]) -> str | bool | None:
    """Months by name and numbers ungrouped, so that a misread cell shows."""
    value = row.get(key)
    if value is None or isinstance(value, bool):
        return value
    if re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
        with suppress(ValueError):
            return formats.spelled_day(date.fromisoformat(str(value)))
    if isinstance(value, float):
        below = "<" if key in row.get("below_detection", ()) else ""
        return below + typed.number_text(f"{value:.9g}".replace("e+", "e"))
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)


def rows_table(kind: str, rows: list[dict[str, Any]]) -> Table:
    first = [row | row.get("results", {}) for row in rows[:_FIRST]]
    titles = {"date": tr("Date")} | {
        target.key: f"{target.title} ({target.units[0]})" if target.units else target.title
        for target in imports.targets(kind)
    }
    keys = dict.fromkeys(key for row in first for key in row if row[key] not in (None, "", []))
    columns = [
        Column(titles.get(_KEYS.get(key, ""), titles.get(key, key)), partial(_text, key), True)
        for key in keys
        if key not in ("results", "below_detection")
    ]
    table = Table(columns or [Column("", str)], empty=tr("No row can be imported yet."))
    table.setAccessibleName(tr("Preview"))
    table.set_rows(first)
    return table
