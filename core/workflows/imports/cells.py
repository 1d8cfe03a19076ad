"""The mapped cells of each row as typed values."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar
from uuid import UUID

from core.exchange.tables import spelling
from core.exchange.tables.grid import (
    UNCALCULATED,
    Cell,
    Labelled,
    Percentage,
    Row,
    folded,
    is_blank,
    shown,
)
from core.store.base import natural_id
from core.workflows.imports import headers
from core.workflows.imports.model import ColumnView, Options, Preview, Problem, Question, Target

_T = TypeVar("_T")
_BELOW = re.compile(r"^(<=?|≤)\s*")
_YES_NO = dict.fromkeys(("yes", "y", "true", "1", "x", "pass", "passed", "ja", "oui", "si"), True)
_YES_NO |= dict.fromkeys(("no", "n", "false", "0", "fail", "failed", "nein", "non"), False)
_SYNONYMS = {
    **{str(n): numeral for n, numeral in enumerate(("i", "ii", "iii", "iv", "v", "vi"), 1)},
    "isc": "inservice",
    "cop": "production",
    "typeapproval": "approval",
    "inserviceconformity": "inservice",
    "conformityofproduction": "production",
    "gasoline": "petrol",
    **dict.fromkeys(("benzin", "essence", "gasolina", "benzina"), "petrol"),
    **dict.fromkeys(("gazole", "gasoleo", "gasolio"), "diesel"),
    **dict.fromkeys(("gpl", "glp", "autogas"), "lpg"),
    **dict.fromkeys(("cng", "gnv", "gnc", "erdgas"), "ng"),
    "positiveignition": "pi",
    "compressionignition": "ci",
}


@dataclass
class Entry:
    row: int
    values: dict[str, Any] = field(default_factory=dict)  # by target; blank cells are absent
    below_detection: list[str] = field(default_factory=list)


class Keys:
    """The same key for the same content, and another for each of a file's identical rows."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._seen: Counter[UUID] = Counter()

    def of(self, *content: object) -> UUID:
        key = natural_id(self._kind, *content)
        self._seen[key] += 1
        return natural_id(key, self._seen[key])


class _Unsettled(Exception):
    """The cell waits for the answer to a question."""


def choose(text: str, choices: Sequence[str]) -> str | None:
    def squeezed(word: str) -> str:
        return re.sub(r"[\W_]", "", folded(word)).removeprefix("type").lstrip("0")

    word = squeezed(text)
    fits = (word, _SYNONYMS.get(word))
    return next((choice for choice in choices if squeezed(choice) in fits), None)


def _bare(cell: Cell) -> Cell:
    return _BELOW.sub("", cell) if isinstance(cell, str) else cell


