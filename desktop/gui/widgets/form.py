"""A form made from an input model."""

from collections.abc import Collection, Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from core.errors import InvalidInput
from core.rules.inputs import Input, parse
from desktop.gui import formats
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Banner
from desktop.gui.widgets.editors import Choice, Choices, Problems
from desktop.gui.widgets.field_editors import Group, Options


class Form(QWidget):
    """`choices` and `hidden` name fields by their path, such as "monitors.monitor"."""

    changed = Signal()

    def __init__(
        self,
        model: type[Input],
        values: Mapping[str, Any] | None = None,
        *,
        choices: Mapping[str, Choices] | None = None,
        hidden: Collection[str] = (),
    ) -> None:
        super().__init__()
        self._model, self._filling, self.dirty = model, True, False
        self.banner = Banner()
        self.group = Group(model, "", Options(self._edited, choices or {}, hidden))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.banner)
        layout.addWidget(self.group.widget)
        self.set_values(values or {})

    def _edited(self) -> None:
        if not self._filling:
            self.dirty = True
            self.changed.emit()

    def set_values(self, values: Mapping[str, Any]) -> None:
        """Set the named fields. This is no edit, so `changed` is not sent."""
        self._filling = True
        self.group.set(values)
        self._filling = False

    def set_choices(self, name: str, choices: Choices) -> None:
        editor = self.group.fields[name]
        assert isinstance(editor, Choice)
        editor.offer(choices)

    def editor(self, name: str) -> QWidget:
        return self.group.fields[name].control

    def data(self) -> dict[str, Any]:
        """What is filled in and understood so far."""
        return dict(self.group.read("", {}))

    def value(self) -> Any:
        """The model. Raises InvalidInput."""
        problems: Problems = {}
        data = self.group.read("", problems)
        try:
            value = parse(self._model, data)
        except InvalidInput as error:
            raise InvalidInput(error.problems | problems) from None
        if problems:
            raise InvalidInput(problems)
        return value

    def show_problems(self, problems: Mapping[str, str]) -> None:
        needed = tr("This is needed.")
        left = {
            at: needed if why == "Field required" else formats.local_days(why)
            for at, why in problems.items()
        }
        self.group.mark("", left)
        if left:
            self.banner.say(str(InvalidInput(left)), "bad")
        else:
            self.banner.clear()
        first = next((name for name, error in self.group.errors.items() if error.text()), None)
        if first:
            self.editor(first).setFocus()
        if first or left:
            self._reveal(self.editor(first) if first else self.banner)

    def _reveal(self, widget: QWidget) -> None:
        parent = self.parentWidget()
        while parent and not isinstance(parent, QScrollArea):
            parent = parent.parentWidget()
        if isinstance(parent, QScrollArea):
            parent.ensureWidgetVisible(widget, 0, 80)
