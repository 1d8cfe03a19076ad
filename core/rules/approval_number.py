"""Approval numbers in both formats, as people type them."""

import re
import unicodedata

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule

_START = r"E ?(?P<country>\d{1,3}?) ?(?:83 ?R|R ?83) ?(?P<series>\d\d)"
_SHORT = _START + r" ?(?P<serial>\d+)(?:[ /]?(?P<character>(?!EXT)[A-Z]{1,2}))?"
_SHORT += r"(?:(?: ?EXT(?:ENSION)? ?|[ /])(?P<extension>\d{1,2}))?"
_LONG = _START + r"/(?P<supplement>\d\d)(?:/(?P<stage>\w{1,2}))? (?P<serial>\d+)"
_LONG += r" (?P<extension>\d\d)(?:/(?P<suffix>\w{1,2}))?(?: (?P<character>[A-Z]{1,2}))?"
_EXAMPLES = "Write it like E4 83R-072439 or E4*83R07/09*2439*00."


class Number(Input):
    number: str = field("Approval number", hint=_EXAMPLES, min_length=1, max_length=80)


def characters(series: str, law: Law) -> list[str]:
    """Those of a series, lowest level first."""
    if series == "07":
        return [c for row in law.value("approval.characters.07") for c in row["characters"]]
    if series == "06":
        table = law.value("approval.characters.06")
        return sorted([*table["characters"], table["social_needs"]])
    return []


def _parts(typed: str) -> dict[str, str]:
    text = unicodedata.normalize("NFKC", typed).upper()
    text = re.sub(r" ?/ ?", "/", re.sub(r"[\s*_.()\u2010-\u2015\u2212-]+", " ", text)).strip()
    found = re.fullmatch(_LONG, text, re.ASCII) or re.fullmatch(_SHORT, text, re.ASCII)
    if not found:
        raise InvalidInput({"number": f"This is no R83 approval number. {_EXAMPLES}"})
    return {name: part for name, part in found.groupdict().items() if part}


@rule("approval-number", title="Approval number", clause="R83 4.2, 4.4", subject="Approvals")
def approval_number(given: Number, law: Law) -> Finding:
    """The country, series, serial number, extension and character in an approval number, whether
    it is written E4 83R-072439 ZD or E4*83R07/09*2439*00. Case, spaces and hyphens do not matter.

    Reading: two numbers name one approval if country, series and serial number are the same.

    Reading: a country that the rulebook does not know is accepted, with a note.
    """
    parts = _parts(given.number)
    code, series, serial = int(parts["country"]), parts["series"], parts["serial"]
    least, most = (law.whole("approval.number_digits", key) for key in ("least", "most"))
    if not code:
        raise InvalidInput({"number": "No country has the number 0."})
    if not least <= len(serial) <= most:
        raise InvalidInput({"number": f"The serial number has {least} to {most} digits."})
    tails = (parts.get(name, "") for name in ("character", "stage", "suffix"))
    letters = {tail for tail in tails if tail.isalpha()}
    if len(letters) > 1:
        raise InvalidInput({"number": "The number holds more than one character."})
    character = min(letters, default=None)
    if character and (known := characters(series, law)) and character not in known:
        raise InvalidInput({"number": f"The {series} series has no character {character}."})
    extension = int(parts["extension"]) if "extension" in parts else None
    mark = f"83R-{series}{serial}"
    if "supplement" in parts:
        stage, suffix = (
            f"/{parts[name]}" if parts.get(name, character) != character else ""
            for name in ("stage", "suffix")
        )
        number = f"E{code}*83R{series}/{parts['supplement']}{stage}*{serial}*{extension:02}{suffix}"
    else:
        number = f"E{code} {mark}" + (f" Ext. {extension:02}" if extension else "")
    country = law.value("approval.countries").get(str(code))
    country = country or law.value("approval.more_countries").get(str(code))
    where = f"E{code} is {country}." if country else f"The rulebook knows no country E{code}."
    reasons = [
        Reason(law.clause("approval.number_digits"), f"{series} series, serial number {serial}."),
        Reason(law.clause("approval.countries"), where),
    ]
    values = {
        "number": number,
        "country_number": code,
        "country": country,
        "series": series,
        "supplement": parts.get("supplement"),
        "serial": int(serial),
        "extension": extension,
        "character": character,
        "mark": mark,
    }
    return Finding.of("computed", values, reasons)
