"""Decodes intact readouts and computes intact findings again, with today's code and rulebook."""

import base64
import json
import math
import zlib
from typing import Any

from can_interface import decoder
from can_interface.errors import LogError
from can_interface.logs.load import parse
from core import rulebook as shipped
from core.errors import CannotDo, InvalidInput
from core.rules import registry
from core.rules.law import Rulebook
from core.store.rows import Plain
from core.workflows.workspace import Workspace


def usable_rulebook(workspace: Workspace) -> Rulebook:
    """An altered rulebook row is reported like any other, and must not stop the check."""
    try:
        return workspace.rulebook
    except (CannotDo, InvalidInput, ValueError, TypeError, LookupError, AttributeError):
        return shipped.load()


def change(table: str, content: Plain, rulebook: Rulebook) -> tuple[str, str] | None:
    """What gives another result today ("decoder", "rulebook" or "rule"), and how it differs."""
    if table == "readouts" and "recording" in content:
        return _readout(content)
    if content.get("finding") and content.get("inputs") is not None:
        then, inputs = content["finding"], content["inputs"]
        # A finding that joins several rules has frozen each one's inputs and result.
        parts = inputs.get("applied", [then | {"inputs": inputs}])
        found = (_finding(then | part, part["inputs"], rulebook) for part in parts)
        return next(filter(None, found), None)
    return None


def _difference(old: Any, new: Any, path: str = "") -> str | None:
    """The first one. A key that only one version has is no difference in the result."""
    if isinstance(old, dict) and isinstance(new, dict):
        pairs = [(key, old[key], new[key]) for key in old if key in new and key != "warnings"]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        pairs = [(n, *pair) for n, pair in enumerate(zip(old, new, strict=True))]
    elif old == new or (type(old) is type(new) is float and math.isclose(old, new)):
        return None
    else:
        return f"{path} was {str(old)[:80]} and is now {str(new)[:80]}"
    found = (_difference(a, b, f"{path}.{key}".lstrip(".")) for key, a, b in pairs if a != b)
    return next(filter(None, found), None)


def _readout(content: Plain) -> tuple[str, str] | None:
    try:
        recording = parse(zlib.decompress(base64.b64decode(content["recording"])).decode())
    except (LogError, zlib.error, ValueError) as error:
        return "decoder", f"Its raw frames cannot be decoded now: {error}"
    today = json.loads(json.dumps(decoder.decode(recording).to_json()))
    difference = _difference(content["decoded"], today)
    return ("decoder", f"From the same frames, {difference}.") if difference else None


def _finding(then: Plain, inputs: Plain, rulebook: Rulebook) -> tuple[str, str] | None:
    try:
        today = registry.apply(then["rule"], inputs, rulebook).to_json()
    except (InvalidInput, CannotDo) as error:
        return ("rule", f"The rule refuses its inputs now: {error}") if then["values"] else None
    keys = ("outcome", "values")
    difference = _difference({key: then[key] for key in keys}, today)
    if difference is None:
        return None
    changed = [k for k, e in today["law"].items() if then["law"].get(k, e)["value"] != e["value"]]
    if changed:
        return "rulebook", f"With today's {', '.join(changed)}, {difference}."
    return "rule", f"From the same inputs, {difference}."
