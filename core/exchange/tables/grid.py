"""Cells, rows and sheets, and how many of them are read."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, NoReturn, Self

from core.errors import InvalidInput

MAX_BYTES = 32 << 20
MAX_UNPACKED = 256 << 20
MAX_ROWS = 200_000
MAX_COLUMNS = 1000
MAX_CELLS = 10_000_000
HEADER_WITHIN = 50  # filled rows
UNCALCULATED = "=..."  # a formula that was saved without its result

Cell = str | float | date
Likeness = Callable[[Sequence[Cell]], int]  # how many of these cells are known headers

_BLANK = re.compile(
    r"[-–—−/.]*|n[./]? ?a\.?|#n/a|#nv|k\. ?a\.|null|nan|not (measured|applicable)"
    r"|nicht gemessen|entfällt|s[./]o\.?|sans objet|non mesuré|no (medido|aplica)"
)
_POWER = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")


class Percentage(float):
    """A cell that holds 0.003 and shows 0.3%."""


class Labelled(float):
    """A cell that holds 0.5 and shows <0.5 or 0.5 g/km."""

    label: str

    def __new__(cls, number: float, label: str) -> Self:
        cell = super().__new__(cls, number)
        cell.label = label
        return cell


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[Cell]


@dataclass(frozen=True)
class Table:
    sheets: dict[str, list[Row]]  # filled rows only; a text file has one sheet, named ""
    encodings: tuple[str, ...] = ()  # the candidates, if the file does not show its own
    hidden: dict[str, set[int]] = field(default_factory=dict)  # each sheet's hidden rows


def refuse(why: str) -> NoReturn:
    raise InvalidInput({"": why})


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        refuse(
            f"The table reaches row {rows:,} and column {columns:,}. The limits are {MAX_ROWS:,} "
            f"rows, {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells. Split it."
        )


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b-\u200f\u00ad]", "", text))
    return text.strip()


def shown(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def folded(cell: Cell) -> str:
    """For comparing: lower case, single spaces, no accents, and 10¹¹ as 10^11."""
    text = shown(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFKD", _POWER.sub(r"^\g<0>", text)).replace("−", "-")
        text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(text.casefold().split())


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and _BLANK.fullmatch(cell.lower()) is not None
