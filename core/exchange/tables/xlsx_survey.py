"""Errors, formats, hidden rows and superscripts of an XLSX workbook."""

import re
from xml.etree import ElementTree
from zipfile import ZipFile

from core.exchange.tables.grid import UNCALCULATED, check_size
from core.exchange.tables.survey import BUILT_IN_FORMATS, Survey, label_of

_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!/)>(<(?:\w+:)?f\b)?')
_END = re.compile(rb"</(?:\w+:)?c>")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_STYLE = re.compile(rb' s="(\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row(?=[^<>]* hidden="(?:1|true)")[^<>]* r="(\d+)"')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')


def _column(letters: bytes) -> int:
    column = 0
    for letter in letters:
        column = column * 26 + letter - 64
    return column


def _labels(archive: ZipFile) -> dict[int, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = dict(BUILT_IN_FORMATS)
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[int(own.get("numFmtId", 0))] = own.get("formatCode", "")
    used = (int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {n: label for n, code in enumerate(used) if (label := label_of(codes.get(code, "")))}


def _raised(xml: bytes) -> dict[str, str]:
    found = {}
    if b"superscript" in xml:
        for text in ElementTree.fromstring(xml).iterfind(".//{*}r/.."):
            plain = marked = ""
            for run in text.iterfind("{*}r"):
                raised = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
                plain += run.findtext("{*}t", "")
                marked += "^" * raised + run.findtext("{*}t", "")
            found[plain] = marked
    return found


def _sheet(xml: bytes, labels: dict[int, str], raised: dict[str, str], stale: bool) -> Survey:
    """calamine allocates the rectangle round all cells, and gives #DIV/0! as an empty cell."""
    found, height, width = Survey(), 0, 0
    for cell in _CELL.finditer(xml):
        row, column = int(cell[2]), _column(cell[1])
        if row > height or column > width:
            height, width = max(height, row), max(width, column)
            check_size(height, width)
        error = b' t="e"' in cell[0]
        if (error or cell[3]) and (end := _END.search(xml, cell.end())):
            value = _VALUE.search(xml, cell.end(), end.start())
            if error and value:
                found.texts[row, column] = value[1].decode()
            elif (stale and value[1] == b"0") if value else b' t="str"' not in cell[0]:
                found.texts[row, column] = UNCALCULATED
        if labels:
            style = _STYLE.search(cell[0])
            found.label(row, column, labels.get(int(style[1]) if style else 0))
    found.hidden = [range(int(row), int(row) + 1) for row in _HIDDEN.findall(xml)]
    found.merged = [(range(int(a), int(b) + 1), _column(at)) for at, a, b in _MERGED.findall(xml)]
    found.raised = raised | _raised(xml)
    return found


def read(archive: ZipFile) -> dict[str, Survey]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): link.attrib["Target"].split("xl/")[-1] for link in links}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    # A program that cannot calculate writes 0 for each formula, and asks for this.
    stale = book.find("{*}calcPr[@fullCalcOnLoad='1']") is not None
    labels, strings = _labels(archive), "xl/sharedStrings.xml"
    raised = _raised(archive.read(strings)) if strings in archive.namelist() else {}
    return {
        sheet.attrib["name"]: _sheet(archive.read(f"xl/{parts[value]}"), labels, raised, stale)
        for sheet in book.iterfind(".//{*}sheet")
        for name, value in sheet.items()
        if name.endswith("}id") and value
    }
