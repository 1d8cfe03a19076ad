"""Rows with numbers that are no tests: limits, statistics, factors, phases and invalid runs."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from core.exchange.tables import spelling
from core.exchange.tables.grid import Row, folded, is_blank, shown
from core.rules.quantities import UNITS
from core.workflows.imports import headers
from core.workflows.imports.model import Preview

_STAGE = r"(euro?|eu) ?([1-7]|i?vi?)[a-e]?([ -](temp|isc|evap|fcm))*"
_LIMIT = (
    rf"(({_STAGE}|emissions?|type (i|1)|legal|regulatory|applicable|r ?83|valeurs?|valor(es|i|e)?"
    r"|% ?(of|vom|de la|del)( the)?)[ -]?)*(limit(e?s?|i)|(emissions)?grenzwerte?)"
    rf"( values?| d.emissions?| de emision(es)?|[ :-]+{_STAGE})*( (pi|ci|m1?|n1|diesel|petrol))*"
)
# These name no vehicle, wherever they stand.
_CERTAIN = (
    rf"{_LIMIT}|(overall |arithmetic |valeur |valor )?"
    r"(mean|average|avg|median[ae]?|moyenne|mittelwert|durchschnitt|promedio|medio)"
    r"|st(andar)?d?\.? ?dev(iation)?|standardabweichung|ecart[ -]type|desviacion (tipica|estandar)"
    r"|(df|ki)([ -]fa[ck]tor)?|(deterioration|regeneration) factors?|verschlechterungsfaktor(en)?"
    r"|fact(eu|o)r de deterior\w+|declared|herstellerangabe|valeur declaree|valor declarado"
    r"|(final |results? |values? )*(with|incl\.?|including|x) (df|ki)"
)
_LIKELY = (
    r"((grand|sub|overall) ?)?(totals?|totaux|totale|sum|summe|somme|suma|gesamt|media"
    r"|min(imum|imo)?|max(imum|imo)?|sd|count|anzahl)"
)
_END = r"( values?)?( of .*| ?[(\[].*[)\]])?[ .:*]*"
_NO_VEHICLE = re.compile(f"({_CERTAIN}){_END}")
_SUMMARY = re.compile(f"({_CERTAIN}|{_LIKELY}){_END}")
_LIMITS = re.compile(f"({_LIMIT}){_END}")
_STAGE_ALONE = re.compile(_STAGE + _END)
_MEASURED = re.compile(r"measured( values?| results?)?|messwerte?|valeurs? mesurees?|valor medido")
_DERIVED = re.compile(
    rf"({_CERTAIN}|(final|corrected)( results?)?|end(wert|ergebnis)|(valeur|valor) finale?){_END}"
)
_PHASE_COLUMN = re.compile(r"\b(test)?(phase|fase|bag|beutel|sac|bolsa)$")
_CYCLE_COLUMN = re.compile(r"(cycle|zyklus|ciclo|procedure|\btest|essai|ensayo|prufung)$")
_VALID_COLUMN = re.compile(r"\b(valid(e|o|ity)?|gultig(keit)?)$")
_INVALID = re.compile(
    r"(invalid[eo]?|not valid|void|aborted|ungultig|abgebrochen|no valido)( test)?"
)
_NO = re.compile(f"no?|non|nein|false|0|{_INVALID.pattern}")
_WHOLE = re.compile(r"totale?|gesamt|combined|kombiniert|mixte|weighted|overall")
_PART = re.compile(
    r"(rde|pems)\b.*|(phase|fase|bag|beutel|part) ?\d|low|medium|(extra[ -]?)?high"
    r"|(extra[ -]?)?urba(n|in|no)|e?udc|(inner|ausser)orts"
)
_NUMBERED_PART = re.compile(f"[1-4]|{_PART.pattern}")


def _lone(row: Row) -> str | None:
    filled = [cell for cell in row.cells if cell != ""]
    return folded(filled[0]) if len(filled) == 1 and not spelling.numbers(filled[0]) else None


def _skip(view: Preview, why: str, rows: list[str]) -> None:
    if rows:
        view.skipped += len(rows)
        more = f" and {len(rows) - 20} more" if len(rows) > 20 else ""
        view.note(f"Rows skipped as {why}: {', '.join(rows[:20])}{more}.")


def outside_limits(before: list[Row], rows: list[Row], view: Preview) -> list[Row]:
    """A heading "Limits" holds until the next heading or VIN."""
    inside = bool(before and _LIMITS.fullmatch(_lone(before[-1]) or ""))
    kept, left_out = [], []
    for row in rows:
        if (text := _lone(row)) is not None:
            inside = bool(_LIMITS.fullmatch(text))
        elif inside := inside and not any(map(headers.is_vin, row.cells)):
            left_out.append(str(row.number))
            continue
        kept.append(row)
    _skip(view, "limits", left_out)
    return kept


@dataclass(frozen=True)
class _Signs:
    """The columns whose words can exclude a row, each with those words."""

    summaries: dict[int, re.Pattern[str]] = field(default_factory=dict)
    parts: dict[int, re.Pattern[str]] = field(default_factory=dict)
    invalid: dict[int, re.Pattern[str]] = field(default_factory=dict)
    stages: set[int] = field(default_factory=set)


def _signs(rows: list[Row], ignored: Collection[int], view: Preview) -> _Signs:
    signs = _Signs()
    first = min((column.index for column in view.columns if column.target in UNITS), default=None)
    if first is None:
        return signs
    for column in view.columns:
        n, header = column.index, headers.split(column.header)[0]
        if column.target not in (None, "vin") or (n in ignored and not column.target):
            continue
        words = {folded(cell) for cell in {row.cells[n] for row in rows} if isinstance(cell, str)}
        # A column that says "Euro 6 limits" in every row describes the vehicles.
        labels = n < first and not all(_NO_VEHICLE.fullmatch(folded(row.cells[n])) for row in rows)
        totalled = any(map(_WHOLE.fullmatch, words)) and any(map(_PART.fullmatch, words))
        if _PHASE_COLUMN.search(header):
            signs.parts[n] = _NUMBERED_PART
        elif _CYCLE_COLUMN.search(header) or totalled:
            signs.parts[n] = _PART
        if _VALID_COLUMN.search(header):
            signs.invalid[n] = _NO
        elif any(map(_INVALID.fullmatch, words)):
            signs.invalid[n] = _INVALID
        if labels and any(map(_MEASURED.fullmatch, words)):
            signs.summaries[n] = _DERIVED
        elif labels and any(map(_NO_VEHICLE.fullmatch, words)):
            signs.summaries[n] = _NO_VEHICLE if totalled else _SUMMARY
        if n < first and not all(_STAGE_ALONE.fullmatch(folded(row.cells[n])) for row in rows):
            signs.stages.add(n)
    return signs


def _label(row: Row, signs: Mapping[int, re.Pattern[str]]) -> str | None:
    fitting = (n for n, pattern in signs.items() if pattern.fullmatch(folded(row.cells[n])))
    return next((f"{row.number} ({shown(row.cells[n])})" for n in fitting), None)


def without(rows: list[Row], ignored: Collection[int], view: Preview) -> list[Row]:
    """With a VIN, or above the foot, "Max" is a name. An `ignored` column excludes no row."""
    vin = next((column.index for column in view.columns if column.target == "vin"), None)
    signs = _signs(rows, ignored, view)
    totals = {n for n in signs.parts if any(_label(row, {n: signs.parts[n]}) for row in rows)}
    kept: list[Row] = []
    left_out: dict[str, list[str]] = defaultdict(list)
    for row in reversed(rows):
        at = next(n for n, cell in enumerate(row.cells) if cell != "")
        alone = all(is_blank(cell) or spelling.numbers(cell) for cell in row.cells[at + 1 :])
        nameless = (alone or not kept) if vin is None else (at == vin or is_blank(row.cells[vin]))
        label = _label(row, signs.summaries)
        if nameless and not label and at not in totals:
            label = _label(row, {at: _SUMMARY})
            if alone and not label and at in signs.stages:
                label = _label(row, {at: _STAGE_ALONE})
        if label:
            left_out["summaries"].append(label)
        elif label := _label(row, signs.parts):
            left_out["phases or road tests"].append(label)
        elif label := _label(row, signs.invalid):
            left_out["invalid tests"].append(label)
        else:
            kept.append(row)
    for why, labels in left_out.items():
        _skip(view, why, labels[::-1])
    return kept[::-1]
