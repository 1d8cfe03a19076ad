"""A reading that the workspace cannot take is kept in a file, to be stored later."""

import os
import tempfile
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from uuid import UUID, uuid4

from can_interface.recording import Recording
from core import files, folders
from core.errors import CannotDo
from core.store.base import now
from core.workflows import readings
from core.workflows.workspace import Workspace

_MARK = "# rescued "  # the second line; a comment to every reader of logs
_PREFIX = "homologa-rescue-"


def _folders() -> list[Path]:
    places = [folders.data() / "rescue"]
    with suppress(OSError):  # on a full disk there may be no usable one
        places.append(Path(tempfile.gettempdir()))
    return places


def keep(recording: Recording, cause: Exception) -> CannotDo:
    """Writes the rescue file, and returns the error that tells the user of it."""
    at = recording.started_at or now()
    header, rest = recording.text().split("\n", 1)
    text = f"{header}\n{_MARK}{at.isoformat()}\n{rest}"
    for folder in _folders():
        path = folder / f"{_PREFIX}{at:%Y%m%d-%H%M%S}-{uuid4().hex[:6]}.log"
        with suppress(OSError, CannotDo):
            folder.mkdir(parents=True, exist_ok=True)
            with files.replacing(path) as draft:
                draft.touch(0o600)
                with draft.open("wb") as file:
                    file.write(text.encode())
                    file.flush()
                    os.fsync(file.fileno())
            return CannotDo(
                f"{cause}\nThe reading is kept in {path}. "
                "Store it later with Open log, or with 'homologa decode --save'."
            )
    return CannotDo(f"{cause}\nNo rescue file could be written either. Read the vehicle again.")


def save_reading(workspace: Workspace, recording: Recording) -> UUID:
    try:
        return readings.save(workspace, recording, "vehicle")
    except Exception as error:  # whatever went wrong, the vehicle may not come back
        raise keep(recording, error) from error


def _read_at(path: Path) -> datetime | None:
    if not path.is_file():
        return None
    with suppress(OSError, ValueError), path.open(encoding="utf-8-sig") as file:
        file.readline(100_000)
        if (line := file.readline(100)).startswith(_MARK):
            at = datetime.fromisoformat(line.removeprefix(_MARK).strip())
            return at if at.tzinfo else None
    return None


def save_log(workspace: Workspace, recording: Recording, path: Path) -> UUID:
    """Stores any log. A rescue file becomes the reading it was, and stops waiting."""
    at = _read_at(path)
    if at is None:
        return readings.save(workspace, recording, "log", path.name)
    with workspace.write("Store a rescued reading") as session:
        key = readings.add_recording(session, recording, "vehicle", None, at)
    if not workspace.is_demo and path.resolve() in [found.resolve() for found in waiting()]:
        with suppress(OSError):
            path.rename(path.with_suffix(".stored"))
    return key


def waiting() -> list[Path]:
    """Oldest first, without those of the temporary folder's other users."""
    found = []
    for folder in _folders():
        for path in folder.glob(f"{_PREFIX}*.log"):
            with suppress(OSError):
                if not hasattr(os, "getuid") or path.lstat().st_uid == os.getuid():
                    found.append(path)
    return sorted(found, key=lambda path: path.name)
