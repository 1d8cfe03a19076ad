"""The files in which an authority confirms or overrides the rulebook's values."""

from sqlalchemy.orm import Mapped, mapped_column

from core.store.base import Evidence


class RulebookFile(Evidence):
    __tablename__ = "rulebook_files"
    number: Mapped[int] = mapped_column(index=True)  # the order of loading; a clock may be wrong
    name: Mapped[str]
    text: Mapped[str]  # empty: back to the shipped rulebook
