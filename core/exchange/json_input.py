"""A JSON object from a file or standard input, however an editor or shell encoded it."""

import json
import re
import sys
from pathlib import Path
from typing import Any

from core import files
from core.errors import CannotDo, InvalidInput

LIMIT_MB = 20


def read(path: Path | None) -> dict[str, Any]:
    """No path, or "-", means standard input."""
    piped = path is None or str(path) == "-"
    source, limit = "standard input" if piped else str(path), LIMIT_MB * 10**6
    content = _piped(limit) if piped else files.read(Path(source), limit)
    try:
        if len(content) > limit:
            raise ValueError(f"It is larger than {LIMIT_MB} MB")
        return _parse(content)
    except ValueError as error:
        raise InvalidInput({source: str(error)}) from None


def _piped(limit: int) -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise InvalidInput({"FILE": "Name a JSON file, or pipe one to standard input"})
    try:
        return sys.stdin.buffer.read(limit + 1)
    except OSError as error:
        raise CannotDo(f"Cannot read standard input: {error.strerror}.") from None


def _parse(content: bytes) -> dict[str, Any]:
    try:
        text = content.decode(json.detect_encoding(content))
        if not text.strip():
            raise ValueError("It is empty")
        data = json.loads(text, object_pairs_hook=_without_repeats, parse_int=_whole)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ValueError(f"Line {line} is not Unicode text; save the file as UTF-8") from None
    except json.JSONDecodeError as error:
        raise ValueError(f"Line {error.lineno}, column {error.colno}: {_why(error)}") from None
    except RecursionError:
        raise ValueError("It is nested too deeply") from None
    if not isinstance(data, dict):
        raise ValueError("It must hold one JSON object, in { }")
    return data


def _why(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos : error.pos + 200]
    if after.startswith(("//", "/*", "#")):
        return "JSON allows no comments"
    if after.startswith(("'", "“", "”", "„", "‘")):
        return 'Use straight double quotation marks (")'
    if re.match(r",\s*[]}]", before[-1:] + after) or re.match(r",\s*[]}]", after):
        return "No comma may follow the last item"
    if re.fullmatch(r"\d,\d", before[-2:] + after[:1]):
        return "Write numbers with a decimal point and without thousands separators"
    return error.msg


def _whole(digits: str) -> int | float:
    """An absurdly long number goes on as a float, so that its field refuses it by name."""
    return int(digits) if len(digits) < 100 else float(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise ValueError(f'The key "{key}" stands twice in one object')
        result[key] = value
    return result
