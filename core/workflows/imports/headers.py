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
    rf"(?:(?<![^\W_])(mg|g|1|n|nb|no\.?|particles|partikel|particul[ae]s|part\.?|anzahl)"
    r"|#|(?<![^\s(\[\d]))"
    rf"{_PER}(km|miles?|mi|test)(?:\^?-1)?(?![^\W_])"
    r"|(?<![^\W_])(mg|g|n|(?=per_))(?:_|_?per_|(?<=g)p?)(km|mi)(?![^\W_])"
    r"|(?<![^\W_])(km|miles|mi|kg|mm)(?![^\W_])|(vol\.?[ -]?%|% ?vol\.?|%)"
)
_SCALE = re.compile(r"(?:[x×*] ?)?(?:(?<![\d.,])10 ?(?:\^|\*\*) ?|(?<![\w.,])1?e|(?<=x)1e)\+?(\d+)")
_SPEED = re.compile(r"(?<![\w.])(1? ?/ ?min|rpm|min\^?-1)\b")
_ROLES = (
    r"results?|measured|values?|actual|(mess|ist)wert|(mess|pruf)?ergebnis(se)?|gemessen|resultats?"
    r"|valeurs?|mesuree?s?|resultados?|valor|medid[oa]s?|risultat[oi]"
)
_FILLERS = re.compile(
    rf"\b({_ROLES}|emissions?|emission(en|i)|emision(es)?|mass[ea]?|masa|in|en|of|de|des|d|di"
    r"|(type?|tipo) (i|1)|essai|ensayo|nedc|nefz|combined|kombiniert|mixte|tailpipe)\b"
)
_OTHER_UNITS = re.compile(r"\b([μumk]?g|ppmc?|kwh|bhp|hr?|s|m3|100|km|per)\b")
_LIMITS = r"limit(e?s?|i)|\w*grenzwerte?|sollwerte?"
_ROLE = re.compile(rf"(({_ROLES}|{_LIMITS}) ?)+")
_NOT_RESULTS = re.compile(
    rf"\b({_LIMITS}|rde|pems|thresholds?|otl|df|ki|\w*fa[ck]t(eu|o)r(s|en|es)?|standards?|std|co ?2"
    r"|declar\w+|herstellerangaben?|uncertainty|background|ambient|dilution|engine out|raw"
    r"|(phase|fase|bag|beutel|part) ?\d|(extra ?)?urba(n|in|no)|e?udc|(inner|ausser)orts"
    r"|low|medium|high(?! idle))\b"
)
_MENTION = re.compile(
    r"\b(co|thc|hc|nmhc|nox|pm|s?pn ?(10|23)?|particulates?|particles?|particul[ae]s|partikel\w*)\b"
)
_OTHER_GASES = re.compile(r"\b(co ?2|ch4|n2o|no2?|nh3)\b")
_VIN = re.compile(r"(?=.*\d)(?=.*[a-z])[a-hj-npr-z\d]{17}")
_FOOTNOTE = re.compile(
    r"(?<=[)\]]) ?(\^\d|\(?\d\))$|(?<=[a-z])(?!(?<=[cn]o)\^2)\^\d\b"
)  # CO² is none
_FACTOR = re.compile(r"\b(x?10{2,}|x10|(?<!pn )10 ?e? ?\d+|e \d+|mi|miles?|thousands?|tsd)\b")
_FUEL = re.compile(r"e(0|5|10|75|85)")
_IN_KM = re.compile(r"kilomet|km stand")


@dataclass(frozen=True)
class Guess:
    target: str | None = None
    unit: str | None = None
    note: str = ""


def split(header: Cell) -> tuple[str, str | None]:
    """The words without punctuation, and the unit in its usual spelling."""
    text, unit = _FOOTNOTE.sub("", folded(header)[:200]), None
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
    return bool(unit) and words in ("", "in", "en") and not _FUEL.fullmatch(folded(cell))


def own_unit(header: str) -> str | None:
    """None where a factor or a second unit stands beside it, as in "g/km x 1000"."""
    words, unit = split(header)
    return None if _OTHER_UNITS.search(words) or _FACTOR.search(words) else unit


def is_role(cell: Cell) -> bool:
    """Such as "Result" or "Limit", below a pollutant's name."""
    return bool(_ROLE.fullmatch(split(cell)[0]))


def excludes(heading: str) -> bool:
    """Whether what stands below this is something other than a test's results."""
    return bool(_NOT_RESULTS.search(split(heading)[0]))


def is_vin(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) == 17 and bool(_VIN.fullmatch(cell.lower()))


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
    if _IN_KM.search(folded(header)):
        unit = unit or "km"
    for target in named:
        if not target.units or (unit in target.units and not foreign):
            return Guess(target.key, unit if target.units else None)
    if named and unit == "% vol" and named[0].key in POLLUTANTS:
        return Guess(note="It is in %. Map it if it holds CO at idle.")
    if named:
        units = ", ".join(named[0].units[:4])
        return Guess(named[0].key, None, f"The header gives no unit that is known ({units}).")
    per_km = (unit in MASS or unit in COUNT) and not _OTHER_GASES.search(words)
    if (_MENTION.search(words) or per_km) and any(target.key in POLLUTANTS for target in targets):
        if _NOT_RESULTS.search(words):
            return Guess(note="It is not a measured result of this test.")
        return Guess(note="It is ambiguous. Map it if it holds a result.")
    if re.search(r"\b(date|fecha)\b|datum\b", words):
        return Guess(note="It is not known as the date that is needed here.")
    return Guess()
