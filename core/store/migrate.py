"""Brings a workspace to today's format."""

from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection, Engine, inspect, text

from core.errors import CannotDo
from core.store import anchor, troubles

if TYPE_CHECKING:
    from alembic.config import Config

# Oldest first. Listed here so that opening a current workspace need not import Alembic.
REVISIONS = ("homologa_0001",)


def configuration(connection: Connection | None) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    folder = str(Path(__file__).with_name("migrations"))
    config.set_main_option("script_location", folder.replace("%", "%%"))
    return config


def _revision(connection: Connection, name: str) -> str | None:
    tables = inspect(connection).get_table_names()
    if not tables:
        return None
    found = ""
    if "alembic_version" in tables:
        found = connection.scalar(text("SELECT version_num FROM alembic_version")) or ""
    check_known(found, name)
    return found


def check_ours(found: str, name: str) -> None:
    if not found.startswith("homologa_"):
        raise CannotDo(f"{name} is a database, but not a Homologa workspace. It was not changed.")


def check_known(found: str, name: str) -> None:
    check_ours(found, name)
    if found not in REVISIONS:
        raise CannotDo(
            f"{name} comes from a newer version of Homologa. Update Homologa to open it."
        )


def bring_up_to_date(reader: Engine, writer: Engine, name: str) -> None:
    is_file = reader.dialect.name == "sqlite"
    if is_file:
        troubles.check_file(name)
    with reader.connect() as connection:
        if is_file:
            troubles.check_length(name, connection.scalar(text("PRAGMA page_size")))
        if _revision(connection, name) == REVISIONS[-1]:
            return
    from alembic import command

    from core.store import backups

    with writer.begin() as connection:
        found = _revision(connection, name)  # another instance may have been quicker
        if found is None:
            anchor.forget(name)
        elif is_file and found != REVISIONS[-1]:
            backups.create(name, "migration")
        command.upgrade(configuration(connection), "head")
