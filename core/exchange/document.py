"""A report before it has a format. All its text is plain text."""

from dataclasses import dataclass, field
from datetime import date, datetime

from core.rules.finding import Finding


@dataclass(frozen=True)
class Ratio:
    """Printed cut to three decimals, so that it never looks equal to a limit that it is below."""

    value: float


@dataclass(frozen=True)
class Outcome:
    """Printed as a word with its colour."""

    name: str


Cell = str | int | float | date | datetime | Ratio | Outcome | None


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Facts:
    rows: list[tuple[str, Cell]]


@dataclass(frozen=True)
class Verdict:
    """The outcome, the reasons with their clauses, and the unconfirmed values."""

    title: str
    finding: Finding


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[str]
    rows: list[list[Cell]]
    only_in: str | None = None  # "pdf" or "xlsx", where each needs a form of its own


@dataclass(frozen=True)
class DotChart:
    """A column of dots for each title, with marks across it, such as minimum and test value."""

    axis: str
    dots: dict[str, list[tuple[float, bool]]]  # each value, and whether it is filled
    marks: dict[str, dict[str, float | None]]  # by the mark's name, then the column's title
    top: float  # higher dots are drawn as off the scale


@dataclass(frozen=True)
class LineChart:
    x_axis: str
    y_axis: str
    lines: dict[str, list[tuple[float, float]]]  # the first is the data, drawn with dots


@dataclass(frozen=True)
class Picture:
    svg: str
    description: str
    width_mm: float = 70


@dataclass(frozen=True)
class Signature:
    name: str
    authority: str


Block = Heading | Paragraph | Facts | Verdict | Table | DotChart | LineChart | Picture | Signature


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    author: str
    authority: str
    footer: str  # on every page
    blocks: list[Block] = field(default_factory=list)
