"""Who works at this computer."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core import profile
from core.errors import InvalidInput
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Banner, button, label, row
from desktop.gui.widgets.form import Form


class ProfileTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.form, self.banner = Form(profile.Profile), Banner()
        self.form.setMaximumWidth(620)
        self.form.changed.connect(self.banner.clear)
        layout = QVBoxLayout(self)
        layout.addWidget(label(tr("Your name goes on each record that you add here."), "muted"))
        layout.addWidget(self.form)
        layout.addWidget(row(button(tr("Save"), self._save, primary=True), None))
        layout.addWidget(self.banner)
        layout.addStretch(1)

    def refresh(self) -> None:
        if not self.form.dirty:
            self.form.set_values(profile.current().model_dump())

    def _save(self) -> None:
        self.form.show_problems({})
        try:
            profile.save(self.form.value())
        except InvalidInput as error:
            self.form.show_problems(error.problems)
        except OSError as error:
            self.banner.say(tr("The profile cannot be saved: {}").format(error), "bad")
        else:
            self.form.dirty = False
            self.banner.say(tr("Saved."), "good")
