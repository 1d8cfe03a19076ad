"""The demo workspace: invented manufacturers and simulated vehicles."""

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from core import folders
from core.errors import CannotDo
from core.store.base import Setting
from core.store.tables import Base
from core.workflows.workspace import Workspace


def is_empty(session: Session) -> bool:
    own = ("settings", "journal")
    tables = (table for table in Base.metadata.sorted_tables if table.name not in own)
    return not any(session.scalar(select(exists().select_from(table))) for table in tables)


def open_demo(location: str | None) -> Workspace:
    """Fill an empty workspace, leave a demo as it is, and refuse one with real records."""
    workspace = Workspace.open(location or str(folders.data() / "demo.sqlite"))
    try:
        workspace.author = "Demo officer"
        with workspace.write("Fill the demo") as session:
            if not session.get(Setting, "demo"):
                if not is_empty(session):
                    raise CannotDo(
                        f"{workspace.name} holds real records, so the demo is not put there. "
                        "Name an empty workspace, or none."
                    )
                session.add(Setting(key="demo", value=True))
                _fill(workspace, session)
        workspace.author = None
    except BaseException:
        workspace.close()
        raise
    return workspace


def _fill(workspace: Workspace, session: Session) -> None:
    from core.workflows.demo import approvals, fleet, laboratory, production, remedies

    vehicles, families = fleet.fill(workspace, session)
    laboratory.fill(vehicles, families)
    production.fill(vehicles, families)
    remedies.fill(vehicles, families)
    approvals.fill(vehicles, families)
