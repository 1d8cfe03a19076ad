"""XLSX, XLS and ODS workbooks."""

import io
from collections.abc import Iterator
from datetime import date, datetime
from zipfile import ZipFile

from core.errors import InvalidInput
from core.exchange.tables import ods_survey, spelling, xls_survey, xlsx_survey
from core.exchange.tables.grid import (
    MAX_UNPACKED,
    Cell,
    Labelled,
    Percentage,
    Row,
    Table,
    check_size,
    refuse,
    tidy,
)
from core.exchange.tables.survey import PERCENT, Survey

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def _survey(content: bytes) -> dict[str, Survey]:
    if content.startswith(OLE):
        return xls_survey.read(content)
    with ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            refuse(f"The workbook unpacks to more than {MAX_UNPACKED >> 20} MB. Split it.")
        if "content.xml" in archive.namelist():
            return ods_survey.read(archive.read("content.xml"))
        return xlsx_survey.read(archive)


def _cell(value: object, found: Survey) -> Cell:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return tidy(found.raised.get(str(value), str(value)))


def _within(grid: list[list[Cell]], rows: range) -> Iterator[list[Cell]]:
    return (grid[row - 1] for row in range(rows.start, min(rows.stop, len(grid) + 1)))


def _amend(grid: list[list[Cell]], found: Survey) -> None:
    if found.texts:  # they can lie outside what calamine gives
        height = max(len(grid), *(row for row, _ in found.texts))
        width = max(len(grid[0]) if grid else 0, *(column for _, column in found.texts))
        check_size(height, width)
        grid.extend([] for _ in range(height - len(grid)))
        for cells in grid:
            cells.extend([""] * (width - len(cells)))
    for (row, column), text in found.texts.items():
        grid[row - 1][column - 1] = text
    for rows, columns, label in found.labels:
        for cells in _within(grid, rows):
            for n in range(columns.start - 1, min(columns.stop - 1, len(cells))):
                if isinstance(number := cells[n], float):
                    cells[n] = Percentage(number) if label == PERCENT else Labelled(number, label)
    # A VIN or a date holds for each row that it spans. A result must not count twice.
    for rows, column in found.merged:
        spanned = [cells for cells in _within(grid, rows) if column <= len(cells)]
        top = spanned[0][column - 1] if spanned else ""
        if not spelling.is_amount(top):
            for cells in spanned[1:]:
                if any(cell != "" for cell in cells):
                    cells[column - 1] = top


def _table(content: bytes) -> Table:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    surveys = _survey(content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, hidden = {}, {}
    for name in (s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible):
        sheet, found = book.get_sheet_by_name(name), surveys.get(name, Survey())
        check_size(sheet.total_height, sheet.total_width)
        grid = [[_cell(v, found) for v in row] for row in sheet.to_python(skip_empty_area=False)]
        _amend(grid, found)
        sheets[name] = [Row(n, row) for n, row in enumerate(grid, 1) if any(c != "" for c in row)]
        hidden[name] = {n for rows in found.hidden for n in rows[: len(grid)]}
    return Table(sheets, hidden=hidden)


def read(content: bytes) -> Table:
    try:
        return _table(content)
    except (InvalidInput, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine is no Exception
        refuse("This is not a workbook, or it is damaged or protected by a password.")
