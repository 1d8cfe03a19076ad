"""What all records share. Keys are UUIDs and times are UTC, so that workspaces can merge."""

import uuid
from datetime import UTC, datetime
from typing import Any, ClassVar, TypeVar

from sqlalchemy import JSON, DateTime, Dialect, MetaData, Text, TypeDecorator, event
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

from core.errors import CannotDo

_NAMESPACE = uuid.UUID("8f0c6a52-7d0b-4c57-9b1e-5a3d2f6e4c83")


def now() -> datetime:
    return datetime.now(UTC)


def natural_id(*parts: object) -> uuid.UUID:
    """The same key on every laptop for the same thing, such as a VIN."""
    return uuid.uuid5(_NAMESPACE, "\n".join(map(str, parts)))


class UtcDateTime(TypeDecorator[datetime]):
    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        datetime: UtcDateTime,
        list[str]: JSON,
        list[dict[str, Any]]: JSON,
        dict[str, Any]: JSON,
    }


class Record(Base):
    """A record that may be edited."""

    __abstract__ = True
    id: Mapped[uuid.UUID] = mapped_column(primary_key=True, default=uuid.uuid4, sort_order=-3)


class Evidence(Record):
    """A record that is only ever added. A correction is a new one that supersedes it."""

    __abstract__ = True
    created_at: Mapped[datetime] = mapped_column(default=now, sort_order=-2)
    author: Mapped[str] = mapped_column(sort_order=-1)


class Setting(Base):
    """A property of the workspace itself."""

    __tablename__ = "settings"
    key: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[Any] = mapped_column(JSON)


RecordT = TypeVar("RecordT", bound=Record)


def add(session: Session, record: RecordT) -> RecordT:
    """Flushes at once, so that the key exists and rows go in after those that they refer to."""
    if isinstance(record, Evidence):
        record.author = session.info["author"]
    session.add(record)
    session.flush()
    return record


def get(session: Session, model: type[RecordT], key: uuid.UUID) -> RecordT:
    record = session.get(model, key)
    if record is None:
        raise CannotDo(f"This workspace has no record {key} among its {model.__tablename__}.")
    return record


@event.listens_for(Evidence, "before_update", propagate=True)
@event.listens_for(Record, "before_delete", propagate=True)
def _refuse(mapper: object, connection: object, record: Record) -> None:
    raise RuntimeError(f"{record.__tablename__} are kept as they are")
