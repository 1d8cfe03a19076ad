"""A table as CSV that a spreadsheet opens without running anything in it."""

import csv
import re
from datetime import datetime
from pathlib import Path

from core import files
from core.exchange import cells
from core.exchange.document import Cell, Ratio, Table

# A spreadsheet that expects semicolons starts a new cell after each one.
_FORMULA = re.compile(r"(^|;|\t|\n)(?=[ \"]*[=+\-@])")


def guarded(text: str) -> str:
    """With an apostrophe wherever a spreadsheet could see the start of a formula."""
    return _FORMULA.sub(r"\1'", cells.visible(text))


def _field(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return cells.in_utc(cell).isoformat(timespec="seconds")
    if isinstance(cell, str):
        return guarded(cell)
    return cells.text(cell.value if isinstance(cell, Ratio) else cell)


def write_table(table: Table, path: Path) -> None:
    with files.replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_field, table.columns))
        writer.writerows(map(_field, row) for row in table.rows)
