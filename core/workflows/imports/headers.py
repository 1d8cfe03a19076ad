"""What a column's header says: its target and its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from core.exchange.tables.grid import Cell, folded
from core.rules.quantities import POLLUTANTS
from core.workflows.imports.model import Target

_MILE = Decimal("1.609344")
MASS = {"mg/km": Decimal(1), "g/km": Decimal(1000), "g/mi": 1000 / _MILE, "mg/mi": 1 / _MILE}
COUNT = {"#/km": Decimal(1), "#/mi": 1 / _MILE}
COUNT |= {f"10^{power} #/km": Decimal(10) ** power for power in range(6, 15)}
DISTANCE = {"km": Decimal(1), "mi": _MILE}

_PER = r"(?: ?/ ?| per |[ .·*](?=km\^?-1))"
_UNIT = re.compile(
    rf"(?:(?<![^\W_])(mg|g|1|n|nb|no\.?|particles|part\.?)|#|(?<![^\s(\[\d]))"
    rf"{_PER}(km|miles?|mi|test)(?:\^?-1)?(?![^\W_])"
    r"|(?<![^\W_])(mg|g)_(km|mi)(?![^\W_])"
    r"|(?<![^\W_])(km|miles|mi|kg|mm)(?![^\W_])|(vol\.?[ -]?%|% ?vol\.?|%)"
)
_SCALE = re.compile(r"(?:[x×*] ?)?(?:(?<![\d.,])10 ?(?:\^|\*\*) ?|(?<![\w.,])1?e|(?<=x)1e)\+?(\d+)")
_SPEED = re.compile(r"(?<![\w.])(1? ?/ ?min|rpm|min\^?-1)\b")
_FILLERS = re.compile(
    r"\b(emissions?|results?|measured|values?|mass|in|of|type (i|1)|nedc|combined|tailpipe)\b"
)
_OTHER_UNITS = re.compile(r"\b([μumk]?g|ppmc?|kwh|bhp|hr?|s|m3|100|km|per)\b")
_NOT_RESULTS = re.compile(
    r"\b(limits?|grenzwert|limite|rde|pems|thresholds?|otl|df|ki|factors?|standard|std|co2)\b"
)
_MENTION = re.compile(r"\b(co|thc|hc|nmhc|nox|pm|pn|particulates?|particles?)\b")


@dataclass(frozen=True)
class Guess:
    target: str | None = None
    unit: str | None = None
    note: str = ""


def split(header: Cell) -> tuple[str, str | None]:
    """The words without punctuation, and the unit in its usual spelling."""
    text, unit = folded(header)[:200], None
    if _SPEED.search(text):
        return " ".join(re.findall(r"[^\W_]+", _SPEED.sub("", text))), "/min"
    scale = _SCALE.search(text)
    text = _SCALE.sub(" ", text, count=1)
    if found := _UNIT.search(text):
        amount, per, plain = found[1] or found[3], found[2] or found[4], found[5]
        if per:
            unit = f"{amount if amount in ('mg', 'g') else '#'}/{per}"
        unit = re.sub("miles?", "mi", unit or plain or "% vol")
        text = f"{text[: found.start()]} {text[found.end() :]}"
    if scale:
        unit = f"10^{scale[1]} {unit}"
    return " ".join(re.findall(r"[^\W_]+", text)), unit


def is_unit(cell: Cell) -> bool:
    words, unit = split(cell)
    return bool(unit) and words in ("", "in")


@lru_cache(maxsize=1024)
def _pattern(title: str, key: str, names: str) -> re.Pattern[str]:
    own = [split(title)[0], key.replace("_", " ").casefold()]
    return re.compile("|".join([*own, names] if names else own).replace(" ", " ?"))


def guess(header: Cell, targets: Sequence[Target]) -> Guess:
    words, unit = split(header)
    bare, foreign = _OTHER_UNITS.subn("", _FILLERS.sub("", words))
    bare = " ".join(bare.split())
    named = [
        target
        for target in targets
        if _pattern(target.title, target.key, target.names).fullmatch(
            bare if target.key in POLLUTANTS else words
        )
    ]
    for target in named:
        if not target.units or (unit in target.units and not foreign):
            return Guess(target.key, unit if target.units else None)
    if named:
        units = ", ".join(named[0].units[:4])
        return Guess(named[0].key, None, f"The header gives no unit that is known ({units}).")
    if _MENTION.search(words) and any(target.key in POLLUTANTS for target in targets):
        if _NOT_RESULTS.search(words):
            return Guess(note="It is not a measured result of this test.")
        return Guess(note="It is ambiguous. Map it if it holds a result.")
    if re.search(r"\b(date|datum)\b", words):
        return Guess(note="It is not known as the date that is needed here.")
    return Guess()
