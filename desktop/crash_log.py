"""Unexpected errors go to a file, and one sentence to the user."""

import traceback
from datetime import UTC, datetime

from core import __version__, folders


def record(error: BaseException) -> str:
    summary = f"Unexpected error: {type(error).__name__}: {error}"
    path = folders.data() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8") as file:
            print(f"{datetime.now(UTC).isoformat()} Homologa {__version__}", file=file)
            traceback.print_exception(error, file=file)
    except OSError:
        return summary
    return f"{summary}\nThe details are in {path}"
