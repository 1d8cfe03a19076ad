"""What every command shares: the --json option and printing."""

import json
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]


def emit(document: Any, as_json: bool, for_people: Callable[[], str]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False) if as_json else for_people())


def note(text: str) -> None:
    print(text, file=sys.stderr)


def progress(fraction: float, text: str) -> None:
    """One line that rewrites itself, shown only to a person."""
    if sys.stderr.isatty():
        line = "" if fraction >= 1 else f"{fraction:4.0%} {text}"
        print(f"\r{line[:78]:78}\r", end="", file=sys.stderr, flush=True)
