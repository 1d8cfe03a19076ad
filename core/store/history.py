"""The journal, and every version of the records that may be edited."""

from datetime import datetime
from typing import Any
from uuid import UUID

from sqlalchemy.orm import Mapped, mapped_column

from core.store.base import Base, Evidence


class Entry(Base):
    """One transaction. `body` is the signed JSON; the other columns index it or place it here."""

    __tablename__ = "journal"
    position: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    hash: Mapped[str] = mapped_column(unique=True)
    signer: Mapped[str] = mapped_column(index=True)
    body: Mapped[str]
    signature: Mapped[str]
    imported: Mapped[bool]
    digest: Mapped[str]  # of this entry and all before it in this workspace


class Revision(Evidence):
    __tablename__ = "revisions"
    table_name: Mapped[str]
    record_id: Mapped[UUID] = mapped_column(index=True)
    parents: Mapped[list[str]]
    content: Mapped[dict[str, Any]]


def heads(revisions: list[Revision]) -> list[Revision]:
    """One record's revisions that no other follows. The first is in force, on every laptop."""

    def age(revision: Revision) -> tuple[datetime, UUID]:
        return revision.created_at, revision.id

    followed = {parent for revision in revisions for parent in revision.parents}
    return sorted((r for r in revisions if str(r.id) not in followed), key=age, reverse=True)
