"""Numbers and dates as the user's locale writes them."""

import re
from datetime import date, datetime
from decimal import Decimal

from PySide6.QtCore import QDate, QLocale, QTime

from desktop.gui import typed

NOTHING = "–"
# Only one that stands alone: a file's name or an approval number may hold the like.
_ISO_DAY = re.compile(r"(?<![^\s(])\d{4}-\d\d-\d\d(?=[.,;:)]*(?:\s|$))")


def number(value: float | Decimal | None, decimals: int | None = None) -> str:
    """Without `decimals`, the digits that the value has, less a float's binary noise."""
    if value is None:
        return NOTHING
    exact = Decimal(f"{value:.15g}" if isinstance(value, float) else value)
    places = "" if decimals is None else f".{decimals}"
    locale = QLocale()
    marks = {ord(","): locale.groupSeparator(), ord("."): locale.decimalPoint()}
    return f"{exact:,{places}f}".translate(marks)


def amount(value: float | None) -> str:
    """A measured result: six significant digits, and particle numbers with an exponent."""
    if value is None or value < 1e8:
        return number(value and float(f"{value:.6g}"))
    mantissa, exponent = f"{value:.4e}".split("e")
    return f"{number(float(mantissa))}e{int(exponent)}"


def ratio(value: float | Decimal | None) -> str:
    from core.rules.monitors import shown_ratio  # the rules load after the window is drawn

    if value is None:
        return NOTHING
    return number(shown_ratio(value))


def day(value: date | None) -> str:
    if value is None:
        return NOTHING
    return typed.day_text(value)


def spelled_day(value: date) -> str:
    """With the month's name, so that it cannot be taken for the day."""
    locale = QLocale()
    pattern = re.sub(r"^d{3,4}\W*|\W*d{3,4}", "", locale.dateFormat(QLocale.FormatType.LongFormat))
    return locale.toString(QDate(value.year, value.month, value.day), pattern)


def local_days(text: str) -> str:
    """The rules write their dates year first, for every reader alike."""

    def local(found: re.Match[str]) -> str:
        try:
            return day(date.fromisoformat(found[0]))
        except ValueError:
            return found[0]

    return _ISO_DAY.sub(local, text)


def moment(value: datetime | None) -> str:
    """In the computer's time zone."""
    if value is None:
        return NOTHING
    local = value.astimezone()
    time = QLocale().toString(QTime(local.hour, local.minute), QLocale.FormatType.ShortFormat)
    return f"{day(local)} {time}"
