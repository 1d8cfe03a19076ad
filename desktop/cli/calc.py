"""The calc command."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.errors import InvalidInput
from desktop.cli.output import Json, emit

if TYPE_CHECKING:
    from core.rules.finding import Finding


def calc(
    rule: Annotated[str | None, typer.Argument(help="A name from --list.")] = None,
    file: Annotated[
        Path | None, typer.Argument(help="A JSON object. Default: standard input.", readable=False)
    ] = None,
    list_rules: Annotated[bool, typer.Option("--list", help="Name the rules.")] = False,
    schema: Annotated[
        bool, typer.Option("--schema", help="Print the JSON Schema of the rule's input.")
    ] = False,
    own: Annotated[
        Path | None,
        typer.Option("--rulebook", help="An authority's rulebook file.", readable=False),
    ] = None,
    as_json: Json = False,
) -> None:
    """Apply one rule to a JSON object."""
    from core import rulebook
    from core.exchange import json_input
    from core.own_rulebook import reading
    from core.rules import registry

    if list_rules:
        rules = registry.rules().values()
        keys = ("name", "title", "clause", "subject")
        width = max(len(each.name) for each in rules)
        lines = (f"{each.name:{width}}  {each.title} ({each.clause})" for each in rules)
        listed = [{key: getattr(each, key) for key in keys} for each in rules]
        emit(listed, as_json, lambda: "\n".join(lines))
        return
    if rule is None:
        raise InvalidInput({"RULE": "Name a rule; `homologa calc --list` shows them"})
    chosen = registry.find(rule)
    if schema:
        emit(chosen.model.model_json_schema(), True, str)
        return
    book = reading.strictly(reading.text_of(own), rulebook.load()) if own else rulebook.load()
    finding = registry.apply(rule, json_input.read(file), book)
    emit(finding.to_json(), as_json, lambda: "\n".join(_describe(chosen.title, finding)))


def _describe(title: str, finding: "Finding") -> Iterator[str]:
    yield f"{title}: {finding.outcome}\n\nWhy"
    yield from (f"  {reason.text} [{reason.clause}]" for reason in finding.reasons)
    yield "\nValues"
    yield from _outline(finding.values, "  ")
    if finding.unconfirmed:
        yield "\nUsed, but not yet compared with a legal text"
        yield from (f"  {name}" for name in finding.unconfirmed)
    yield f"\nRulebook {finding.rulebook}"


def _outline(values: dict[str, Any], indent: str) -> Iterator[str]:
    for key, value in values.items():
        if value and isinstance(value, dict):
            yield f"{indent}{key}"
            yield from _outline(value, indent + "  ")
        elif value and isinstance(value, list) and isinstance(value[0], dict):
            yield f"{indent}{key}"
            yield from (f"{indent}  {_inline(row)}" for row in value)
        else:
            yield f"{indent}{key}: {_inline(value)}"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return _inline([f"{key}: {_inline(item)}" for key, item in value.items()])
    if isinstance(value, list):
        return ", ".join(map(_inline, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "none" if value is None else str(value)
