"""The CSV logs of SavvyCAN (GVRET) and of python-can, also as a spreadsheet saves them again."""

import base64
import re
from collections.abc import Iterator

from can_interface.logs import columns
from can_interface.logs.collector import Collector, Line
from can_interface.transport.events import Frame

_S = r'"? ?[,;\t] ?"?'
_SAVVY = re.compile(
    rf'"?(?P<time>-?\d+(?:\.\d+)?){_S}(?:0x)?(?P<id>[0-9A-F]{{1,8}}{_S}'
    rf"(?:true|false|[01](?={_S}[RT]x))){_S}"
    rf"(?:[RT]x{_S})?(?P<bus>\d+){_S}(?P<length>\d\d?)\b",
    re.IGNORECASE,
)
_PYTHON_CAN = re.compile(
    rf'"?(?P<time>\d+(?:[.,]\d+)?(?:e-?\d+)?){_S}0x(?P<id>[0-9A-F]{{1,8}}{_S}[01]){_S}0{_S}0{_S}'
    rf"(?P<length>\d\d?)\b",
    re.IGNORECASE,
)
_OTHER = re.compile(
    rf'"?time ?stamp|[,;\t" ]*$|.*0x[0-9A-F]+{_S}[01]{_S}(1{_S}[01]|0{_S}1){_S}', re.IGNORECASE
)
_CELLS = re.compile(r'[^,;\s"]+')


def _identifier(cells: str) -> tuple[int, bool]:
    name, flag = _CELLS.findall(cells)
    return int(name, 16), flag.lower() in ("true", "1")


def _savvy_frame(match: re.Match[str], can_id: int, extended: bool) -> Frame:
    data = columns.hex_bytes(_CELLS.findall(match.string, match.end()), int(match["length"]))
    time = float(match["time"]) / (1 if "." in match["time"] else 1e6)  # seconds or microseconds
    return Frame(time, can_id, data, extended, f"can{match['bus']}")


def _python_can_frame(match: re.Match[str], can_id: int, extended: bool) -> Frame:
    data = base64.b64decode("".join(_CELLS.findall(match.string, match.end())), validate=True)
    if len(data) != int(match["length"]):
        raise ValueError("the length and the bytes disagree")
    return Frame(float(match["time"].replace(",", ".")), can_id, data, extended)


def savvy_evidence(lines: list[str]) -> int:
    return sum(bool(_SAVVY.match(line)) for line in lines)


def read_savvy(lines: Iterator[Line], collector: Collector) -> None:
    layout = columns.Layout(_SAVVY, _OTHER, _identifier, _savvy_frame, re.compile(r"\b\w$"))
    columns.read(layout, lines, collector)


def python_can_evidence(lines: list[str]) -> int:
    return sum(bool(_PYTHON_CAN.match(line)) for line in lines)


def read_python_can(lines: Iterator[Line], collector: Collector) -> None:
    layout = columns.Layout(_PYTHON_CAN, _OTHER, _identifier, _python_can_frame)
    columns.read(layout, lines, collector)
