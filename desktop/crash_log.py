"""Unexpected errors go to a file, and one sentence to the user."""

import re
import traceback
from datetime import UTC, datetime

from core import __version__, folders


def _without_passwords(text: str) -> str:
    """A password may hold any character, so rather too much goes than too little."""
    text = re.sub(r"(?i)(password['\"]?\s*[=:]).*", r"\1***", text)
    return re.sub(r"://.*(@|\*\*\*)", r"://***@", text)


def record(error: BaseException) -> str:
    summary = _without_passwords(f"Unexpected error: {type(error).__name__}: {error}")
    path = folders.data() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8") as file:
            print(f"{datetime.now(UTC).isoformat()} Homologa {__version__}", file=file)
            file.write(_without_passwords("".join(traceback.format_exception(error))))
    except OSError:
        return summary
    return f"{summary}\nThe details are in {path}"
