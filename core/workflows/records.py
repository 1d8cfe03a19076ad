"""Ways with records that several workflows share."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, CompoundSelect, Select, exists
from sqlalchemy.orm import Session, aliased

from core.errors import InvalidInput
from core.store.base import Record

FEW = 300


@cache
def current(model: Any) -> ColumnElement[bool]:
    """The condition that no later record supersedes this one."""
    later = aliased(model)
    return ~exists().where(later.supersedes_id == model.id)


def few(session: Session, query: Select[Any] | CompoundSelect[Any]) -> list[Any] | None:
    """The query's values; None if they are many.

    Few rows are quickest fetched by key. With many, going through in order fills a page sooner.
    """
    found = list(session.scalars(query.limit(FEW + 1)))
    return found if len(found) <= FEW else None


def edit(record: Record, after: Mapping[str, Any], before: Mapping[str, Any] | None) -> None:
    """Set the fields that the user changed. `before` is what their form began with.

    A colleague's change to another field stays; one to the same field is never overwritten unseen.
    """
    for name, value in after.items():
        stored = getattr(record, name)
        if stored == value or (before is not None and before.get(name) == value):
            continue
        if before is not None and stored != before.get(name):
            changed = f"Someone else has changed this to {stored} meanwhile. Open it again."
            raise InvalidInput({name: changed})
        setattr(record, name, value)
