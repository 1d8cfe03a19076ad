"""Writes docs/rules.md from the registry and the rulebook: python scripts/rules_page.py"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from core import rulebook
from core.rules import monitors, registry

PAGE = Path(__file__).parent.parent / "docs" / "rules.md"
INTRODUCTION = """# Rules

<!-- Written by scripts/rules_page.py; change the rules or the rulebook instead. -->

`homologa calc RULE FILE` applies a rule to a JSON object and prints a finding: the outcome, the
reasons with their clauses, and the values. Add `--json` for scripts. `homologa calc --list` names
the rules, and `homologa calc RULE --schema` gives an input's limits.

A paragraph marked **Reading** is our interpretation where the regulation is unclear.
"""
STATUSES = """## Legal values

They stand in `resources/rulebook/`. Status T is taken from the regulation's text, and C was checked
in a copy of it or in the EU act that mirrors it. U is unconfirmed: believed right, but not compared
with a legal text. A finding names each unconfirmed value that it used.
"""


def page() -> str:
    lines = [INTRODUCTION]
    for rule in registry.rules().values():
        schema = rule.model.model_json_schema()
        lines += [f"## {rule.title}\n", f"`{rule.name}`, {rule.clause}\n"]
        lines += [rule.doc.replace("Reading:", "**Reading:**") + "\n"]
        lines += ["| Input | Meaning | Takes | Required |", "|---|---|---|---|"]
        lines += [*_inputs(schema, schema.get("$defs", {}), ""), ""]
    lines += ["## Monitor names\n", ", ".join(f"`{name}`" for name in monitors.TITLES) + "\n"]
    lines.append(STATUSES)
    for heading, statuses in (("Unconfirmed", "U"), ("Confirmed", "TC")):
        lines += [f"### {heading}\n", "| What | Value | Clause | Series | Status |"]
        lines.append("|---|---|---|---|---|")
        lines += [
            _row(e.title, f"{_value(e.value)} {e.unit}", e.clause, ", ".join(e.series), e.status)
            for e in rulebook.load().entries.values()
            if e.status in statuses
        ]
        lines.append("")
    return "\n".join(lines)


def _inputs(model: dict[str, Any], known: dict[str, Any], prefix: str) -> Iterator[str]:
    for name, field in model["properties"].items():
        kind, path = _resolved(field, known), prefix + name
        while isinstance(inner := kind.get("items") or kind.get("additionalProperties"), dict):
            kind, path = _resolved(inner, known), path + ("[]" if "items" in kind else ".NAME")
        takes = ", ".join(map(str, kind.get("enum", []))) or kind.get("format", kind.get("type"))
        if kind.get("enum") == list(monitors.TITLES):
            takes = "a monitor name"
        meaning = ". ".join(filter(None, (field.get("title"), field.get("description"))))
        unit = f", in {field['unit']}" if field.get("unit") else ""
        required = "yes" if name in model.get("required", ()) else "no"
        yield _row(f"`{path}`", meaning, f"{takes or 'any value'}{unit}", required)
        if "properties" in kind:
            yield from _inputs(kind, known, f"{path}.")


def _resolved(kind: dict[str, Any], known: dict[str, dict[str, Any]]) -> dict[str, Any]:
    kind = kind.get("anyOf", [kind])[0]
    return known[kind["$ref"].rpartition("/")[2]] if "$ref" in kind else kind


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key}: {_value(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ("<br>" if value and isinstance(value[0], dict) else ", ").join(map(_value, value))
    return str(value)


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.strip().replace("|", r"\|") for cell in cells) + " |"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
