"""How a value reads in every exported format, whatever the computer's locale."""

import unicodedata
from collections.abc import Collection
from datetime import UTC, date, datetime
from decimal import Decimal
from math import isfinite

from core.exchange.document import Cell, Outcome, Ratio
from core.rules.finding import Finding
from core.rules.monitors import shown_ratio

_COLOURS = {
    "#17692f": (
        "pass",
        "eligible",
        "counts",
        "complete",
        "within",
        "granted",
        "approved",
        "extended",
        "satisfactory",
    ),
    "#b3261e": (
        "fail",
        "void",
        "ineligible",
        "rejected",
        "above",
        "refused",
        "withdrawn",
        "unsatisfactory",
    ),
    "#8a5a00": (
        "incomplete",
        "correct-or-void",
        "inconclusive",
        "test-another",
        "more-data",
        "surveillance",
    ),
}
_WORDS = {"within": "Within limits", "above": "Above a limit"}
# They would reorder or hide the text around them.
_DIRECTION_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def colour(outcome: Outcome) -> str:
    return next((ink for ink, names in _COLOURS.items() if outcome.name in names), "#39434e")


def unconfirmed(finding: Finding) -> str:
    titles = finding.unconfirmed
    sentence = f"Rests on values not confirmed against the legal text: {'; '.join(titles)}."
    return sentence if titles else ""


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float | Ratio) and not isinstance(cell, bool)


def in_utc(moment: datetime) -> datetime:
    return moment.astimezone(UTC) if moment.tzinfo else moment


def text(cell: Cell) -> str:
    match cell:
        case None:
            return ""
        case bool():
            return "Yes" if cell else "No"
        case Outcome(name):
            return _WORDS.get(name, name[:1].upper() + name[1:].replace("-", " "))
        case Ratio(value) if isfinite(value):
            return str(shown_ratio(value))
        case Ratio(value):
            return str(value)
        case datetime():
            return f"{in_utc(cell):%Y-%m-%d %H:%M} UTC"
        case date():
            return cell.isoformat()
        case float() if isfinite(cell):
            exact = Decimal(f"{cell:.15g}").normalize()  # less the float's binary noise
            return f"{exact:e}".replace("+", "") if abs(cell) >= 1e8 else f"{exact:f}"
    return str(cell)


def visible(words: str, missing: Collection[str] = ()) -> str:
    """Control characters, and the `missing` ones, as their code points."""
    return "".join(
        f"[U+{ord(letter):04X}]" if letter in missing or _is_control(letter) else letter
        for letter in words.replace("\r\n", "\n")
    )


def _is_control(letter: str) -> bool:
    if letter in _DIRECTION_CONTROLS or letter in "\ufeff\ufffe\uffff":
        return True
    return letter not in "\n\t" and unicodedata.category(letter) in ("Cc", "Cs", "Co")
