"""A workspace on a PostgreSQL server, shared by several officers."""

import re

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError

from core.errors import CannotDo, InvalidInput

_SCHEMES = ("postgresql", "postgres", "postgresql+psycopg")
_WRITERS_LOCK = int.from_bytes(b"Homologa")
_FORM = (
    "Give a path, or a URL such as postgresql://user@server/database. "
    "In a password write @ as %40, & as %26 and % as %25."
)


def is_meant(location: str) -> bool:
    """Mistyped addresses count too: they must not become a file that is named after a password."""
    return bool(re.search(r"://|^postgres(ql)?(\+\w+)?:|\bpassword\s*=", location, re.IGNORECASE))


def address(location: str) -> URL:
    """Refuses, without repeating it, whatever could take part of a password for something else."""
    refusal = InvalidInput({"--workspace": _FORM})
    try:
        url = make_url(location.strip())
    except (ArgumentError, ValueError):
        raise refusal from None
    ambiguous = location.count("@") > 1 or re.search(r"\?\w+=.*@", location)
    shown = f"{url.host} {url.database}"
    if ambiguous or url.drivername.lower() not in _SCHEMES or re.search("[@=]", shown):
        raise refusal
    if not url.database:
        raise refusal
    return url.set(drivername="postgresql+psycopg")


def name(url: URL) -> str:
    """Without user, password and options: safe to show, and the same for every officer."""
    host, port = url.query.get("host", url.host or ""), url.query.get("port", url.port)
    server = f"[{host}]" if ":" in host else host
    return f"postgresql://{server}{f':{port}' if port else ''}/{url.database}"


def _begin(connection: Connection) -> None:
    if connection.get_execution_options().get("writing"):
        # One writer at a time, for the journal is a chain. A snapshot would date from before the
        # wait for the lock, and miss what the last writer did.
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
        connection.exec_driver_sql("SET LOCAL lock_timeout = '60s'")
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
    else:
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")


def engine(url: URL) -> Engine:
    try:
        from psycopg.pq import Conninfo
    except ImportError:
        raise CannotDo(
            "A PostgreSQL workspace needs the extra postgres. "
            'In Homologa\'s folder, run: pip install -e ".[postgres]"'
        ) from None
    # The driver would quote an unknown option, which may be the rest of a password.
    if set(url.query) - {option.keyword.decode() for option in Conninfo.get_defaults()}:
        raise InvalidInput({"--workspace": f"PostgreSQL does not know an option here. {_FORM}"})
    options = {"connect_timeout": "10", **url.query, "client_encoding": "utf8"}
    made = create_engine(url.set(query=options), pool_pre_ping=True)
    event.listen(made, "begin", _begin)
    return made
