"""Importing tables: a preview that stores nothing, then all rows in one transaction."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Protocol, get_args

from sqlalchemy.orm import Session

from core.errors import CannotDo, InvalidInput
from core.exchange import tables
from core.exchange.tables import spelling, template
from core.exchange.tables.grid import folded
from core.rules.quantities import Purpose, Test
from core.store.base import Setting, natural_id
from core.workflows.emissions import Fuel
from core.workflows.imports import iupr, layout, other_rows, results, vehicle_types
from core.workflows.imports.cells import Entry, Reader
from core.workflows.imports.model import (
    ColumnView,
    Imported,
    Options,
    Preview,
    Problem,
    Question,
    Target,
)
from core.workflows.workspace import Workspace

__all__ = [
    "KINDS",
    "ColumnView",
    "Imported",
    "Options",
    "Preview",
    "Problem",
    "Question",
    "Target",
    "obstacles",
    "preview",
    "store",
    "targets",
    "write_template",
]


class _Kind(Protocol):
    TARGETS: list[Target]

    def check(
        self, workspace: Workspace | None, entries: Iterable[Entry], options: Options, view: Preview
    ) -> list[Any]: ...

    def add(
        self, workspace: Workspace, session: Session, batch: Sequence[Any], origin: str
    ) -> int: ...


_KINDS: dict[str, _Kind] = {"results": results, "types": vehicle_types, "iupr": iupr}
KINDS = tuple(_KINDS)
_BATCH = 500
_LISTED = 50
_ALLOWED = {
    "decimal": spelling.DECIMAL_MARKS,
    "date_order": spelling.DATE_ORDERS,
    "test": get_args(Test),
    "purpose": get_args(Purpose),
    "fuel": get_args(Fuel),
}


def targets(kind: str) -> list[Target]:
    if kind not in _KINDS:
        raise InvalidInput({"kind": f"Choose one of {', '.join(KINDS)}."})
    return list(_KINDS[kind].TARGETS)


def write_template(kind: str, path: Path) -> None:
    titles = {f"{t.title} ({t.units[0]})" if t.units else t.title: t.choices for t in targets(kind)}
    template.write(path, titles)


def _memory(kind: str, titles: list[str]) -> tuple[str, list[str]]:
    """The setting for this set of headers, and each column's name in it."""
    plain = [folded(title) for title in titles]
    names = [f"{title} {plain[:n].count(title)}" for n, title in enumerate(plain)]
    return f"import mapping {natural_id(kind, *sorted(filter(None, plain)))}", names


def _examine(
    workspace: Workspace | None,
    path: Path,
    kind: str,
    options: Options,
    checked: Callable[[float], None] = lambda fraction: None,
) -> tuple[Preview, list[Any]]:
    known, view = targets(kind), Preview()
    for name, allowed in _ALLOWED.items():
        if getattr(options, name) not in (None, *allowed):
            raise InvalidInput({name: f"Choose one of {', '.join(map(repr, allowed))}."})
    table = tables.read(path, options.encoding, lambda cells: layout.likeness(cells, known))
    titles, rows = layout.find(table, options.sheet, known, view)
    setting, names = _memory(kind, titles)
    saved = (workspace.setting(setting) if workspace else None) or {}
    mapping = {n: (saved[name][0], saved[name][1]) for n, name in enumerate(names) if name in saved}
    if mapping:
        view.note("The mapping that was remembered for these headers is applied.")
    layout.map_columns(titles, rows, known, mapping | options.mapping, view)
    rows = other_rows.without(rows, (mapping | options.mapping).keys(), view)

    def entries() -> Iterator[Entry]:
        for n, entry in enumerate(Reader(rows, known, options, table.encodings, view).entries(), 1):
            if n % _BATCH == 0:
                checked(n / len(rows))
            yield entry

    records = _KINDS[kind].check(workspace, entries(), options, view)
    if not (records or view.problems or view.questions):
        view.problems.append(Problem(view.header_row, "", layout.why_empty(rows, known)))
    view.problems.sort(key=lambda problem: problem.row)
    return view, records


def preview(workspace: Workspace | None, path: Path, kind: str, options: Options) -> Preview:
    return _examine(workspace, path, kind, options)[0]


def obstacles(problems: list[Problem], questions: list[Question]) -> dict[str, str]:
    """For an InvalidInput: each question under its option, and the first bad cells."""
    found = {}
    for question in questions:
        answers = f" Answers: {' '.join(map(repr, question.answers))}" if question.answers else ""
        option = question.option.removesuffix("_id").replace("_", "-")
        found[f"--{option}"] = question.text + answers
    for problem in problems[:_LISTED]:
        found[problem.place] = f"{found.get(problem.place, '')} {problem.text}".strip()
    if len(problems) > _LISTED:
        found[""] = f"There are {len(problems) - _LISTED} more."
    return found


def store(
    workspace: Workspace,
    path: Path,
    kind: str,
    options: Options,
    remember: bool = False,
    progress: Callable[[float, str], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Imported:
    def reached(fraction: float, text: str) -> None:
        if progress:
            progress(fraction, text)
        if cancelled and cancelled():
            raise CannotDo("The import was cancelled. Nothing was stored.")

    view, records = _examine(
        workspace, path, kind, options, lambda part: reached(part / 2, "Checking the rows")
    )
    if found := obstacles(view.problems, view.questions):
        raise InvalidInput(found)
    added = 0
    with workspace.write(f"Import {path.name}") as session:
        for start in range(0, len(records), _BATCH):
            batch = records[start : start + _BATCH]
            added += _KINDS[kind].add(workspace, session, batch, path.name)
            reached((1 + (start + len(batch)) / len(records)) / 2, "Storing the rows")
        if remember:
            setting, names = _memory(kind, [column.header for column in view.columns])
            record = session.get(Setting, setting) or Setting(key=setting, value={})
            # Only choices: a column that was merely empty today may hold results next time.
            chosen = (column for column in view.columns if column.index in options.mapping)
            record.value = record.value | {names[c.index]: [c.target, c.unit] for c in chosen}
            session.add(record)
    return Imported(added, len(records) - added, view.skipped)
