"""The loop that every log with one frame a line shares.

python-can's readers of these formats drop or stop at lines without saying so; here each is counted.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from can_interface.logs.collector import Collector, Line
from can_interface.sieve import is_answer, may_matter
from can_interface.transport.events import Frame
from can_interface.transport.isotp import is_response

_TRACE_OF_ID = re.compile(r"(?<![\w.#])(?:0X|0*)([0-9A-F]{7,8}|7E[0-9A-F])X?(?![\w.])", re.I)
_ANSWER_AS_NUMBER = re.compile(r"\b7[.,]00E\+0[89]\b")  # what a spreadsheet makes of 7E8 and 7E9
# Where a name stands for the identifier, only the bytes tell.
_NAMED_ANSWER = re.compile(r"\s[RT]x\s+d\s+8\s+(0[2-7]|10\s+\w\w)\s+(4[1-9A]|59|62)\s", re.I)
_BYTES = re.compile(r"([ ,;\t][0-9A-F]{2}\b){4}")
_MOST_IDS = 10_000


@dataclass(frozen=True)
class Layout:
    line: re.Pattern[str]  # a data frame, with the group "id"
    other: re.Pattern[str]  # what rightly holds none: headings, events, remote frames
    identifier: Callable[[str], tuple[int, bool]]  # the number, and whether it has 29 bits
    frame: Callable[[re.Match[str], int, bool], Frame]  # may raise ValueError
    short_byte: re.Pattern[str] | None = None  # a line's end that may be a byte cut in two
    mend: Callable[[str], re.Match[str] | None] | None = None  # for a frame in a rarer form


def by_width(name: str) -> tuple[int, bool]:
    return int(name, 16), len(name) > 4


def hex_bytes(words: list[str], length: int, base: int = 16) -> bytes:
    if len(words) < length:
        raise ValueError("too few bytes")
    return bytes(int(word, base) for word in words[:length])


def read(layout: Layout, lines: Iterable[Line], collector: Collector) -> None:
    # By the identifier's text, so that a line of background costs one match and one look-up.
    wanted: dict[str, tuple[int, bool] | None] = {}
    is_frame, begun = layout.line.match, False
    for number, text in lines:
        known = None
        try:
            if match := is_frame(text) or (layout.mend and layout.mend(text)):
                begun = True
                name = match["id"]
                if name in wanted:
                    known = wanted[name]
                else:
                    can_id, extended = layout.identifier(name)
                    known = can_id, extended or can_id > 0x7FF  # some loggers omit the mark
                    if extended and is_response(can_id, False) and len(wanted) < _MOST_IDS:
                        collector.note(
                            f"Frames of {can_id:X} are marked as having 29 bits, so they are not "
                            f"taken for OBD answers (line {number})."
                        )
                    known = known if collector.wants(*known) else None
                    if len(wanted) < _MOST_IDS:
                        wanted[name] = known
                if known:
                    short = layout.short_byte
                    if number == collector.open_line and short and short.search(text):
                        raise ValueError("the file may end within a byte")
                    collector.frame(layout.frame(match, *known))
                continue
            if layout.other.match(text):
                continue
        except ValueError:
            pass
        traces = [(int(name, 16), len(name) > 3) for name in _TRACE_OF_ID.findall(text)]
        answer = any(is_answer(*trace) for trace in ([known] if known else traces))
        answer = answer or bool(_ANSWER_AS_NUMBER.search(text) or _NAMED_ANSWER.search(text))
        # Other text above the first frame is a title.
        if begun or answer or _BYTES.search(text) or any(may_matter(*trace) for trace in traces):
            collector.skip(number, text, answer)
