"""Finding part of a value in a long column, which no index of the database helps with.

The column's distinct values are kept in memory as one text. Its table must only ever grow.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any
from weakref import WeakKeyDictionary

from sqlalchemy import func, select
from sqlalchemy.orm import InstrumentedAttribute, Session

from core.workflows import records
from core.workflows.workspace import Workspace

_GAP = "\x1f"
_kept: WeakKeyDictionary[Workspace, dict[str, tuple[int, str]]] = WeakKeyDictionary()


def _text(workspace: Workspace, session: Session, column: InstrumentedAttribute[Any]) -> str:
    kept = _kept.setdefault(workspace, {})
    rows = session.scalar(select(func.count()).select_from(column.class_)) or 0
    known_rows, text = kept.get(str(column), (None, ""))
    if known_rows != rows:
        values = select(column.label("value")).distinct().subquery()
        joined = session.scalar(select(func.aggregate_strings(values.c.value, _GAP)))
        text = f"{_GAP}{joined or ''}{_GAP}"
        kept[str(column)] = rows, text
    return text


def _holding(text: str, part: str) -> Iterator[str]:
    end = 0
    while (at := text.find(part, end)) >= 0 and (end := text.find(_GAP, at + 1)) >= 0:
        yield text[text.rfind(_GAP, 0, at + 1) + 1 : end]


def holding(
    workspace: Workspace, session: Session, column: InstrumentedAttribute[Any], part: str
) -> list[str] | None:
    """The values that hold `part` exactly; None if they are many."""
    found = list(islice(_holding(_text(workspace, session, column), part), records.FEW + 1))
    return found if len(found) <= records.FEW else None


def distinct(
    workspace: Workspace, session: Session, column: InstrumentedAttribute[Any]
) -> list[str]:
    return _text(workspace, session, column)[1:-1].split(_GAP)
