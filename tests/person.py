"""Uses the window as a person does: clicks, types and reads."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
)

from desktop.gui import tasks
from desktop.gui.widgets.dialogs import FormDialog
from desktop.gui.window import MainWindow


class Person:
    def __init__(self, qtbot, workspace):
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        self.qtbot = qtbot
        self.window = MainWindow(workspace)
        qtbot.addWidget(self.window)
        self.window.show()

    def wait(self):
        QApplication.processEvents()  # some work starts only once the window is drawn
        self.qtbot.waitUntil(lambda: not tasks.busy(), timeout=60_000)
        QApplication.processEvents()

    def go(self, name):
        screen = self.window.go(name)
        self.wait()
        return screen

    def _visible(self, kind, within=None):
        QApplication.processEvents()
        return [w for w in (within or self.window).findChildren(kind) if w.isVisible()]

    @property
    def dialog(self):
        return next(reversed(self._visible(FormDialog)), None)

    def click(self, text, within=None):
        buttons = self._visible(QPushButton, within or self.dialog)
        found = [b for b in buttons if b.text().startswith(text) and b.isEnabled()]
        assert found, f"no button {text!r} among {[b.text() for b in buttons]}"
        QTest.mouseClick(found[0], Qt.MouseButton.LeftButton)
        self.wait()

    def enter(self, editor, value):
        if isinstance(editor, QComboBox):
            place = editor.findText(value, Qt.MatchFlag.MatchContains)
            assert place >= 0, f"{value!r} is not on offer"
            editor.setCurrentIndex(place)
        elif isinstance(editor, QCheckBox):
            editor.setChecked(value)
        elif isinstance(editor, QPlainTextEdit):
            editor.setPlainText(value)
        else:
            editor.setText(str(value))

    def fill(self, form, **values):
        for name, value in values.items():
            self.enter(form.editor(name), value)

    def submit(self, **values):
        """Fill in the open dialog and save it, which must succeed."""
        dialog = self.dialog
        self.fill(dialog.form, **values)
        QTest.mouseClick(dialog.save_button, Qt.MouseButton.LeftButton)
        assert not dialog.isVisible(), self.reads(dialog)
        self.wait()

    def choose_file(self, path):
        (dialog,) = self._visible(QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.wait()

    def reads(self, within=None):
        """All the text on show."""
        return "\n".join(label.text() for label in self._visible(QLabel, within))
