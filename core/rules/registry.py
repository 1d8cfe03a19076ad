"""Every rule by name. A module under core.rules joins by using `@rule`."""

import importlib
import inspect
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Any, get_type_hints

import core.rules
from core.errors import InvalidInput
from core.rules.finding import Finding
from core.rules.inputs import Input, InputT, parse
from core.rules.law import Law, Rulebook
from core.rules.own_entry import own_reasons
from core.rules.plain import plain

Function = Callable[[InputT, Law], Finding]


@dataclass(frozen=True)
class Rule:
    name: str
    title: str
    clause: str
    subject: str
    model: type[Input]
    doc: str  # for users; a paragraph that starts with "Reading:" is our interpretation
    function: Function[Any]


_RULES: dict[str, Rule] = {}


def rule(
    name: str, *, title: str, clause: str, subject: str
) -> Callable[[Function[InputT]], Function[InputT]]:
    """Registers `def f(given: SomeInput, law: Law) -> Finding`, which other rules may call."""

    def register(function: Function[InputT]) -> Function[InputT]:
        if name in _RULES:
            raise ValueError(f"Two rules are named {name}")
        model = next(iter(get_type_hints(function).values()))
        doc = inspect.getdoc(function) or ""
        _RULES[name] = Rule(name, title, clause, subject, model, doc, function)
        return function

    return register


@cache
def _discover() -> None:
    for module in pkgutil.walk_packages(core.rules.__path__, "core.rules."):
        importlib.import_module(module.name)


def rules() -> dict[str, Rule]:
    """In order of subject, then name."""
    _discover()
    return {r.name: r for r in sorted(_RULES.values(), key=lambda r: (r.subject, r.name))}


def find(name: str) -> Rule:
    _discover()
    if name not in _RULES:
        advice = "".join(f" Did you mean {near}?" for near in get_close_matches(name, _RULES, 1))
        raise InvalidInput({"rule": f"There is no rule named {name}.{advice}"})
    return _RULES[name]


def apply(name: str, data: Mapping[str, Any], rulebook: Rulebook) -> Finding:
    """Raises InvalidInput naming each bad field."""
    chosen, law = find(name), Law(rulebook)
    found = chosen.function(parse(chosen.model, data), law)
    used = sorted(law.used.items())
    return Finding(
        rule=name,
        outcome=found.outcome,
        values=plain(found.values),
        reasons=found.reasons + own_reasons(entry for _, entry in used),
        unconfirmed=[entry.title for _, entry in used if entry.status == "U"],
        law={key: {k: plain(v) for k, v in vars(e).items() if k != "key"} for key, e in used},
        rulebook=rulebook.version,
    )
