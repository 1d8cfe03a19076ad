"""Takes what identifies a vehicle out of values: keys, VIN serials and registration plates."""

import re
import secrets
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any
from uuid import uuid4

from core.workflows.decisions import inputs_digest

_VIN, _SERIAL = 17, 6
_LETTERS = "0123456789ABCDEFGHJKLMNPRSTUVWXYZ"
_NO_PLATE = "[plate]"
_KEY = re.compile(r"([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}|(?<=No VIN \()[0-9a-f]{8}(?=\)))")
_DIGEST = re.compile("[0-9a-f]{64}")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d(T[\d:.+Z-]+)?")
_TYPED = {"reason", "remark", "origin", "rejection", "checklist", "details", "laboratory", "vin"}


def _compact(text: str) -> str:
    return "".join(filter(str.isalnum, text)).upper()


def _is_distinctive(name: str) -> bool:
    """A plate such as M1 or PETROL is also a word of the regulation, which must stay."""
    return len(name) > 4 and any(map(str.isdigit, name))


def _is_quantity(text: str, start: int, end: int) -> bool:
    before, after = text[max(start - 2, 0) : start], text[end : end + 3]
    split = not text[start:end].isalnum()
    return bool(split or re.fullmatch(r"\d\.", before) or re.match(r"\.\d| km", after))


class Pseudonyms:
    """Drawn at random for one export and kept nowhere, so that nobody can work them back."""

    def __init__(self, vins: Iterable[str], plates: Iterable[str], ordered: Iterable[str]) -> None:
        """The new keys for `ordered` sort as the old ones did, since keys break ties."""
        old = sorted(ordered)
        self.keys: dict[str, str] = defaultdict(lambda: str(uuid4()))
        self.keys.update(zip(old, sorted(str(uuid4()) for _ in old), strict=True))
        self._short_keys: dict[str, str] = {}
        self._digests: dict[str, str] = defaultdict(lambda: secrets.token_hex(32))
        self._names = dict.fromkeys(filter(None, map(_compact, plates)), _NO_PLATE)
        self._serials: dict[str, str] = {}
        known = set(filter(None, map(_compact, vins)))
        self._taken = {vin[-_SERIAL:] for vin in known}
        for vin in known:
            if len(vin) == _VIN:
                serial = self._serials.setdefault(vin[-_SERIAL:], self._draw())
                self._names[vin] = vin[:-_SERIAL] + serial
            else:
                self._names[vin] = self._draw()
        self._chassis = {vin for vin in known if len(vin) != _VIN}
        self._lengths = sorted({_SERIAL, *map(len, self._names)}, reverse=True)
        self._text = lru_cache(maxsize=20_000)(self._masked_text)

    def _draw(self) -> str:
        while True:
            drawn = "X" + "".join(secrets.choice(_LETTERS) for _ in range(_SERIAL - 1))
            if drawn not in self._taken:
                self._taken.add(drawn)
                return drawn

    def add_vehicle(self, key: str) -> None:
        """A vehicle without a VIN is known by the start of its key."""
        self._short_keys[key[:8]] = self.keys[key][:8]

    def add_inputs(self, inputs: Any) -> None:
        """An audit notes a digest of each lot's inputs, against which VINs could be tried."""
        self._digests[inputs_digest(inputs)] = inputs_digest(self.mask(inputs))

    def mask(self, value: Any, typed: bool = False) -> Any:
        """`typed` marks what people wrote freely, where even the shortest plate is looked for."""
        if isinstance(value, dict):
            return {
                self._text(key, False): item
                if key == "law"
                else self.mask(item, typed or key in _TYPED)
                for key, item in value.items()
            }
        if isinstance(value, list):
            return [self.mask(item, typed) for item in value]
        return self._text(value, typed) if isinstance(value, str) else value

    def _masked_text(self, text: str, typed: bool) -> str:
        if _MOMENT.fullmatch(text):
            return text
        if _DIGEST.fullmatch(text):
            return self._digests[text]
        parts = _KEY.split(text)
        parts[::2] = [self._without_names(part, typed) for part in parts[::2]]
        parts[1::2] = [
            self.keys[key] if "-" in key else self._short_keys.get(key, key) for key in parts[1::2]
        ]
        return "".join(parts)

    def _without_names(self, text: str, typed: bool) -> str:
        """Capitals, spaces and hyphens do not hide a name."""
        places = [place for place, letter in enumerate(text) if letter.isalnum()]
        pieces, done = [], 0
        for first, start in enumerate(places):
            for length in self._lengths:
                if start >= done and first + length <= len(places):
                    end = places[first + length - 1] + 1
                    if new := self._replacement(text, start, end, typed, length == _VIN):
                        pieces += [text[done:start], new]
                        done = end
        return "".join([*pieces, text[done:]])

    def _replacement(self, text: str, start: int, end: int, typed: bool, vin: bool) -> str | None:
        if not vin and (text[start - 1 : start].isalnum() or text[end : end + 1].isalnum()):
            return None
        name = _compact(text[start:end])
        whole = end - start == len(text) and name in self._chassis
        if name in self._names and (typed or whole or _is_distinctive(name)):
            return self._names[name]
        if name in self._serials and not _is_quantity(text, start, end):
            return self._serials[name]
        return None
