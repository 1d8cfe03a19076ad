"""This workstation's note of how far a workspace's journal had come.

Kept outside the workspace, it shows when the journal's end was cut off.
"""

import hashlib
from contextlib import suppress
from pathlib import Path

from core import files, folders
from core.errors import CannotDo


def _path(workspace: str) -> Path:
    return folders.data() / "anchors" / hashlib.sha256(workspace.encode()).hexdigest()[:32]


def note(workspace: str, digest: str) -> None:
    with suppress(OSError, CannotDo):  # the transaction is stored, with or without this note
        _path(workspace).parent.mkdir(parents=True, exist_ok=True)
        files.write(_path(workspace), digest.encode())


def noted(workspace: str) -> str | None:
    with suppress(OSError, ValueError):
        digest = _path(workspace).read_text(encoding="ascii")
        return digest if len(digest) == 64 and digest.isalnum() else None
    return None


def forget(workspace: str) -> None:
    """For a workspace that is new, or was put back on purpose."""
    with suppress(OSError):
        _path(workspace).unlink(missing_ok=True)
