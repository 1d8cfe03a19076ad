"""What an import is told, and what it tells."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal
from uuid import UUID

Choice = tuple[str | None, str | None]  # a target, or None to ignore the column; its unit
Form = Literal["text", "list", "number", "whole", "date", "choice", "yes-no"]


@dataclass(frozen=True)
class Options:
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    date_order: str | None = None  # "dmy", "mdy" or "ymd"
    mapping: dict[int, Choice] = field(default_factory=dict)  # by column index
    type_id: UUID | None = None
    # These serve where a row does not say.
    test: str = "I"
    purpose: str | None = None
    fuel: str | None = None
    laboratory: str = ""


@dataclass(frozen=True)
class Target:
    key: str
    title: str
    form: Form = "text"
    names: str = ""  # a pattern for its other headers
    factors: Mapping[str, Decimal] = field(default_factory=dict)  # to the first unit
    choices: tuple[str, ...] = ()

    @property
    def units(self) -> tuple[str, ...]:
        return tuple(self.factors)

    @property
    def in_percent(self) -> bool:
        return "% vol" in self.factors


@dataclass(frozen=True)
class ColumnView:
    index: int
    header: str
    target: str | None
    unit: str | None
    samples: list[str]
    note: str


@dataclass(frozen=True)
class Problem:
    row: int
    column: str  # its header; empty if the whole row is meant
    text: str

    @property
    def place(self) -> str:
        return f"row {self.row}, column {self.column!r}" if self.column else f"row {self.row}"


@dataclass(frozen=True)
class Question:
    option: Literal["decimal", "date_order", "encoding", "sheet", "type_id", "purpose"]
    text: str
    answers: tuple[str, ...]  # values for that option; types come from inspection.type_choices


@dataclass
class Preview:
    sheets: list[str] = field(default_factory=list)  # none for a text file
    sheet: str | None = None
    header_row: int = 0
    columns: list[ColumnView] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)  # plain JSON
    skipped: int = 0
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def ask(self, question: Question) -> None:
        if all(asked.option != question.option for asked in self.questions):
            self.questions.append(question)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def fault(self, row: int, target: str, text: str) -> None:
        header = next((c.header for c in self.columns if c.target == target), "")
        self.problems.append(Problem(row, header, text))


@dataclass(frozen=True)
class Imported:
    added: int  # of types: created or changed
    repeated: int
    skipped: int
