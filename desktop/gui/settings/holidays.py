"""The days on which the authority does not work."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.errors import InvalidInput
from core.rules.in_service.remedial import Calendar
from core.workflows import holidays
from core.workflows.workspace import Workspace
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Banner, button, column, label, row, scrolled
from desktop.gui.widgets.form import Form


class HolidaysTab(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.form, self.banner = Form(Calendar), Banner()
        self.form.setMaximumWidth(620)
        self.form.editor("holidays").setFixedHeight(220)
        self.form.changed.connect(self.banner.clear)
        text = tr("The deadlines of every remedial plan in this workspace skip these days.")
        save = row(button(tr("Save"), self._save, primary=True), None)
        page = column(label(text, "muted"), self.form, save, self.banner, None)
        QVBoxLayout(self).addWidget(scrolled(page))

    def refresh(self) -> None:
        if not self.form.dirty:
            self.form.set_values(holidays.load(self._workspace).model_dump())

    def _save(self) -> None:
        try:
            holidays.save(self._workspace, self.form.value())
        except InvalidInput as error:
            self.form.show_problems(error.problems)
            return
        self.form.show_problems({})
        self.form.dirty = False
        self.refresh()
        self.banner.say(tr("Saved."), "good")
