"""ELM327 transcripts: ">request", then the lines of the reply, also as terminals dress them."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from can_interface.logs.collector import Collector, Line
from can_interface.transport.elm_lines import adapter_error
from can_interface.transport.events import Exchange, Frame

_REQUEST = r"(0[1-9A]|22|19)( ?[0-9A-F]{2}){0,7}( ?\d)?"
_COMMAND = re.compile(rf"(?i)(AT|ST)[ A-Z0-9@]{{1,24}}|{_REQUEST}")
_REPLY = re.compile(
    r"(?i)OK|ELM.*|SEARCHING.*|BUS .*|NO DATA|UNABLE TO.*|CAN ERROR|0[0-9A-F]{2}"
    r"|(4[1-9A]|7[EF]|18 ?DA|8. ?F1)[0-9A-F ]{2,}"
)
_ONLY_LOOKS_LIKE_A_COMMAND = re.compile(r"(?i)0\w\w|STOPPED|(\w\w ?){8}")  # the last: a raw frame
_HEX_COMMAND = re.compile(r"(?i)([0-9A-F] *){2,17}")
_FRAME = re.compile(
    r"(?i)(7DF|7E[0-9A-F]|18 ?D[AB] ?[0-9A-F]{2} ?[0-9A-F]{2})(?: [1-8](?= ))?"
    r"((?: *[0-9A-F]{2}){2,8})"
)
# An answer: with a CAN header, with another header or none, or on one line with its request.
_ANSWER = re.compile(
    r"(?i)(?:^|\s)(?:7E[89A-F]|18 ?DA ?F1 ?\w\w|[0-9A-F]:)(?: *[0-9A-F]{2}){3}"
    r"|^(?:(?:4[18] ?6B|8. ?F1) ?\w\w ?)?(?:4[1-9A]|59|62)(?: ?[0-9A-F]{2})+$"
    r"|^0([19])(\w\w) +4\1 ?\2|^0([37A]) +4\3"
)
_STAMP = re.compile(
    r"^[\[(]?(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T])?"
    r"\d\d?:\d\d:\d\d(?:[.,:]\d+)?[\])]?:?\s*(?:->)?\s*"
)
_DIRECTION = re.compile(
    r"(?i)(?:(?P<sent>TX|SEN[DT])|RX|RECV|RECEIVED)\s*[:<>]\s*|<+(?!DATA|RX)\s*"
)
_SHOWN_LINE_END = re.compile(r"\^[MJ]|\\[rn]|<CR>|<LF>")


def _is_command(line: str) -> bool:
    return _COMMAND.fullmatch(line) is not None


def _undressed(lines: Iterable[Line]) -> Iterator[Line]:
    """Without the clock times, directions and visible line ends that terminals add."""
    for number, line in lines:
        text = _STAMP.sub("", line)
        if direction := _DIRECTION.match(text):
            text = ">" * bool(direction["sent"]) + text[direction.end() :]
        yield from ((number, part.strip()) for part in _SHOWN_LINE_END.split(text) if part.strip())


def evidence(lines: list[str]) -> int:
    """Commands behind a prompt or before a reply: a word such as "Status" is no command."""
    texts = [text for _, text in _undressed(enumerate(lines))]
    return sum(
        (_is_command(line.lstrip("> ")) and (line[0] == ">" or bool(_REPLY.fullmatch(following))))
        or bool(_FRAME.fullmatch(line.lstrip("> ")))
        for line, following in pairwise([*texts, ""])
    )


def read(lines: Iterable[Line], collector: Collector) -> None:
    own = collector.has_header  # Homologa's own recording comes back as it was
    for (number, command), reply in _exchanges(lines if own else _undressed(lines), collector):
        is_request = _HEX_COMMAND.fullmatch(command) and not _ANSWER.search(command)
        overheard = not (own or is_request) and _overhear([(number, command), *reply], collector)
        if command and not overheard:
            collector.recording.exchanges.append(Exchange(command, tuple(t for _, t in reply)))


def _exchanges(lines: Iterable[Line], collector: Collector) -> list[tuple[Line, list[Line]]]:
    """The first has no command: it holds what stands above the first one."""
    exchanges: list[tuple[Line, list[Line]]] = [((0, ""), [])]
    prompted = True  # a terminal's first command has no prompt before it
    has_prompts = False  # some applications log none at all
    for number, line in lines:
        collector.count()
        (_, last), replied = exchanges[-1]
        if line.startswith(">"):
            command = line.lstrip("> \t")
            prompted, has_prompts = not command, True
            if command:
                exchanges.append(((number, command), []))
        elif (
            (prompted or not has_prompts)
            and _is_command(line)
            and not _ONLY_LOOKS_LIKE_A_COMMAND.fullmatch(line)
        ):
            exchanges.append(((number, line), []))
            prompted = False
        else:
            if prompted and last and replied:  # a bare return repeats the last command
                exchanges.append(((number, last), []))
            reply, prompt, _ = line.partition(">")
            exchanges[-1][1].append((number, reply.strip()))
            prompted, has_prompts = bool(prompt) or not last, has_prompts or bool(prompt)
    return exchanges


def _overhear(lines: list[Line], collector: Collector) -> bool:
    """Whether there were answers without a request, as in monitoring or with the echo off."""
    found = False
    for number, text in lines:
        if frame := _FRAME.fullmatch(text):
            can_id = int(frame[1].replace(" ", ""), 16)
            collector.frame(Frame(0.0, can_id, bytes.fromhex(frame[2]), can_id > 0x7FF))
        elif _ANSWER.search(text):
            collector.skip(number, text, was_answer=True)
        else:
            continue
        found = True
    error = adapter_error(tuple(text for _, text in lines))
    if found and error not in (None, "STOPPED"):  # that is how monitoring ends
        collector.cut_short(f"the adapter reported {error}.")
    return found
