"""ELM327 transcripts: ">request", then the lines of the reply."""

import re
from collections.abc import Iterable

from can_interface.transport.events import Exchange

_COMMAND = re.compile(r"(?i)(AT|ST)[ A-Z0-9@]+|(0[1-9A]|22|19)( ?[0-9A-F]{2}){0,7}( ?\d)?")


def is_command(line: str) -> bool:
    return _COMMAND.fullmatch(line.strip().removeprefix(">").strip()) is not None


def parse(lines: Iterable[str]) -> list[Exchange]:
    exchanges: list[tuple[str, list[str]]] = []
    prompted = True  # a terminal's first command has no prompt before it
    for raw in lines:
        line = raw.replace("\0", "").strip()
        if not line or line.startswith("#"):
            continue
        if line.startswith(">"):
            command = line.lstrip(">").strip()
            prompted = not command
            if command:
                exchanges.append((command, []))
        elif prompted and is_command(line) and not re.fullmatch(r"0\w\w|STOPPED", line):
            exchanges.append((line, []))
            prompted = False
        elif exchanges:
            if prompted:  # a bare return repeats the last command
                exchanges.append((exchanges[-1][0], []))
            reply, prompt, _ = line.partition(">")
            exchanges[-1][1].append(reply)
            prompted = bool(prompt)
    return [Exchange(command, tuple(reply)) for command, reply in exchanges]
