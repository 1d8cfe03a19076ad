"""An empty table with headers."""

import csv
import io
from pathlib import Path

from core import files
from core.exchange.tables.grid import refuse


def write(path: Path, headers: dict[str, tuple[str, ...]]) -> None:
    """`headers` gives each column's choices, if it has any."""
    if path.suffix.lower() == ".csv":
        text = io.StringIO()
        csv.writer(text).writerow(headers)
        files.write(path, text.getvalue().encode("utf-8-sig"))
        return
    if path.suffix.lower() != ".xlsx":
        refuse("A template's name ends in .xlsx or .csv.")
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for column, (header, choices) in enumerate(headers.items()):
            sheet.write_string(0, column, header, bold)
            sheet.set_column(column, column, max(20, len(header) + 2))
            if choices:
                listed = {"validate": "list", "source": list(choices)}
                sheet.data_validation(1, column, 9999, column, listed)
    files.write(path, content.getvalue())
