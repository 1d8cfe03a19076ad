"""What can be wrong with a workspace's file, and how to say it."""

import os
import sqlite3
import time
from pathlib import Path
from urllib.parse import quote

from core.errors import CannotDo
from core.store import anchor

PATIENCE = 30.0  # seconds to wait for another instance's lock
_SMALLEST_PAGE = 512


class Damaged(CannotDo):
    def __init__(self, name: str, sign: str) -> None:
        super().__init__(
            f"{name} is damaged, or not a Homologa workspace: {sign}. It was not changed. "
            "Restore a backup ('homologa backup list'), or choose another file."
        )


def _code(error: BaseException) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def explain(error: BaseException, name: str) -> CannotDo:
    code = _code(error)
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return Damaged(name, str(error))
    busy = "is in use by another program. Close that, or wait for it, and try again."
    reasons = {
        sqlite3.SQLITE_FULL: "cannot grow: the disk is full. This change was not stored; "
        "what was stored before is safe. Free some space and try again.",
        sqlite3.SQLITE_READONLY: "is read-only, so nothing was stored. "
        "Allow writing to the file and its folder, or work on a copy.",
        sqlite3.SQLITE_BUSY: busy,
        sqlite3.SQLITE_LOCKED: busy,
        sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check that its drive is connected and that "
        "you may use the file and its folder.",
        sqlite3.SQLITE_IOERR: "cannot be read or written: its disk is full, failing or unplugged.",
    }
    return CannotDo(f"The workspace {name} {reasons.get(code, f'cannot be used: {error}.')}")


def _size(name: str) -> int | None:
    try:
        return Path(name).stat().st_size
    except FileNotFoundError:
        return None


def check_file(name: str) -> None:
    """Refuses what SQLite would take for an empty database, and overwrite."""
    if Path(name).is_dir():
        raise CannotDo(f"{name} is a folder, not a Homologa workspace. Name a file.")
    had_records = anchor.noted(name) or _size(f"{name}-wal")
    size = _size(name)  # never open(): closing the file would drop this process's locks on it
    if size is None:
        anchor.forget(name)
    elif size == 0 and had_records:
        raise Damaged(name, "it is empty, though records were stored in it")
    elif 0 < size < _SMALLEST_PAGE:
        raise Damaged(name, "it is too short")


def check_length(name: str, page_size: int) -> None:
    """SQLite reads the missing end of a last page as zeros. A log may still hold that page."""
    if (_size(name) or 0) % page_size and not _size(f"{name}-wal"):
        raise Damaged(name, "its end is cut off")


def connect(name: str) -> sqlite3.Connection:
    path = Path(name)
    # Reading takes two side files, unless SQLite is told that nobody can change the database.
    frozen = (
        path.is_file()
        and not os.access(path.parent if path.stat().st_mode & 0o222 else path, os.W_OK)
        and not any(_size(name + side) for side in ("-wal", "-journal"))
    )
    # Not as_uri(): it makes a Windows share's server the URI's host, which SQLite refuses.
    target = f"file:{quote(os.fsencode(name), safe='')}?mode=ro&immutable=1" if frozen else name
    return sqlite3.connect(
        target, PATIENCE, isolation_level=None, check_same_thread=False, uri=frozen
    )


def use_log(name: str) -> None:
    """With a write-ahead log, readers never wait. SQLite itself does not wait for this switch."""
    deadline = time.monotonic() + PATIENCE
    while True:
        connection = connect(name)
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.Error as error:
            if _code(error) == sqlite3.SQLITE_READONLY:
                return
            if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
        finally:
            connection.close()
        time.sleep(0.02)