class Reader:
    def __init__(
        self,
        rows: list[Row],
        targets: Sequence[Target],
        options: Options,
        encodings: tuple[str, ...],
        view: Preview,
    ) -> None:
        self._rows, self._options, self._encodings, self._view = rows, options, encodings, view
        by_key = {target.key: target for target in targets}
        self._columns = [(c, by_key[c.target]) for c in view.columns if c.target]
        # Of the columns that are left out, only measurements and dates show the file's style.
        amounts = map(_bare, self._witnesses(("number", "whole"), "/ ?(km|mi)"))
        self._marks = spelling.shared(map(spelling.numbers, amounts), spelling.DECIMAL_MARKS)
        days = self._witnesses(("date",), r"\b(date|fecha)\b|datum")
        self._orders = spelling.shared(map(spelling.dates, days), spelling.DATE_ORDERS)

    def _witnesses(self, forms: tuple[str, ...], header: str) -> set[Cell]:
        indexes = {column.index for column, target in self._columns if target.form in forms}
        indexes |= {c.index for c in self._view.columns if re.search(header, folded(c.header))}
        return {row.cells[n] for row in self._rows for n in indexes}

    def entries(self) -> Iterator[Entry]:
        """Rows with a bad or unsettled cell are reported instead."""
        for number, cells in self._rows:
            entry, whole = Entry(number), True
            for column, target in self._columns:
                if is_blank(cell := cells[column.index]):
                    continue
                try:
                    entry.values[target.key] = self._value(cell, column, target, entry)
                except _Unsettled:
                    whole = False
                except ValueError as error:
                    whole = False
                    text = f"{shown(cell)[:40]!r} {error}."
                    self._view.problems.append(Problem(number, column.header, text))
            if whole:
                yield entry

    def _settle(
        self, readings: Mapping[str, _T], given: str | None, fitting: set[str], question: Question
    ) -> _T:
        if given and given not in readings:
            raise ValueError(f"does not fit the chosen {question.option.replace('_', ' ')} {given}")
        styles = {given} if given else fitting or set(readings)
        if len(values := {readings[style] for style in styles}) > 1:
            self._view.ask(question)
            raise _Unsettled
        return values.pop()

    def _value(self, cell: Cell, column: ColumnView, target: Target, entry: Entry) -> Any:
        text = shown(cell)
        place = f"Row {entry.row}, column {column.header!r}: {text[:40]!r}"
        if cell == UNCALCULATED:
            raise ValueError("is a formula without its result. Save the file from a spreadsheet")
        if target.form == "date":
            return self._date(cell, place)
        if target.form in ("number", "whole"):
            label = cell.label if isinstance(cell, Labelled) else ""
            if column.unit and (unit := headers.split(label)[1]) not in (None, column.unit):
                raise ValueError(f"is shown in {unit}, but its column is in {column.unit}")
            if target.form == "number" and (_bare(cell) != cell or _BELOW.match(label)):
                entry.below_detection.append(target.key)
                cell = _bare(cell)
            return self._amount(cell, column.unit, target, place)
        if target.form == "yes-no":
            if folded(cell) not in _YES_NO:
                raise ValueError("is neither yes nor no")
            return _YES_NO[folded(cell)]
        if target.form == "choice":
            if not (choice := choose(text, target.choices)):
                raise ValueError(f"is not one of {', '.join(target.choices)}")
            return choice
        if self._encodings and not text.isascii():
            asked = f"{place} depends on the file's encoding. Which is it?"
            self._view.ask(Question("encoding", asked, self._encodings))
        if target.form == "list":
            return [part.strip() for part in re.split("[,;|\n]", text) if part.strip()]
        return " ".join(text.split())

    def _date(self, cell: Cell, place: str) -> date:
        if not (readings := spelling.dates(cell)):
            raise ValueError("is not a date")
        days = " or ".join(dict.fromkeys(map(str, readings.values())))
        asked = f"{place} can be {days}. In which order are day, month and year?"
        question = Question("date_order", asked, tuple(readings))
        return self._settle(readings, self._options.date_order, self._orders, question)

    def _amount(self, cell: Cell, unit: str | None, target: Target, place: str) -> float:
        if isinstance(cell, Percentage) and target.in_percent:
            self._view.note("Cells formatted as percentages are read as shown: 0.3% is 0.3 % vol.")
            cell *= 100
        elif isinstance(cell, Percentage) and target.units:
            raise ValueError(f"is formatted as a percentage, but its column is in {unit}")
        if unit and isinstance(cell, str):
            cell = cell.removesuffix(unit)
        if not (readings := spelling.numbers(cell)):
            raise ValueError("is not a number")
        asked = f"{place} can have decimals or thousands. Which is the decimal mark?"
        question = Question("decimal", asked, spelling.DECIMAL_MARKS)
        marks = self._marks & set(readings)
        number = self._settle(readings, self._options.decimal, marks, question)
        if not number.is_finite() or not 0 <= number < Decimal("1e20"):
            raise ValueError("is negative" if number.is_signed() else "is too large")
        amount = abs(number) * target.factors.get(unit or "", 1)
        if target.form == "number":
            return float(f"{amount:.12g}")
        # 45.000 km in a file with decimal points is hardly 45 km.
        if number < max(readings.values()) or (not unit and number % 1):
            raise ValueError("is not a whole number. Write it without separators")
        return round(amount)
