"""A document as a workbook: real numbers and dates, and text that is never a formula."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from io import BytesIO
from math import isfinite
from pathlib import Path
from typing import Any

from core import files
from core.errors import CannotDo
from core.exchange import cells
from core.exchange import document as model
from core.exchange.document import Cell

_MOST_ROWS, _LONGEST_TEXT, _LONGEST_NAME, _MOST_DIGITS = 1_048_576, 32_767, 31, 15
_FIRST_YEAR = 1901  # spreadsheets disagree about earlier days
_WIDEST = 70
_HEADING = {"bold": True, "bg_color": "#e4ebf2"}


def write(document: model.Document, path: Path) -> None:
    """A summary, and a sheet for each table. Charts and pictures are for the PDF alone."""
    with _workbook(path) as book:
        book.describe(document)
        book.add_summary(document)
        for block in document.blocks:
            if isinstance(block, model.Table) and block.only_in != "pdf":
                book.add_table(block)


def write_table(table: model.Table, path: Path) -> None:
    with _workbook(path) as book:
        book.add_table(table)


@contextmanager
def _workbook(path: Path) -> Iterator["_Book"]:
    import xlsxwriter

    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        yield _Book(workbook)
    files.write(path, content.getvalue())


def _summary(document: model.Document) -> Iterator[tuple[Sequence[Cell], bool]]:
    """Each row, and whether it is a heading."""
    yield [document.title, document.subtitle, None], True
    yield ["Authority", document.authority], False
    yield ["Author", document.author], False
    for block in document.blocks:
        match block:
            case model.Heading(text):
                yield [], False
                yield [text, None, None], True
            case model.Paragraph(text, warning):
                yield ["Warning" if warning else None, text], False
            case model.Facts(rows):
                yield from ((row, False) for row in rows)
            case model.Verdict(title, finding):
                yield [title, model.Outcome(finding.outcome), "Clause"], True
                yield from (([None, r.text, r.clause], False) for r in finding.reasons)
                if sentence := cells.unconfirmed(finding):
                    yield ["Warning", sentence], False
    yield [], False
    yield [None, document.footer], False


def _number_format(cell: Cell) -> str:
    """Shows enough digits for a value never to look equal to a limit that it misses."""
    if isinstance(cell, model.Ratio):
        places = 3
        while places < _MOST_DIGITS and not f"{cell.value:.{places}f}".startswith(cells.text(cell)):
            places += 1
        return "0." + "0" * places
    if isinstance(cell, float):
        return "0.0#######E+00" if abs(cell) >= 1e8 else "General"
    return "0"


class _Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._names = {"history"}  # Excel keeps this name for itself
        self._formats: dict[str, Any] = {}

    def describe(self, document: model.Document) -> None:
        facts = {"title": document.title, "author": document.author, "company": document.authority}
        self._workbook.set_properties({key: cells.visible(text) for key, text in facts.items()})

    def add_summary(self, document: model.Document) -> None:
        sheet = self._sheet("Summary")
        for place, width in enumerate((36, 90, 36)):
            sheet.set_column(place, place, width)
        for number, (row, heading) in enumerate(_summary(document)):
            for place, cell in enumerate(row):
                self._put(sheet, number, place, cell, align="left", **(_HEADING if heading else {}))

    def add_table(self, table: model.Table) -> None:
        if len(table.rows) >= _MOST_ROWS:
            raise CannotDo(f"A sheet holds at most {_MOST_ROWS - 1} rows. Export them as CSV.")
        sheet = self._sheet(table.title)
        for place, title in enumerate(table.columns):
            self._put(sheet, 0, place, title, **_HEADING)
            values = [row[place] if place < len(row) else None for row in table.rows]
            for number, cell in enumerate(values, 1):
                self._put(sheet, number, place, cell)
            longest = max((len(cells.text(cell)) for cell in values), default=0)
            sheet.set_column(place, place, min(max(longest, min(len(title), 24), 8) + 4, _WIDEST))
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        if table.columns:
            sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)

    def _sheet(self, title: str) -> Any:
        stem = " ".join(re.sub(r"[\[\]:*?/\\]", " ", cells.visible(title)).split())
        count, ending = 1, ""
        while True:
            # Excel counts a name's length in UTF-16 units.
            cut = stem.encode("utf-16-le")[: 2 * (_LONGEST_NAME - len(ending))]
            name = (cut.decode("utf-16-le", "ignore").strip("' ") or "Table") + ending
            if name.casefold() not in self._names:
                break
            count += 1
            ending = f" ({count})"
        self._names.add(name.casefold())
        sheet = self._workbook.add_worksheet(name)
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _format(self, **style: Any) -> Any:
        if (key := repr(style)) not in self._formats:
            self._formats[key] = self._workbook.add_format({"valign": "top"} | style)
        return self._formats[key]

    def _put(self, sheet: Any, row: int, place: int, cell: Cell, **style: Any) -> None:
        value = cell.value if isinstance(cell, model.Ratio) else cell
        if value is None:
            sheet.write_blank(row, place, None, self._format(**style))
        elif isinstance(value, date) and value.year >= _FIRST_YEAR:
            shown = "yyyy-mm-dd"
            if isinstance(value, datetime):
                value, shown = cells.in_utc(value).replace(tzinfo=None), f'{shown} hh:mm "UTC"'
            sheet.write_datetime(row, place, value, self._format(num_format=shown, **style))
        elif _fits_a_number(value):
            look = self._format(num_format=_number_format(cell), **style)
            sheet.write_number(row, place, value, look)
        else:
            if isinstance(cell, model.Outcome):
                style |= {"font_color": cells.colour(cell), "bold": True}
            text = cells.visible(cells.text(cell))
            if len(text) > _LONGEST_TEXT:
                raise CannotDo(
                    f"Row {row + 1} of “{sheet.name}” has a text of more than {_LONGEST_TEXT} "
                    "characters, which a spreadsheet's cell cannot hold."
                )
            look = self._format(text_wrap=True, num_format="@" if len(text) < 256 else 0, **style)
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would copy such a string into the file as XML.
                sheet.write_rich_string(row, place, text[0], text[1], text[2:], look)
            else:
                sheet.write_string(row, place, text, look)


def _fits_a_number(value: object) -> bool:
    if isinstance(value, float):
        return isfinite(value)
    return isinstance(value, int) and not isinstance(value, bool) and abs(value) < 10**_MOST_DIGITS
