"""Rows as plain JSON, and their digests: the same on every database."""

import base64
import hashlib
import json
from collections.abc import Mapping
from datetime import UTC, date, datetime
from functools import cache
from typing import Any
from uuid import UUID

from sqlalchemy import Date, Float, LargeBinary, Table, Uuid

from core.store.base import UtcDateTime

Plain = dict[str, Any]

_CODECS: tuple[tuple[type, Any, Any], ...] = (
    (Uuid, str, UUID),
    (UtcDateTime, lambda moment: moment.astimezone(UTC).isoformat(), datetime.fromisoformat),
    (Date, date.isoformat, date.fromisoformat),
    (LargeBinary, lambda data: base64.b64encode(data).decode(), base64.b64decode),
    (Float, float, float),
)


@cache
def _codecs(table: Table) -> dict[str, tuple[Any, Any]]:
    return {
        column.name: next(
            ((out, back) for kind, out, back in _CODECS if isinstance(column.type, kind)),
            (None, None),
        )
        for column in table.columns
    }


def plain(table: Table, row: Mapping[Any, Any]) -> Plain:
    """NULL is left out, so that a column which a later format adds changes no digest."""
    return {
        name: out(value) if out else value
        for name, (out, _) in _codecs(table).items()
        if (value := row.get(name)) is not None
    }


def typed(table: Table, row: Plain) -> dict[str, Any]:
    return {
        name: back(row[name]) if back and name in row else row.get(name)
        for name, (_, back) in _codecs(table).items()
    }


def canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False)


def digest(value: Any) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()
