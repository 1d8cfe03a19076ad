"""The authority's working days, kept with the workspace."""

from sqlalchemy.orm import Session

from core.rules.in_service.remedial import Calendar
from core.store.base import Setting
from core.workflows.workspace import Workspace

_KEY = "calendar"


def calendar(session: Session) -> Calendar:
    setting = session.get(Setting, _KEY)
    return Calendar(**setting.value) if setting else Calendar()


def load(workspace: Workspace) -> Calendar:
    with workspace.read() as session:
        return calendar(session)


def save(workspace: Workspace, given: Calendar) -> None:
    tidy = given.model_copy(update={"holidays": sorted(set(given.holidays))})
    with workspace.write("Change the working days") as session:
        session.merge(Setting(key=_KEY, value=tidy.model_dump(mode="json")))
