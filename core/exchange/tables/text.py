"""Delimited text: its encoding and its separator."""

import codecs
import csv
import io
import re
from contextlib import suppress
from itertools import islice

from core.exchange.tables.grid import (
    HEADER_WITHIN,
    Cell,
    Likeness,
    Row,
    Table,
    check_size,
    refuse,
    tidy,
)

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp850", "mac_roman")
_SAMPLE = 1 << 16
_NO_TABLE = "This is not a table in CSV, TSV, XLSX, XLS or ODS format."


def _decode(content: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), encoding)
    start = content[:200]
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), ()
    except (LookupError, ValueError) as error:
        if encoding and isinstance(error, UnicodeDecodeError):
            refuse(f"The file is not in the encoding {encoding}: see byte {error.start + 1}.")
        if encoding:
            refuse(f"There is no encoding {encoding!r}. Try utf-8 or cp1252.")
    from charset_normalizer import from_bytes

    # Digits are the same in every code page, so the choice can wait until a name needs it.
    likely = [match.encoding for match in from_bytes(content[:_SAMPLE])][:3]
    return content.decode("cp1252", "replace"), tuple(dict.fromkeys([*_CODE_PAGES, *likely]))


def _separator(sample: str, likeness: Likeness) -> str:
    def merit(separator: str) -> tuple[int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            lines = io.StringIO(sample, newline="")
            reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            rows.extend(islice(filter(any, reader), HEADER_WITHIN))
        return max(map(likeness, rows), default=0), sum(len(row) > 1 for row in rows)

    return max("\t;,|", key=merit)


def read(content: bytes, encoding: str | None, likeness: Likeness) -> Table:
    text, encodings = _decode(content, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text or text.lstrip().startswith(("%PDF", "<?xml", "<html", "<!DOCTYPE")):
        refuse(_NO_TABLE)
    check_size(max(text.count("\n"), text.count("\r")), 1)
    if declared := re.match(r'"?sep=([^"\r\n])"?[^\r\n]*', text, re.IGNORECASE):
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text[:_SAMPLE], likeness)
    # Strict, since an unclosed quote would swallow the rows after it. Padding is no fault.
    text = re.sub(rf'" +(?={re.escape(separator)}|\r|$)', '"', text, flags=re.MULTILINE)
    lines = io.StringIO(text, newline="")
    rows, number, width = [], 0, 0
    try:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        for number, given in enumerate(reader, 1):
            width = max(width, len(given))
            check_size(number, width)
            cells: list[Cell] = [tidy(cell) for cell in given]
            if any(cells):
                rows.append(Row(number, cells))
    except csv.Error as error:
        refuse(f"Row {number + 1} cannot be read ({error}). Check its quotation marks.")
    return Table({"": rows}, encodings)
