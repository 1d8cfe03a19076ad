"""Where a table's header and rows are, and what each column holds."""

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
    is_blank,
    refuse,
    shown,
)
from core.rules.quantities import POLLUTANTS
from core.workflows.imports import headers, heading, other_rows
from core.workflows.imports.model import Choice, ColumnView, Preview, Problem, Question, Target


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
    """The headers, joined with their headings and units, and the rows after them."""
    found = {name: _header(rows, targets) for name, rows in table.sheets.items() if rows}
    if not found:
        refuse("The file is empty.")
    view.sheets = [name for name in found if name]
    if sheet and sheet not in found:
        listed = ", ".join(view.sheets) or "none"
        raise InvalidInput({"sheet": f"No filled sheet is named {sheet!r}. There are: {listed}."})
    likely = [
        name
        for name, (known, at) in found.items()
        if known and any(spelling.numbers(c) for row in table.sheets[name][at:] for c in row.cells)
    ]
    if all(map(headers.excludes, likely)):
        likely = list(found)
    if not sheet and len(likely) > 1:
        view.ask(Question("sheet", "Several sheets hold a table. Which is meant?", tuple(likely)))
    name = sheet or max(likely, key=lambda name: found[name][0])
    rows, at = table.sheets[name], found[name][1]
    view.sheet, view.header_row = name or None, rows[at].number
    start, end = heading.extent(rows, at, targets)
    titles = heading.titles(rows[start:end], targets, view)
    repeats = [row.cells for row in rows[start:end]]  # as on each page of a printout
    rows_above, below = rows[:start], [row for row in rows[end:] if row.cells not in repeats]
    rows = other_rows.outside_limits(rows_above, below, view)
    if any(headers.is_vin(cell) for row in rows_above for cell in row.cells):
        view.note("A VIN above the header is not read. Give it a column if the rows belong to it.")
    if hidden := [str(row.number) for row in rows if row.number in table.hidden.get(name, ())]:
        listed = ", ".join(hidden[:20]) + (", ..." if len(hidden) > 20 else "")
        view.note(f"Hidden rows are read too: {listed}. Delete those that do not count.")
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


def why_empty(rows: list[Row], targets: Sequence[Target]) -> str:
    pollutants = [target for target in targets if target.key in POLLUTANTS]
    if likeness([cell for row in rows[:HEADER_WITHIN] for cell in row.cells], pollutants):
        return "The pollutants stand in rows. Give each a column, with one row for each test."
    return "No row below this header has anything to import. Map the columns (--map)."


def _chosen(choice: Choice, header: str, targets: Sequence[Target]) -> headers.Guess:
    key, given = choice
    if key is None:
        return headers.Guess()
    target = next((target for target in targets if target.key.lower() == key.lower()), None)
    if target is None:
        known = ", ".join(target.key for target in targets)
        raise InvalidInput({"mapping": f"{key!r} is not one of: {known}."})
    if not target.units:
        return headers.Guess(target.key)
    unit = headers.own_unit(given or header)
    if unit not in target.units:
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
    if "vin" in {t.key for t in targets} - taken - {column.target for column in columns}:
        for n, column in enumerate(columns):
            if n not in mapping and column.samples and all(map(headers.is_vin, column.samples)):
                columns[n] = replace(column, note="Map it if it holds VINs.")
    # Results stand among many other columns; a table of types or counters has few.
    unknown = [
        c.header for c in columns if c.samples and not (c.target or c.note or c.index in mapping)
    ]
    if unknown and not any(target.key in POLLUTANTS for target in targets):
        view.note(f"Columns that are not known, and not imported: {', '.join(map(repr, unknown))}.")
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
