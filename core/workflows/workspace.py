"""The open workspace: its database, its rulebook and who is working in it."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

from sqlalchemy import JSON, column, func, select, table
from sqlalchemy.orm import Session

from core import folders
from core.store.database import Database

if TYPE_CHECKING:
    from core.rules.finding import Finding
    from core.rules.law import Rulebook

_COUNTED = ("families", "vehicles", "readouts", "emission_tests", "approvals", "decisions")


class Workspace:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.name = database.name
        self.author: str | None = None  # None: the user's profile

    @classmethod
    def open(cls, location: str | None) -> "Workspace":
        return cls(Database(location or str(folders.default_workspace())))

    def close(self) -> None:
        self.database.close()

    def read(self) -> AbstractContextManager[Session]:
        return self.database.read()

    def write(self, action: str) -> AbstractContextManager[Session]:
        from core import profile

        return self.database.write(self.author or profile.current().name, action)

    def setting(self, key: str) -> Any:
        settings = table("settings", column("key"), column("value", JSON))
        return self.database.scalar(select(settings.c.value).where(settings.c.key == key))

    @property
    def is_demo(self) -> bool:
        return bool(self.setting("demo"))

    @property
    def rulebook(self) -> "Rulebook":
        from core.workflows import own_rulebook

        return own_rulebook.in_force(self)

    def apply(self, rule: str, inputs: dict[str, Any]) -> "Finding":
        from core.rules import registry

        return registry.apply(rule, inputs, self.rulebook)

    @property
    def has_families(self) -> bool:
        return self.database.scalar(select(table("families", column("id"))).limit(1)) is not None

    @property
    def changes(self) -> int:
        """How many there have been, by anyone: each has its journal entry."""
        journal = table("journal", column("position"))
        return int(self.database.scalar(select(func.max(journal.c.position))) or 0)

    def counts(self) -> dict[str, int]:
        with self.read() as session:
            return {
                name: session.scalar(select(func.count()).select_from(table(name))) or 0
                for name in _COUNTED
            }
