"""Numbers and dates as people spell them. A cell gives every reading that it allows."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from core.exchange.tables.grid import Cell, folded

DECIMAL_MARKS = (".", ",")
DATE_ORDERS = ("dmy", "mdy", "ymd")

_NUMBERS = {
    mark: re.compile(
        rf"([-+]?)(\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}](\d*))?"
        r"(?:(?: ?e| ?[x×*·⋅∙] ?10 ?(?:\^|\*\*) ?)([-+]?\d{1,3}))?"
    )
    for mark, group in (".,", ",.")
}
_MONTHS = (
    "january januar janvier enero gennaio janner januari",
    "february februar fevrier febrero febbraio februari",
    "march marz maerz mrz mars marzo maart",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_TIME = re.compile(r"(t|,? )\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d(:?\d\d)?)?$")
_PADDING = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th|er)\b|\b(of|del?)\b"
    r"|^((diens|donners|frei|sams|sonn)tag|mittwoch|(lun|mar|mercre|jeu|vendre|same)di|dimanche"
    r"|lunes|martes|miercoles|jueves|viernes|sabado|domingo)"
)
_SERIALS = (25_569, 73_051)  # 1970 to 2099; a bare year is below them
_SERIAL_ZERO = date(1899, 12, 30)


def is_amount(cell: Cell) -> bool:
    """A number, also as a bound such as <0.5."""
    return bool(numbers(cell.lstrip("<≤= ") if isinstance(cell, str) else cell))


def numbers(cell: Cell) -> dict[str, Decimal]:
    """By decimal mark."""
    if isinstance(cell, float):
        return dict.fromkeys(DECIMAL_MARKS, Decimal(f"{cell:.15g}"))
    text, found = folded(cell), {}
    for mark, pattern in _NUMBERS.items() if len(text) < 60 else ():
        if (match := pattern.fullmatch(text)) and (match[2] or match[3]):
            sign, whole, fraction, power = match.groups("")
            digits = re.sub(r"\D", "", whole)
            if not (power and digits != whole):  # 1.234E11 has no thousands
                found[mark] = Decimal(f"{sign}{digits or 0}.{fraction}e{power or 0}")
    return found


def _day(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    with suppress(ValueError):
        full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
        return date(full, int(month), int(day)) if full >= 1970 else None
    return None


def _named(word: str, digits: list[str]) -> date | None:
    months = [str(n) for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    if len(word) < 3 or len(months) != 1 or len(digits) != 2:
        return None
    day, year = reversed(digits) if len(digits[0]) == 4 else digits
    return _day(year, months[0], day)


def dates(cell: Cell) -> dict[str, date]:
    """By order of day, month and year."""
    if isinstance(cell, date):
        return dict.fromkeys(DATE_ORDERS, cell)
    text = _PADDING.sub("", _TIME.sub("", folded(cell)[:80]))
    digits, words = re.findall(r"\d+", text), re.findall("[a-z]+", text)
    day = None
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        serial = int(digits[0])
        day = _SERIAL_ZERO + timedelta(serial) if _SERIALS[0] <= serial < _SERIALS[1] else None
    elif re.fullmatch(r"\d{8}", text):
        day = _day(text[:4], text[4:6], text[6:])
    elif words:
        day = _named(words[0], digits) if len(words) == 1 else None
    elif len(digits) == 3 and len(digits[0]) == 4:
        day = _day(*digits)
    elif len(digits) == 3:
        days = {o: _day(*(digits[o.index(part)] for part in "ymd")) for o in DATE_ORDERS}
        return {order: day for order, day in days.items() if day}
    return dict.fromkeys(DATE_ORDERS, day) if day else {}


def shared(readings: Iterable[Mapping[str, Any]], styles: tuple[str, ...]) -> set[str]:
    """The styles that fit all readable cells: none, if the cells contradict each other."""
    return set(styles).intersection(*{frozenset(reading) for reading in readings if reading})
