"""XLSX, XLS and ODS workbooks."""

import io
import re
from dataclasses import dataclass, field
from datetime import date, datetime
from html import unescape
from itertools import product
from xml.etree import ElementTree
from zipfile import ZipFile

from core.errors import InvalidInput
from core.exchange.tables.grid import (
    MAX_UNPACKED,
    Cell,
    Percentage,
    Row,
    Table,
    check_size,
    refuse,
    tidy,
)

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!/)>')
_ERROR = re.compile(rb' t="e"[^<>]*>.{0,9000}?<(?:\w+:)?v>([^<]*)', re.DOTALL)
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([ /][^<>]*)?>")
_STYLE = re.compile(rb' s="(\d+)"')
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')  # a % in these does not multiply by 100


@dataclass
class _Survey:
    """What calamine does not say of a sheet. Rows and columns count from 1."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    percentages: list[tuple[range, range]] = field(default_factory=list)


def _percent_styles(archive: ZipFile) -> set[int]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {"9": "0%", "10": "0.00%"}  # built in
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[own.get("numFmtId", "")] = _LITERAL.sub("", own.get("formatCode", ""))
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {n for n, style in used if "%" in codes.get(style.get("numFmtId", "0"), "")}


def _survey_sheet(xml: bytes, percent_styles: set[int]) -> _Survey:
    """calamine allocates the rectangle round all cells, and gives #DIV/0! as an empty cell."""
    found, height, width = _Survey(), 0, 0
    for cell in _CELL.finditer(xml):
        row, column = int(cell[2]), 0
        for letter in cell[1]:
            column = column * 26 + letter - 64
        if row > height or column > width:
            height, width = max(height, row), max(width, column)
            check_size(height, width)
        if b' t="e"' in cell[0] and (error := _ERROR.search(xml, cell.start())):
            found.errors[row, column] = error[1].decode()
        if percent_styles:
            style = _STYLE.search(cell[0])
            if (int(style[1]) if style else 0) in percent_styles:
                found.percentages.append((range(row, row + 1), range(column, column + 1)))
    return found


def _survey_ods(xml: bytes) -> dict[str, _Survey]:
    """A few bytes can repeat a row or a cell a million times."""
    sheets, found, rows = {}, _Survey(), range(0)
    row = column = width = 0
    for part in _ODS_PART.finditer(xml):
        repeated = re.search(rb'number-(?:rows|columns)-repeated="(\d+)"', part[0])
        times = int(repeated[1]) if repeated else 1
        if part[1] == b"table":
            row = width = 0
            name = re.search(rb'table:name="([^"]*)"', part[0])
            found = sheets[unescape(name[1].decode()) if name else ""] = _Survey()
        elif part[1] == b"table-row":
            rows = range(row + 1, row + times + 1)
            row, column = row + times, 0
        else:
            column += times
            if b"value-type=" in part[0]:
                width = max(width, column)
                check_size(row, width)
            if b'value-type="percentage"' in part[0]:
                found.percentages.append((rows, range(column - times + 1, column + 1)))
    return sheets


def _survey(content: bytes) -> dict[str, _Survey]:
    with ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            refuse(f"The workbook unpacks to more than {MAX_UNPACKED >> 20} MB. Split it.")
        if "content.xml" in archive.namelist():
            return _survey_ods(archive.read("content.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): link.attrib["Target"].split("xl/")[-1] for link in links}
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        percent_styles = _percent_styles(archive)
        return {
            sheet.attrib["name"]: _survey_sheet(archive.read(f"xl/{parts[value]}"), percent_styles)
            for sheet in sheets
            for name, value in sheet.items()
            if name.endswith("}id") and value
        }


def _cell(value: object) -> Cell:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return tidy(str(value))


def _sheets(content: bytes) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    surveys = _survey(content) if content.startswith(ZIP) else {}
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {}
    for name in (s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible):
        sheet = book.get_sheet_by_name(name)
        check_size(sheet.total_height, sheet.total_width)
        grid = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        found = surveys.get(name, _Survey())
        for (row, column), error in found.errors.items():
            grid[row - 1][column - 1] = error
        for row, column in (place for block in found.percentages for place in product(*block)):
            cells = grid[row - 1] if row <= len(grid) else []
            if column <= len(cells) and isinstance(number := cells[column - 1], float):
                cells[column - 1] = Percentage(number)
        sheets[name] = [Row(n, row) for n, row in enumerate(grid, 1) if any(c != "" for c in row)]
    return sheets


def read(content: bytes) -> Table:
    try:
        return Table(_sheets(content), hides_percentages=content.startswith(OLE))
    except (InvalidInput, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine is no Exception
        refuse("This is not a workbook, or it is damaged or protected by a password.")
