"""A document as PDF/A-2b. The template gets it as JSON, so no text is ever read as markup."""

import json
import unicodedata
from collections.abc import Collection
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import Any

import resources
from core import files
from core.errors import CannotDo
from core.exchange import cells, charts
from core.exchange import document as model

_FOLDER = resources.ROOT / "reports"


def write(document: model.Document, path: Path) -> None:
    import typst

    blocks = [b for b in document.blocks if not isinstance(b, model.Table) or b.only_in != "xlsx"]
    data = vars(document) | {"blocks": [{"kind": type(b).__name__} | _block(b) for b in blocks]}
    letters = set(json.dumps(_printable(data, ()), ensure_ascii=False))
    folders = [str(_FOLDER / "fonts")]
    fonts = typst.Fonts(include_system_fonts=False, font_paths=folders)
    if missing := _missing(sorted(letter for letter in letters if not letter.isascii()), fonts):
        fonts = typst.Fonts(font_paths=folders)
        missing = _missing(missing, fonts)
    template = (_FOLDER / "report.typ").read_bytes()
    try:
        content = _compile(template, _printable(data, set(missing)), fonts)
    except typst.TypstError as error:
        raise CannotDo(f"Cannot lay out {path}: {error.message}.") from error
    files.write(path, content)


def _compile(template: bytes, data: object, fonts: Any) -> bytes:
    import typst

    inputs = {"data": json.dumps(data)}
    compiler = typst.Compiler(template, root=_FOLDER, font_paths=fonts, sys_inputs=inputs)
    content = compiler.compile(format="pdf", pdf_standards="a-2b")
    assert isinstance(content, bytes)
    return content


def _missing(letters: list[str], fonts: Any) -> list[str]:
    """Those that PDF/A refuses with these fonts, found by halving."""
    import typst

    try:
        _compile(b"#json(bytes(sys.inputs.data))", " ".join(letters), fonts)
    except typst.TypstError:
        if half := len(letters) // 2:
            return _missing(letters[:half], fonts) + _missing(letters[half:], fonts)
        return letters
    return []


def _printable(data: Any, missing: Collection[str]) -> Any:
    if isinstance(data, dict):
        return {key: _printable(value, missing) for key, value in data.items()}
    if isinstance(data, list):
        return [_printable(value, missing) for value in data]
    if isinstance(data, str):
        return cells.visible(unicodedata.normalize("NFC", data).replace("\t", " "), missing)
    return data


def _cell(cell: model.Cell) -> dict[str, Any]:
    ink = cells.colour(cell) if isinstance(cell, model.Outcome) else None
    return {"text": "–" if cell is None else cells.text(cell), "ink": ink}


def _block(block: model.Block) -> dict[str, Any]:
    match block:
        case model.Facts(rows):
            return {"rows": [[name, _cell(value)] for name, value in rows]}
        case model.Verdict(title, finding):
            by_clause = groupby(finding.reasons, lambda reason: reason.clause)
            return {
                "title": title,
                "outcome": _cell(model.Outcome(finding.outcome)),
                "reasons": [[[r.text for r in same], clause] for clause, same in by_clause],
                "unconfirmed": cells.unconfirmed(finding),
            }
        case model.Table(title, columns, rows):
            return {"title": title, "columns": [_column(c, n, rows) for n, c in enumerate(columns)]}
        case model.DotChart():
            return {"svg": charts.dots(block), "description": block.axis, "width_mm": 170}
        case model.LineChart():
            return {"svg": charts.lines(block), "description": block.y_axis, "width_mm": 170}
    return asdict(block)


def _column(title: str, place: int, rows: list[list[model.Cell]]) -> dict[str, Any]:
    values = [row[place] if place < len(row) else None for row in rows]
    return {
        "title": title,
        "numeric": any(map(cells.is_number, values)),
        "cells": [_cell(value) for value in values],
    }
