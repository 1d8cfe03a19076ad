"""Errors, formats, hidden rows and superscripts of an XLS workbook, from its BIFF8 records."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate
from struct import iter_unpack, unpack_from

from core.exchange.tables.grid import refuse
from core.exchange.tables.survey import BUILT_IN_FORMATS, Survey, label_of

_FORMULA, _EOF, _SHEET, _MULRK, _XF, _MERGED = 0x06, 0x0A, 0x85, 0xBD, 0xE0, 0xE5
_NUMBER, _BOOLERR, _ROW, _RK, _FORMAT = 0x203, 0x205, 0x208, 0x27E, 0x41E
_FONT, _CONTINUE, _STRINGS = 0x31, 0x3C, 0xFC
_BIFF8 = 0x600
_LAST_SECTOR = 0xFFFFFFFA
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def _words(data: bytes) -> list[int]:
    return [word for (word,) in iter_unpack("<I", data)]


def _chain(data: bytes, size: int, following: list[int], at: int) -> bytes:
    sectors: dict[int, bytes] = {}
    while at < _LAST_SECTOR and at not in sectors:
        sectors[at] = data[at * size : (at + 1) * size]
        at = following[at]
    return b"".join(sectors.values())


def _stream(content: bytes) -> bytes:
    size = 1 << unpack_from("<H", content, 30)[0]
    directory_at, _, small_below, small_at, _, more = unpack_from("<6I", content, 48)
    body, listed = content[size:], _words(content[76:512])
    most = len(body) // size // (size // 4) + 1
    while more < _LAST_SECTOR and len(listed) < most:
        *further, more = _words(body[more * size : (more + 1) * size])
        listed += further
    following = _words(b"".join(body[at * size : (at + 1) * size] for at in listed[:most]))
    directory = _chain(body, size, following, directory_at)
    entries = list(iter_unpack("<64s52xII4x", directory[: len(directory) // 128 * 128]))
    names = ("workbook", "book")
    at, length = next(
        (at, length)
        for wanted in names
        for name, at, length in entries
        if name.decode("utf-16-le", "replace").split("\0")[0].lower() == wanted
    )
    if length >= small_below:
        return _chain(body, size, following, at)
    small = _words(_chain(body, size, following, small_at))
    return _chain(_chain(body, size, following, entries[0][1]), 64, small, at)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """To the end of the part that starts here, past the charts inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = unpack_from("<HH", stream, at)
        depth += (kind == 0x809) - (kind == _EOF)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _text(data: bytes, length: int) -> str:
    wide = data[0] & 1
    return data[1 : 1 + (length << wide)].decode("utf-16-le" if wide else "latin-1", "replace")


def _raised(records: list[bytes], fonts: set[int]) -> dict[str, str]:
    """A text can go on in the next record, which then says again how wide its letters are."""
    data, ends = b"".join(records), list(accumulate(map(len, records)))
    found, at = {}, 8
    while at + 3 <= len(data):
        left, flags = unpack_from("<HB", data, at)
        runs = unpack_from("<H", data, at + 3)[0] if flags & 8 else 0
        at += 5 if flags & 8 else 3
        extra = unpack_from("<I", data, at)[0] if flags & 4 else 0
        at += flags & 4
        text = ""
        while left:
            end = ends[bisect_left(ends, at)]
            if at == end:
                flags, at, end = data[at], at + 1, ends[bisect_right(ends, at)]
            count = min(left, (end - at) >> (flags & 1))
            size = count << (flags & 1) or end - at
            text += _text(bytes([flags]) + data[at : at + size], count)
            left, at = left - count, at + size
        marked = text
        for start, font in reversed(list(iter_unpack("<HH", data[at : at + 4 * runs]))):
            if font in fonts and start < len(text):
                found[text] = marked = f"{marked[:start]}^{marked[start:]}"
        at += 4 * runs + extra
    return found


def _sheet(stream: bytes, at: int, labels: dict[int, str], raised: dict[str, str]) -> Survey:
    found = Survey(raised=raised)
    for kind, data in _records(stream, at):
        if kind in (_NUMBER, _RK, _MULRK, _FORMULA, _BOOLERR):
            row, column, style = unpack_from("<3H", data)
            styles = [s for (s,) in iter_unpack("<H4x", data[4:-2])] if kind == _MULRK else [style]
            for n, style in enumerate(styles, column + 1):
                found.label(row + 1, n, labels.get(style))
            if kind == _BOOLERR and data[7]:
                found.texts[row + 1, column + 1] = _ERRORS.get(data[6], "#VALUE!")
            if kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
                found.texts[row + 1, column + 1] = _ERRORS.get(data[8], "#VALUE!")
        elif kind == _ROW and data[12] & 0x20:
            row = unpack_from("<H", data)[0] + 1
            found.hidden.append(range(row, row + 1))
        elif kind == _MERGED:
            for top, bottom, column in iter_unpack("<3H2x", data[2:]):
                found.merged.append((range(top + 1, bottom + 2), column + 1))
    return found


def read(content: bytes) -> dict[str, Survey]:
    stream = _stream(content)
    if unpack_from("<H", stream, 4)[0] != _BIFF8:
        refuse("This XLS file is in a format older than Excel 97. Save it as XLSX.")
    codes, used, sheets = dict(BUILT_IN_FORMATS), [], {}
    raising: list[bool] = []
    strings: list[bytes] = []
    last = 0
    for kind, data in _records(stream, 0):
        last = last if kind == _CONTINUE else kind
        if last == _STRINGS:
            strings.append(data)
        elif kind == _FONT:
            raising.append(data[8] == 1)
        elif kind == _FORMAT:
            code, length = unpack_from("<HH", data)
            codes[code] = _text(data[4:], length)
        elif kind == _XF:
            used.append(unpack_from("<H", data, 2)[0])
        elif kind == _SHEET:
            sheets[_text(data[7:], data[6])] = unpack_from("<I", data)[0]
    labels = {n: label_of(codes.get(code, "")) for n, code in enumerate(used)}
    fonts = {n + (n > 3) for n, raises in enumerate(raising) if raises}  # there is no font 4
    raised = _raised(strings, fonts) if fonts else {}
    return {name: _sheet(stream, at, labels, raised) for name, at in sheets.items()}
