"""Connections and transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Select, create_engine, event
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from core.errors import InvalidInput
from core.store import anchor, migrate, postgresql, troubles


def _refuse_nul(
    connection: object, cursor: object, statement: str, given: Any, context: object, many: bool
) -> None:
    """PostgreSQL cannot hold it, and what SQLite holds must be able to move there."""
    for row in given if isinstance(given, list) else [given]:
        for value in row.values() if isinstance(row, dict) else row:
            if isinstance(value, str) and "\0" in value:
                before = value.partition("\0")[0][-30:]
                why = f'The text has an invisible NUL character after "{before}". Type it again.'
                raise InvalidInput({"": why})


def _lower(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


def _configure(connection: sqlite3.Connection, record: object) -> None:
    connection.isolation_level = None  # we begin transactions ourselves, for schema changes too
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA cache_size = -20000")  # KiB: holds a large workspace's indexes
    # SQLite's own knows only A to Z, so that a search for "škoda" would miss "Škoda".
    connection.create_function("lower", 1, _lower, deterministic=True)
    # A commit returns only once it is on the disk; macOS needs the second setting for that.
    connection.execute("PRAGMA synchronous = EXTRA")
    connection.execute("PRAGMA fullfsync = ON")


def _begin(connection: Connection) -> None:
    # A writer takes the lock before it reads, so that what it has checked cannot change.
    writing = connection.get_execution_options().get("writing")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")


class Database:
    def __init__(self, location: str) -> None:
        self.path: Path | None = None  # None: on a server
        if postgresql.is_meant(location) and not location.startswith("sqlite:///"):
            url = postgresql.address(location)
            self.name, self._engine = postgresql.name(url), postgresql.engine(url)
        else:
            self.path = Path(location.removeprefix("sqlite:///")).expanduser().resolve()
            self.name = str(self.path)
            url = URL.create("sqlite", database=self.name)
            self._engine = create_engine(url, creator=lambda: troubles.connect(self.name))
            event.listen(self._engine, "connect", _configure)
            event.listen(self._engine, "begin", _begin)
        event.listen(self._engine, "before_cursor_execute", _refuse_nul)
        self._writer = self._engine.execution_options(writing=True)
        try:
            with self._explained():
                if self.path:
                    self.path.parent.mkdir(parents=True, exist_ok=True)
                migrate.bring_up_to_date(self._engine, self._writer, self.name)
                if self.path:
                    troubles.use_log(self.name)  # only now is the file known to be ours
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._engine.dispose()

    def scalar(self, query: Select[Any]) -> Any:
        """Without the models, which take too long to load before the window is drawn."""
        with self._explained(), self._engine.connect() as connection:
            return connection.scalar(query)

    @contextmanager
    def read(self) -> Iterator[Session]:
        import core.store.tables  # noqa: F401  a join needs the tables that foreign keys name

        with self._explained(), Session(self._engine) as session:
            yield session

    @contextmanager
    def write(self, author: str, action: str) -> Iterator[Session]:
        """One transaction: all of it is stored, or none."""
        from core.store import journal

        info = {"author": author, "action": action}
        session = Session(self._writer, expire_on_commit=False, info=info)
        with self._explained(), session, session.begin():
            yield session
            digest = journal.seal(session)
        if digest:
            anchor.note(self.name, digest)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error, OSError) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            raise troubles.explain(cause or error, self.name) from error
