"""The first start asks for a name and an authority, and offers the demo."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from core import profile
from core.rules.inputs import field
from desktop.gui.i18n import tr
from desktop.gui.widgets.dialogs import FormDialog


class _Welcome(profile.Profile):
    demo: bool = field("Show me the demo first", False)


def ask(window: QWidget, open_demo: Callable[[], None]) -> None:
    def save(given: _Welcome) -> bool:
        profile.save(profile.Profile(name=given.name, authority=given.authority))
        return given.demo

    FormDialog(
        window,
        tr("Welcome to Homologa"),
        _Welcome,
        save,
        intro=tr("Your name goes on what you store, and your authority's on reports."),
        action=tr("Start"),
        done=lambda demo: open_demo() if demo else None,
    ).open()
