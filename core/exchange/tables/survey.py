"""What calamine does not say of a sheet. Rows and columns count from 1."""

import re
from dataclasses import dataclass, field

PERCENT = "%"
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^]]*]|([<≤])')
_TELLING = re.compile(r"^[<≤]|/ ?(km|mi)")


@dataclass
class Survey:
    texts: dict[tuple[int, int], str] = field(default_factory=dict)  # such as #DIV/0!
    labels: list[tuple[range, range, str]] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)  # rows
    merged: list[tuple[range, int]] = field(default_factory=list)  # rows, and their column
    raised: dict[str, str] = field(default_factory=dict)  # "1011" where the cell shows 10^11

    def label(self, row: int, column: int, label: str | None) -> None:
        if label:
            self.labels.append((range(row, row + 1), range(column, column + 1), label))


def telling(words: str) -> str:
    """The words beside a number, if they change what it means."""
    return words.strip() if _TELLING.search(words.strip()) else ""


def label_of(number_format: str) -> str:
    # A % in quotation marks does not multiply by 100.
    if "%" in _LITERAL.sub("", number_format):
        return PERCENT
    if re.search(r"\[[<>=]", number_format):  # the label depends on the value
        return ""
    return telling("".join(map("".join, _LITERAL.findall(number_format.split(";")[0]))))
