"""Connections and transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session

from core.errors import CannotDo, InvalidInput
from core.store import anchor, journal, migrate


def _url(location: str) -> URL:
    if "://" not in location:
        return URL.create("sqlite", database=str(Path(location).expanduser().resolve()))
    try:
        return make_url(location)
    except (ArgumentError, ValueError):
        raise InvalidInput({"--workspace": "This is neither a path nor a database URL."}) from None


def _configure(connection: sqlite3.Connection, record: object) -> None:
    connection.isolation_level = None  # we begin transactions ourselves, for schema changes too
    connection.execute("PRAGMA foreign_keys = ON")
    # A commit returns only once it is on the disk; macOS needs the second setting for that.
    connection.execute("PRAGMA synchronous = EXTRA")
    connection.execute("PRAGMA fullfsync = ON")


def _begin(connection: Connection) -> None:
    # A writer takes the lock before it reads, so that what it has checked cannot change.
    writing = connection.get_execution_options().get("writing")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")


class Database:
    def __init__(self, location: str) -> None:
        url = _url(location)
        if url.get_backend_name() != "sqlite" or not url.database:
            raise InvalidInput({"--workspace": "Name an SQLite file."})
        self.name = url.database
        self._engine = create_engine(url, connect_args={"timeout": 30})
        event.listen(self._engine, "connect", _configure)
        event.listen(self._engine, "begin", _begin)
        self._writer = self._engine.execution_options(writing=True)
        try:
            with self._explained():
                Path(self.name).parent.mkdir(parents=True, exist_ok=True)
                migrate.bring_up_to_date(self._engine, self._writer, self.name)
                # Only now is the file known to be ours. With a log, readers never wait.
                with self._engine.connect() as connection:
                    connection.connection.cursor().execute("PRAGMA journal_mode = WAL")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def read(self) -> Iterator[Session]:
        with self._explained(), Session(self._engine) as session:
            yield session

    @contextmanager
    def write(self, author: str, action: str) -> Iterator[Session]:
        """One transaction: all of it is stored, or none."""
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
            raise CannotDo(f"The workspace {self.name} cannot be used: {cause}.") from error
