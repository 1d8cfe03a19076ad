"""Where a table's header and rows are, and what each column holds."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from core.errors import InvalidInput
from core.exchange.tables import spelling
from core.exchange.tables.grid import (
    HEADER_WITHIN,
    Cell,
    Row,
    Table,
    folded,
    is_blank,
    refuse,
    shown,
)
from core.rules.quantities import POLLUTANTS
from core.workflows.imports import headers
from core.workflows.imports.model import Choice, ColumnView, Preview, Problem, Question, Target

_SUMMARY = re.compile(
    r"((grand|sub|overall|arithmetic) ?)?(totals?|sum|summe|gesamt|mean|average|avg|median|moyenne"
    r"|media|mittelwert|durchschnitt|min(imum)?|max(imum)?|st(andar)?d?\.? ?dev(iation)?|sd|count"
    r"|((euro ?\w+|emission|type i) )?limits?|grenzwerte?)( values?| of .*| ?\(.*\))?[ .:]*"
)


def likeness(cells: Sequence[Cell], targets: Sequence[Target]) -> int:
    return len({headers.guess(cell, targets).target for cell in set(cells)} - {None})


def _header(rows: list[Row], targets: Sequence[Target]) -> tuple[int, int]:
    """How many headers are known in the likeliest row, and its position."""
    merits = [
        (likeness(row.cells, targets), sum(bool(c) and not spelling.numbers(c) for c in row.cells))
        for row in rows[:HEADER_WITHIN]
    ]
    # A line such as "Laboratory: North" above unknown headers is a title, not the header.
    best = max(merits, key=lambda merit: (merit[0] if merit[0] > 1 else 0, merit[1], merit[0]))
    return best[0], merits.index(best)


def find(
    table: Table, sheet: str | None, targets: Sequence[Target], view: Preview
) -> tuple[list[str], list[Row]]:
    """The headers, joined with a row of units below them, and the rows after that."""
    found = {name: _header(rows, targets) for name, rows in table.sheets.items() if rows}
    if not found:
        refuse("The file is empty.")
    view.sheets = [name for name in found if name]
    if sheet and sheet not in found:
        listed = ", ".join(view.sheets) or "none"
        raise InvalidInput({"sheet": f"No filled sheet is named {sheet!r}. There are: {listed}."})
    likely = [name for name, (known, _) in found.items() if known] or list(found)
    if not sheet and len(likely) > 1:
        view.ask(Question("sheet", "Several sheets hold a table. Which is meant?", tuple(likely)))
    name = sheet or max(likely, key=lambda name: found[name][0])
    top, *rows = table.sheets[name][found[name][1] :]
    view.sheet, view.header_row = name or None, top.number
    titles = [" ".join(shown(cell).split()) for cell in top.cells]
    below = rows[0].cells if rows else []
    repeats = [top.cells]  # as on each page of a printout
    if any(map(headers.is_unit, below)) and not any(map(spelling.numbers, below)):
        repeats.append(below)
        for n, cell in enumerate(below[: len(titles)]):
            titles[n] = f"{titles[n]} {'' if is_blank(cell) else shown(cell)}".strip()

    rows = [row for row in rows if row.cells not in repeats]
    return titles, rows if name else _aligned(titles, rows, view)


def _aligned(titles: list[str], rows: list[Row], view: Preview) -> list[Row]:
    """In text, a cell too many or too few puts values under the wrong header."""
    named = max((n for n, title in enumerate(titles, 1) if title), default=0)
    widths = {len(row.cells) for row in rows if len(row.cells) > 1}
    width = min(widths) if len(widths) == 1 and min(widths) >= named else len(titles)
    kept = []
    for number, cells in rows:
        if len(cells) == 1 < named and not spelling.numbers(cells[0]):
            view.skipped += 1  # a footnote
        elif len(cells) not in (width, named) or any(cells[named:]):
            text = (
                f"The row has {len(cells)} cells, the header {named}. "
                "Is a cell missing, or a separator inside a value without quotation marks?"
            )
            view.problems.append(Problem(number, "", text))
        else:
            kept.append(Row(number, cells + [""] * (len(titles) - len(cells))))
    return kept


def _chosen(choice: Choice, header: str, targets: Sequence[Target]) -> headers.Guess:
    key, given = choice
    if key is None:
        return headers.Guess()
    target = next((target for target in targets if target.key.lower() == key.lower()), None)
    if target is None:
        known = ", ".join(target.key for target in targets)
        raise InvalidInput({"mapping": f"{key!r} is not one of: {known}."})
    unit = headers.split(given or header)[1] if target.units else None
    if target.units and unit not in target.units:
        return headers.Guess(target.key, None, f"Choose its unit: {', '.join(target.units[:4])}.")
    return headers.Guess(target.key, unit)


def map_columns(
    titles: list[str],
    rows: list[Row],
    targets: Sequence[Target],
    mapping: Mapping[int, Choice],
    view: Preview,
) -> None:
    taken = {key for key, _ in mapping.values()}
    columns = []
    for n, title in enumerate(titles):
        filled = (shown(row.cells[n]) for row in rows if not is_blank(row.cells[n]))
        found = (
            _chosen(mapping[n], title, targets) if n in mapping else headers.guess(title, targets)
        )
        if n not in mapping and found.target and found.target in taken:
            found = headers.Guess(note="Another column was chosen in its place.")
        samples = list(islice(filled, 3))
        columns.append(ColumnView(n, title, found.target, found.unit, samples, found.note))
    rivals = Counter(column.target for column in columns if column.samples)
    for column in columns:
        key = column.target
        if key and rivals[key] > bool(column.samples):
            same = " and ".join(repr(c.header) for c in columns if c.target == key)
            column = replace(column, note=f"{same} give the same thing. Choose one.")
        if column.note and column.samples:
            if key in (*POLLUTANTS, "vin") or (key and column.index in mapping):
                text = f"{column.note} Map the column or ignore it (--map)."
                view.problems.append(Problem(view.header_row, column.header, text))
            else:
                view.note(f"{column.header!r} is not imported. {column.note}")
        view.columns.append(replace(column, target=None, unit=None) if column.note else column)


def without_summaries(rows: list[Row], view: Preview) -> list[Row]:
    """Totals, means and limits are no vehicles. With a VIN, or above the foot, "Max" is a name."""
    vin = next((column.index for column in view.columns if column.target == "vin"), None)
    kept: list[Row] = []
    left_out = []
    for row in reversed(rows):
        at = next(n for n, cell in enumerate(row.cells) if cell != "")
        alone = all(is_blank(cell) or spelling.numbers(cell) for cell in row.cells[at + 1 :])
        nameless = (alone or not kept) if vin is None else (at == vin or is_blank(row.cells[vin]))
        if nameless and _SUMMARY.fullmatch(folded(row.cells[at])):
            left_out.append(f"{row.number} ({row.cells[at]})")
        else:
            kept.append(row)
    if left_out:
        view.skipped += len(left_out)
        view.note(f"Rows skipped as summaries: {', '.join(left_out[::-1][:20])}.")
    return kept[::-1]
