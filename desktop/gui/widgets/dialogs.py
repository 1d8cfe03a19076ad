"""Dialogs. They are opened, never run in a loop of their own."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QFileInfo, QStandardPaths, Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QVBoxLayout, QWidget

from core import files
from core.errors import CannotDo, InvalidInput
from core.rules.inputs import Input
from desktop.gui import remembered
from desktop.gui.i18n import tr
from desktop.gui.widgets import tab_order
from desktop.gui.widgets.basic import Banner, button, column, label, row, scrolled
from desktop.gui.widgets.editors import Choices
from desktop.gui.widgets.form import Form

_FOLDER = "files/folder"


class FormDialog(QDialog):
    """Stays open, showing why, for as long as `save` refuses. `done` gets what `save` returns."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        model: type[Input],
        save: Callable[[Any], object],
        values: Mapping[str, Any] | None = None,
        *,
        choices: Mapping[str, Choices] | None = None,
        hidden: Collection[str] = (),
        intro: str = "",
        action: str = "",
        done: Callable[[Any], None] | None = None,
    ) -> None:
        super().__init__(parent.window())  # the page that opened it may be rebuilt meanwhile
        self._save, self._done = save, done
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.form = Form(model, values, choices=choices, hidden=hidden)
        self.banner = Banner()
        self.save_button = button(action or tr("Save"), self._submit, primary=True)
        self.save_button.setDefault(True)
        layout = QVBoxLayout(self)
        layout.addWidget(label(title, "heading"))
        if intro:
            layout.addWidget(label(intro, "muted"))
        layout.addWidget(scrolled(column(self.form, None)), 1)
        layout.addWidget(self.banner)
        layout.addWidget(row(None, button(tr("Cancel"), self.reject), self.save_button))
        width = min(max(self.form.sizeHint().width() + 60, 560), 820)
        fields = self.form.heightForWidth(width - 40)
        fields = fields if fields > 0 else self.form.sizeHint().height()
        self.resize(width, min(fields + 160, 660))  # with room for a refusal
        for editor in list(self.form.group.fields.values())[:1]:
            editor.control.setFocus()

    def focusNextPrevChild(self, forward: bool) -> bool:
        tab_order.follow_layout(self)
        return super().focusNextPrevChild(forward)

    def _submit(self) -> None:
        self.banner.clear()
        try:
            result = self._save(self.form.value())
        except InvalidInput as error:
            self.form.show_problems(error.problems)
        except CannotDo as error:
            self.form.show_problems({})
            self.banner.say(str(error), "bad")
        else:
            self.accept()
            if self._done:
                self._done(result)

    def reject(self) -> None:
        if self.form.dirty:
            confirm(self, tr("Discard what you have entered?"), tr("Discard"), self._discard)
        else:
            super().reject()

    def _discard(self) -> None:
        self.form.dirty = False
        self.reject()


def message_box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    """To be given its buttons, and opened."""
    box = QMessageBox(icon, "Homologa", text, parent=parent.window())
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def confirm(parent: QWidget, question: str, action: str, then: Callable[[], None]) -> None:
    box = message_box(parent, QMessageBox.Icon.Question, question)
    yes = box.addButton(action, QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.finished.connect(lambda: then() if box.clickedButton() is yes else None)
    box.open()


def choose_file(
    parent: QWidget,
    title: str,
    name_filter: str,
    then: Callable[[Path], None],
    save_as: str | None = None,
) -> None:
    """With `save_as`, the name to propose, the file is one to write.

    It starts in the folder that was used last.
    """
    settings = remembered.settings()
    folder = str(settings.value(_FOLDER, ""))
    if not QFileInfo(folder).isDir():
        folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folder = folder if QFileInfo(folder).isDir() else str(Path.home())

    def chosen(name: str) -> None:
        settings.setValue(_FOLDER, str(Path(name).parent))
        then(Path(name))

    dialog = QFileDialog(parent.window(), title, folder, name_filter)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(save_as).suffix)
        if ";;" in name_filter:  # a name without a suffix gets that of the chosen format
            dialog.filterSelected.connect(lambda f: dialog.setDefaultSuffix(f.split(".")[-1][:-1]))
        dialog.selectFile(files.portable_name(save_as))
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(chosen)
    dialog.open()
