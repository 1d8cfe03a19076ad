"""Checked copies of an SQLite workspace, and the way back to one."""

import hashlib
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from core import files, folders
from core.errors import CannotDo
from core.store import anchor, migrate, postgresql, troubles

KEPT_DAYS, KEPT_MONTHS = 7, 12
_STAMP = "%Y%m%dT%H%M%S%fZ"
_SIDE_FILES = ("-wal", "-shm", "-journal")


@dataclass(frozen=True)
class Backup:
    path: Path
    made_at: datetime
    reason: str  # daily, manual, migration or replaced
    size: int


def file_of(location: str | None) -> str:
    """The workspace's file, found without opening it."""
    if location and postgresql.is_meant(location):
        if not location.startswith("sqlite:///"):
            raise CannotDo("A workspace on a server is backed up there, with pg_dump.")
        location = location.removeprefix("sqlite:///")
    return str(Path(location or folders.default_workspace()).expanduser().resolve())


def folder(name: str) -> Path:
    key = hashlib.sha256(os.fsencode(name)).hexdigest()[:12]
    return folders.data() / "backups" / f"{Path(name).stem[:40]}-{key}"


def listed(name: str) -> list[Backup]:
    """Newest first."""
    found = []
    for path in sorted(folder(name).glob("*.sqlite"), reverse=True):
        with suppress(ValueError, OSError):
            stamp, reason = path.stem.split("-")
            made_at = datetime.strptime(stamp, _STAMP).replace(tzinfo=UTC)
            found.append(Backup(path, made_at, reason, path.stat().st_size))
    return found


@contextmanager
def _opened(name: str) -> Iterator[sqlite3.Connection]:
    try:
        if not Path(name).exists():
            raise CannotDo(f"{name} does not exist.")
        troubles.check_file(name)
        with closing(troubles.connect(name)) as connection:
            troubles.check_length(name, connection.execute("PRAGMA page_size").fetchone()[0])
            yield connection
    except (sqlite3.Error, OSError) as error:
        raise troubles.explain(error, name) from error


def _revision(connection: sqlite3.Connection) -> str:
    if not connection.execute("PRAGMA table_info(alembic_version)").fetchall():
        return ""
    return str(connection.execute("SELECT max(version_num) FROM alembic_version").fetchone()[0])


def _check(connection: sqlite3.Connection, name: str) -> None:
    if connection.execute("PRAGMA integrity_check(1)").fetchall() != [("ok",)]:
        raise troubles.Damaged(name, "it fails SQLite's integrity check")
    migrate.check_ours(_revision(connection), name)


def _copy(source: sqlite3.Connection, name: str, target: Path) -> None:
    with files.replacing(target) as draft:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with closing(sqlite3.connect(draft)) as copy:
                source.backup(copy)
                copy.execute("PRAGMA journal_mode = DELETE")  # one file, which can be carried off
                _check(copy, name)
        except sqlite3.OperationalError as error:
            raise CannotDo(f"Cannot copy {name} to {target.parent}: {error}.") from error
        with draft.open("rb+") as file:
            os.fsync(file.fileno())


def _new_path(name: str, reason: str) -> Path:
    return folder(name) / f"{datetime.now(UTC):{_STAMP}}-{reason}.sqlite"


def create(name: str, reason: str = "manual") -> Path:
    target = _new_path(name, reason)
    with _opened(name) as source:
        _copy(source, name, target)
    return target


def _journal_end(path: Path | str) -> str | None:
    with _opened(str(path)) as connection:
        query = "SELECT digest FROM journal ORDER BY position DESC LIMIT 1"
        return next((str(digest) for (digest,) in connection.execute(query).fetchall()), None)


def daily(name: str) -> Path | None:
    """Makes a backup, unless the last is less than a day old or nothing has changed since."""
    if not Path(name).is_file():
        return None
    earlier = [backup for backup in listed(name) if backup.reason == "daily"]
    if any(abs(datetime.now(UTC) - backup.made_at) < timedelta(days=1) for backup in earlier):
        return None
    end = _journal_end(name)
    with suppress(CannotDo):  # an unreadable backup is a reason for a new one
        if end is None or (earlier and _journal_end(earlier[0].path) == end):
            return None
    made = create(name, "daily")
    _rotate(earlier, made)
    return made


def _rotate(earlier: list[Backup], made: Path) -> None:
    """Only a backup whose whole journal is in the new one may go."""
    firsts = {f"{backup.made_at:%Y%m}": backup for backup in earlier}
    kept = {*earlier[: KEPT_DAYS - 1], *list(firsts.values())[:KEPT_MONTHS]}
    for backup in set(earlier) - kept:
        # Windows does not delete a file that is open elsewhere; it then goes another day.
        with suppress(CannotDo, OSError), _opened(str(made)) as newest:
            end = _journal_end(backup.path)
            if newest.execute("SELECT 1 FROM journal WHERE digest = ?", (end,)).fetchall():
                backup.path.unlink()


def restore(name: str, backup: Path) -> Path | None:
    """Returns where the replaced state is kept. Refused while the workspace is open anywhere."""
    backup = backup.expanduser().resolve()
    if backup == Path(name):
        raise CannotDo(f"{name} is the workspace itself. Choose one of its backups.")
    with _opened(str(backup)) as source:
        _check(source, str(backup))
        migrate.check_known(_revision(source), str(backup))
        try:
            kept = _overwrite(name, source) if Path(name).exists() else _replace(name, source)
        except troubles.Damaged:
            kept = _replace(name, source)
    anchor.forget(name)
    return kept


def _overwrite(name: str, source: sqlite3.Connection) -> Path:
    kept = _new_path(name, "replaced")
    with _opened(name) as live:
        # The lock lasts from the copy to the restore, so no record can fall between them.
        live.execute("PRAGMA busy_timeout = 1000")
        live.execute("PRAGMA locking_mode = EXCLUSIVE")
        live.execute("BEGIN EXCLUSIVE")
        live.execute("COMMIT")
        _copy(live, name, kept)
        source.backup(live)
    return kept


def _replace(name: str, source: sqlite3.Connection) -> Path | None:
    """What SQLite cannot read is kept byte for byte, with its log, beside the workspace."""
    kept = f"{name}.damaged-{datetime.now(UTC):{_STAMP}}"
    with files.replacing(Path(name)) as draft:
        _copy(source, name, draft)
        for ending in ("", *_SIDE_FILES):
            with suppress(FileNotFoundError):
                shutil.copyfile(name + ending, kept + ending)
        for ending in _SIDE_FILES:  # an old log must never be played into the restored file
            Path(name + ending).unlink(missing_ok=True)
    return Path(kept) if Path(kept).exists() else None
