"""A header of several rows as one title for each column."""

import re
from collections.abc import Sequence
from datetime import date

from core.exchange.tables import spelling
from core.exchange.tables.grid import Cell, Row, folded, is_blank, shown
from core.workflows.imports import headers
from core.workflows.imports.model import Preview, Target

_MOST_BELOW = 3
_STAGE = re.compile(r"euro? ?([1-7]|i?vi?\b)")
_OTHER_DATE = re.compile(
    r"regist|zulassung|matricul|produ|manufact|fabrica|build|bau|report|bericht|approval|calibr"
)


def _has_values(row: Row) -> bool:
    return any(isinstance(c, date) or spelling.is_amount(c) or headers.is_vin(c) for c in row.cells)


def _continues(row: Row, header: Row, targets: Sequence[Target]) -> bool:
    if _has_values(row):
        return False
    # Words below a merged heading, such as "Cold" and "Hot", leave the first column blank.
    below_gap = any(cell and not top for cell, top in zip(row.cells, header.cells, strict=False))
    amounts = [target for target in targets if target.form in ("number", "whole")]
    return (below_gap and header.cells[0] != "" == row.cells[0]) or any(
        headers.is_unit(cell) or headers.is_role(cell) or headers.guess(cell, amounts).target
        for cell in row.cells
        if cell
    )


def _groups(above: Row, header: Row) -> bool:
    """A title stands alone at the left, and "Laboratory: North" is no heading either."""
    filled = [n for n, cell in enumerate(above.cells) if cell != ""]
    start = next(n for n, cell in enumerate(header.cells) if cell != "")
    return (
        above.number + 1 == header.number
        and not _has_values(above)
        and not shown(above.cells[filled[0]]).endswith(":")
        and (len(filled) > 1 or filled[0] > start)
    )


def extent(rows: list[Row], at: int, targets: Sequence[Target]) -> tuple[int, int]:
    """Where the header round the row at this position starts, and where the data does."""
    end = at + 1
    while end < len(rows) and end - at <= _MOST_BELOW and _continues(rows[end], rows[at], targets):
        end += 1
    return at - (at > 0 and _groups(rows[at - 1], rows[at])), end


def _stacks(rows: list[Row], targets: Sequence[Target]) -> list[list[str]]:
    """Each column's texts from the top. A heading reaches over the blank cells to its right."""
    width = max(len(row.cells) for row in rows)
    singles = [target for target in targets if target.form not in ("number", "whole")]
    lines = [[_text(cell) for cell in row.cells] + [""] * (width - len(row.cells)) for row in rows]
    stacks: list[list[str]] = [[] for _ in range(width)]
    for depth, line in enumerate(lines):
        reaching = ""
        for n, text in enumerate(line):
            if not {lower[n] for lower in lines[depth + 1 :]} - {"", text}:
                reaching = ""
            elif text:
                own = headers.is_unit(text) or headers.guess(text, singles).target
                reaching = "" if own else text
            elif any(upper[n] for upper in lines[:depth]):
                reaching = ""
            part = text or reaching
            said = headers.split(" ".join(stacks[n]))[1]
            again = said and headers.is_unit(part) and headers.split(part)[1] == said
            if part and not again and part not in stacks[n] and not (stacks[n] and is_blank(part)):
                stacks[n].append(part)
    return stacks


def _text(cell: Cell) -> str:
    return " ".join(shown(cell).split())


def _title(parts: list[str], targets: Sequence[Target], view: Preview) -> str:
    """A heading such as "Vehicle data" is dropped. One such as "Limits" or "RDE" never is."""
    whole = " ".join(parts)
    doubtful = None
    forms = {target.key: target.form for target in targets}
    for start in range(len(parts)):
        group, title = " ".join(parts[:start]), " ".join(parts[start:])
        found = headers.guess(title, targets)
        if found.note and (unit := headers.split(group)[1]) and not headers.split(title)[1]:
            title = f"{title} ({unit})"
            found = headers.guess(title, targets)
        if not found.target:
            continue
        form = forms[found.target]
        if form == "date" and _OTHER_DATE.search(folded(group)):
            break
        if form == "number" and headers.excludes(group):
            break
        if form == "number" and _STAGE.match(folded(group)):
            break  # the vehicles' stage, or its limits
        if found.note:
            doubtful = doubtful or title
            continue
        if form == "number" and group:
            view.note(f"Columns below the heading {group!r} are read as measured values.")
        return title
    return doubtful or whole


def titles(rows: list[Row], targets: Sequence[Target], view: Preview) -> list[str]:
    return [_title(parts, targets, view) for parts in _stacks(rows, targets)]
