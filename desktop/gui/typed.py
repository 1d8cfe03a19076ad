"""Numbers and dates as people type them. What could mean two things is an error."""

import re
from datetime import date

from PySide6.QtCore import QDate, QLocale

from desktop.gui.i18n import tr


def number(text: str, whole: bool = False) -> int | float:
    plain = re.sub(r"[\s'’]", "", text).replace("−", "-")
    point = QLocale().decimalPoint()
    grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*([.,]\d+)?", plain)
    if grouped and grouped[1] != (grouped[3] or " ")[0]:
        if whole or grouped[2] or grouped[3]:
            plain = plain.replace(grouped[1], "")
        elif grouped[1] != point:
            spellings = (plain.replace(grouped[1], ""), plain.replace(grouped[1], point))
            raise ValueError(tr("Ambiguous: type {} or {}.").format(*spellings))
    plain = plain.replace(",", ".")
    if re.fullmatch(r"[-+]?\d{1,18}", plain):
        return int(plain)
    if whole or not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", plain):
        raise ValueError(tr("Type a whole number.") if whole else tr("Type a number."))
    return float(plain)


def number_text(value: object) -> str:
    return str(value).removesuffix(".0").replace(".", QLocale().decimalPoint())


def date_pattern() -> str:
    if QLocale().language() == QLocale.Language.C:
        return "yyyy-MM-dd"
    return re.sub("y+", "yyyy", QLocale().dateFormat(QLocale.FormatType.ShortFormat))


def day(text: str) -> date:
    pattern = date_pattern()
    for form in ("yyyy-M-d", pattern, pattern.replace("dd", "d").replace("MM", "M"), "d.M.yyyy"):
        found = QLocale().toDate(text.strip(), form)
        if found.isValid() and found.year() >= 1900:
            return date(found.year(), found.month(), found.day())
    raise ValueError(tr("Type a date as {}.").format(pattern.lower()))


def day_text(value: date | str) -> str:
    known = date.fromisoformat(value) if isinstance(value, str) else value
    return QLocale().toString(QDate(known.year, known.month, known.day), date_pattern())
