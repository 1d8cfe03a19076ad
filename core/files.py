"""Reading a file up to a limit, and writing one whole or not at all."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from core.errors import CannotDo


def read(path: Path, most: int) -> bytes:
    """One byte more than `most` shows the caller that the file is too large."""
    try:
        with path.open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise CannotDo(f"Cannot read {path}: {error.strerror or error}.") from error


def portable_name(name: str) -> str:
    """A file name that Windows allows too, where CON and the like are devices."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]+', "-", name).rstrip(". ") or "file"
    device = re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", name)
    return f"_{name}" if device else name


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a new file beside `path`, which takes its place if the block ends well."""
    draft = path.parent / f".{uuid4().hex}{path.suffix}"
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise CannotDo(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def write(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)
