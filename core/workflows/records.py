"""Ways with records that several workflows share."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import ColumnElement, exists
from sqlalchemy.orm import aliased

from core.errors import InvalidInput
from core.store.base import Record


def current(model: Any) -> ColumnElement[bool]:
    """The condition that no later record supersedes this one."""
    later = aliased(model)
    return ~exists().where(later.supersedes_id == model.id)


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
