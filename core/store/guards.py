"""Triggers by which the database itself refuses to change or delete evidence.

Migrations call this, so what it creates for a given table must stay as it is.
"""

from collections.abc import Iterable

from sqlalchemy import Connection, text

_MESSAGE = "Homologa keeps this record as it is"
_FUNCTION = f"""
CREATE OR REPLACE FUNCTION homologa_refuse() RETURNS trigger LANGUAGE plpgsql
AS $$ BEGIN RAISE EXCEPTION '{_MESSAGE}'; END $$
"""


def install(connection: Connection, fixed: Iterable[str], editable: Iterable[str]) -> None:
    refused = [(table, "DELETE") for table in (*fixed, *editable)]
    refused += [(table, "UPDATE") for table in fixed]
    postgres = connection.dialect.name == "postgresql"
    if postgres:
        connection.exec_driver_sql(_FUNCTION)
    for table, verb in refused:
        name = f"keep_{table}_{verb.lower()}"
        if postgres:
            verbs = "DELETE OR TRUNCATE" if verb == "DELETE" else verb
            action = f"{verbs} ON {table} FOR EACH STATEMENT EXECUTE FUNCTION homologa_refuse()"
        else:
            action = f"{verb} ON {table} BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
        connection.exec_driver_sql(f"CREATE TRIGGER {name} BEFORE {action}")


def lacking(connection: Connection, fixed: Iterable[str]) -> list[str]:
    """The tables of evidence whose triggers are gone."""
    query = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
    if connection.dialect.name == "postgresql":
        query = "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'"
    present = set(connection.scalars(text(query)))
    return [t for t in fixed if not {f"keep_{t}_update", f"keep_{t}_delete"} <= present]
