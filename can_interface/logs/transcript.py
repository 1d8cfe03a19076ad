"""ELM327 transcripts: ">request", then the lines of the reply."""

import re
from collections.abc import Iterable
from itertools import pairwise

from can_interface.logs.collector import Collector, Line
from can_interface.transport.events import Exchange

_REQUEST = r"(0[1-9A]|22|19)( ?[0-9A-F]{2}){0,7}( ?\d)?"
_COMMAND = re.compile(rf"(?i)(AT|ST)[ A-Z0-9@]{{1,24}}|{_REQUEST}")
_REPLY = re.compile(
    r"(?i)OK|ELM.*|SEARCHING.*|BUS .*|NO DATA|UNABLE TO.*|CAN ERROR|0[0-9A-F]{2}"
    r"|(4[1-9A]|7[EF]|18 ?DA|8. ?F1)[0-9A-F ]{2,}"
)


def _is_command(line: str) -> bool:
    return _COMMAND.fullmatch(line) is not None


def evidence(lines: list[str]) -> int:
    """Commands behind a prompt or before a reply: a word such as "Status" is no command."""
    return sum(
        _is_command(line.lstrip("> ")) and (line[0] == ">" or bool(_REPLY.fullmatch(following)))
        for line, following in pairwise([*lines, ""])
    )


def read(lines: Iterable[Line], collector: Collector) -> None:
    exchanges: list[tuple[str, list[str]]] = []
    prompted = True  # a terminal's first command has no prompt before it
    for _, line in lines:
        collector.count()
        if line.startswith(">"):
            command = line.lstrip("> \t")
            prompted = not command
            if command:
                exchanges.append((command, []))
        elif prompted and _is_command(line) and not re.fullmatch(r"(?i)0\w\w|STOPPED", line):
            exchanges.append((line, []))
            # A title can look like a setting, so only a request or an answer ends the wait.
            prompted = len(exchanges) == 1 and line[0].isalpha()
        elif exchanges:
            if prompted and exchanges[-1][1]:  # a bare return repeats the last command
                exchanges.append((exchanges[-1][0], []))
            reply, prompt, _ = line.partition(">")
            exchanges[-1][1].append(reply.strip())
            prompted = bool(prompt)
    collector.recording.exchanges += [Exchange(sent, tuple(reply)) for sent, reply in exchanges]
