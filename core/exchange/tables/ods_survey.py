"""Errors, formats, hidden rows and superscripts of an ODS workbook."""

import re
from html import unescape
from itertools import product

from core.exchange.tables.grid import UNCALCULATED, check_size
from core.exchange.tables.survey import PERCENT, Survey, telling

_PART = re.compile(
    rb"<table:(table|table-row|table-cell|covered-table-cell)([ /][^<>]*)?>(?:<text:p>([^<]*))?"
)
_RAISING = re.compile(
    rb'<style:style [^<>]*style:name="([^"]*)"[^<>]*>\s*'
    rb'<style:text-properties [^<>]*text-position="(?:super|[1-9])'
)
_PARAGRAPH = re.compile(rb"<text:p>((?:[^<]|<(?!/?text:p>))*+)</text:p>")
_SPAN = re.compile(rb'<text:span text:style-name="([^"]*)">')
_ONLY_NUMBER = re.compile(rb"[\d.,E+ -]*")


def _plain(xml: bytes) -> str:
    return unescape(re.sub(rb"<[^<>]*>", b"", xml.replace(b"<text:s/>", b" ")).decode())


def _raised(xml: bytes) -> dict[str, str]:
    styles = set(_RAISING.findall(xml))
    return {
        _plain(text): _plain(_SPAN.sub(lambda span: b"^" * (span[1] in styles), text))
        for text in (_PARAGRAPH.findall(xml) if styles else ())
        if b"<text:span" in text
    }


def _count(name: bytes, tag: bytes) -> int:
    found = re.search(name + rb'="(\d+)"', tag) if name in tag else None
    return int(found[1]) if found else 1


def _cell(found: Survey, tag: bytes, text: bytes, rows: range, columns: range) -> None:
    if b'value-type="error"' in tag:
        found.texts |= dict.fromkeys(product(rows, columns), _plain(text) or "#VALUE!")
    elif b"formula=" in tag and b"value=" not in tag and b'"string"' not in tag:
        found.texts |= dict.fromkeys(product(rows, columns), UNCALCULATED)
    elif b'value-type="percentage"' in tag:
        found.labels.append((rows, columns, PERCENT))
    elif b'value-type="float"' in tag and not _ONLY_NUMBER.fullmatch(text):
        label = telling(re.sub(r"\d[\d.,]*(E[-+]\d+)?", "", _plain(text), count=1))
        if label:
            found.labels.append((rows, columns, label))


def read(xml: bytes) -> dict[str, Survey]:
    """A few bytes can repeat a row or a cell a million times."""
    sheets, found, rows, raised = {}, Survey(), range(0), _raised(xml)
    row = column = width = 0
    for part in _PART.finditer(xml):
        tag = part[2] or b""
        times = _count(b"-repeated", tag)
        if part[1] == b"table":
            row = width = 0
            name = re.search(rb'table:name="([^"]*)"', tag)
            found = sheets[unescape(name[1].decode()) if name else ""] = Survey(raised=raised)
        elif part[1] == b"table-row":
            rows = range(row + 1, row + times + 1)
            row, column = row + times, 0
            if b'visibility="collapse"' in tag or b'visibility="filter"' in tag:
                found.hidden.append(rows)
        else:
            column += times
            if b"value-type=" in tag:
                width = max(width, column)
                check_size(row, width)
                _cell(found, tag, part[3] or b"", rows, range(column - times + 1, column + 1))
                if (spanned := _count(b"rows-spanned", tag)) > 1:
                    found.merged.append((range(row, row + spanned), column))
    return sheets
