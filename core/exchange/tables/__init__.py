"""Tables as people save them: CSV, TSV, XLSX, XLS and ODS, told apart by their content."""

from pathlib import Path

from core import files
from core.exchange.tables import text, workbook
from core.exchange.tables.grid import MAX_BYTES, Likeness, Table, refuse


def read(path: Path, encoding: str | None, likeness: Likeness) -> Table:
    content = files.read(path, MAX_BYTES)
    if len(content) > MAX_BYTES:
        refuse(f"The file is larger than {MAX_BYTES >> 20} MB. Split it.")
    if content.startswith((workbook.ZIP, workbook.OLE)):
        return workbook.read(content)
    return text.read(content, encoding, likeness)
