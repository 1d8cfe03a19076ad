"""Reading a vehicle, opening a log, or typing counters in."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from uuid import UUID

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QWidget

from can_interface.adapters.choice import Adapter
from can_interface.errors import LogError, ReadError
from core.errors import CannotDo, InvalidInput
from core.workflows import readings, rescue
from core.workflows.inspection import Prospect
from desktop.gui import tasks, words
from desktop.gui.i18n import tr
from desktop.gui.inspect.adapters import AdapterList
from desktop.gui.inspect.placement import PlacementPanel
from desktop.gui.screen import Desk, Screen
from desktop.gui.widgets.basic import Banner, EmptyState, Slot, button, column, label, row
from desktop.gui.widgets.dialogs import FormDialog, choose_file, confirm
from desktop.gui.widgets.reading_header import reading_header
from desktop.gui.widgets.readout_view import ReadoutView


class InspectScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._task: tasks.Task | None = None
        self._shown: object = None
        self._turn, self._demo = -1, self.workspace.is_demo
        self.stored: readings.Stored | None = None
        self.panel: PlacementPanel | None = None
        self.adapters = AdapterList(desk)
        self.read_button = button(tr("Read  (F5)"), self.read, primary=True)
        self.test_button = button(tr("Test connection"), self._test)
        self.log_button = button(tr("Open log…"), self.choose_log)
        self.type_button = button(tr("Type counters…"), self._type_counters)
        self.cancel_button = button(tr("Cancel"), self._cancel)
        self.cancel_button.setShortcut(QKeySequence("Esc"))
        self._bar, self._step = QProgressBar(), label("", "muted")
        self._bar.setTextVisible(False)
        self._step.setFixedWidth(320)
        self._progress = row(self._bar, self._step, self.cancel_button)
        self._progress.hide()
        self.banner, self._content, self._readout = Banner(), Slot(), Slot()
        self._waiting = Banner()
        self._rescue = row(self._waiting, button(tr("Store rescued reading"), self._store_rescued))
        self._waiting.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar = QHBoxLayout()
        bar.addWidget(self.read_button)
        bar.addWidget(self.adapters, 1)
        bar.addWidget(button(tr("Find adapters"), self.adapters.detect))
        bar.addWidget(button(tr("Other adapter…"), self.adapters.ask_for_other))
        bar.addWidget(self.test_button)
        bar.addSpacing(24)
        bar.addWidget(self.log_button)
        bar.addWidget(self.type_button)
        self.body.addLayout(bar)
        self.body.addWidget(self._progress)
        self.body.addWidget(self.banner)
        self.body.addWidget(self._rescue)
        self.body.addWidget(self._content, 1)
        self._offer_rescued()
        self._clear()

    def _clear(self) -> None:
        """The last car's values must not stay on show while the next is read."""
        self.stored, self.panel = None, None
        text = tr(
            "Plug the adapter into the OBD port, switch the ignition on and press Read. "
            "Homologa only reads, and stores each reading the moment it ends."
        )
        self._content.set(EmptyState(tr("Read a vehicle"), text))

    @property
    def unsaved(self) -> bool:
        return bool(self.panel and self.panel.form.dirty)

    def refresh(self) -> None:
        if not self._demo and self.workspace.is_demo:  # by importing a demo's bundle
            self._demo = True
            self.adapters.offer_simulator()
        if self.panel:
            self.panel.reload()
        self._offer_rescued()

    def _offer_rescued(self) -> None:
        count = 0 if self._task or self._demo else len(rescue.waiting())
        text = tr("Readings that could not be stored and wait in rescue files: {count}")
        self._waiting.say(text.format(count=count), "warning")
        self._rescue.setVisible(count > 0)

    def _store_rescued(self) -> None:
        if waiting := rescue.waiting():
            # One that is refused must not stand in the way of the others.
            self._turn += 1
            self.open_log(waiting[self._turn % len(waiting)])

    def _adapter(self) -> Adapter | None:
        if self.adapters.adapter is None:
            text = tr("No adapter is chosen. Plug one in and press Find adapters.")
            self.banner.say(text, "warning")
        return self.adapters.adapter

    def _test(self) -> None:
        adapter = self._adapter()
        if adapter is None:
            return

        def work(task: tasks.Task) -> tuple[bool, str]:
            from can_interface import connection

            found = connection.test(adapter, task.report, task.cancelled)
            return found.state == "ok", found.text

        def done(result: tuple[bool, str]) -> None:
            self._set_task(None)
            self.banner.say(result[1], "good" if result[0] else "bad")

        self.banner.clear()
        self._set_task(tasks.run(self, work, done, self._failed, self._report))

    def read(self) -> None:
        adapter = self._adapter()
        if adapter is None:
            return

        def work(task: tasks.Task) -> UUID:
            from can_interface import reader

            recording = reader.read(adapter, task.report, task.cancelled)
            return rescue.save_reading(self.workspace, recording)

        self._start(work, lambda: self.adapters.remember(adapter))

    def choose_log(self) -> None:
        choose_file(self, tr("Open a log"), tr("All files (*)"), self.open_log)

    def open_log(self, path: Path) -> None:
        def work(task: tasks.Task) -> UUID:
            from can_interface.logs.load import load

            recording = load(path, task.report, task.cancelled)
            return rescue.save_log(self.workspace, recording, path)

        self._start(work)

    def _type_counters(self) -> None:
        def show(key: object) -> None:
            assert isinstance(key, UUID)
            self.open_record("unplaced", key)

        FormDialog(
            self,
            tr("Type counters"),
            readings.TypedReading,
            lambda typed: readings.save_typed(self.workspace, typed),
            {"read_on": date.today(), "monitors": [{}]},
            choices={"monitors.monitor": words.monitor_choices()},
            intro=tr("The reading is marked as typed wherever it appears."),
            done=show,
        ).open()

    def _start(
        self, work: Callable[[tasks.Task], UUID], then: Callable[[], None] = lambda: None
    ) -> None:
        if self._task:
            return
        if self.panel and self.unsaved:
            form = self.panel.form

            def go_on() -> None:
                form.dirty = False
                self._start(work, then)

            question = tr("This reading is stored, but what you entered beside it is not. Go on?")
            confirm(self, question, tr("Go on"), go_on)
            return

        def done(key: UUID) -> None:
            self._set_task(None)
            then()
            self.open_record("unplaced", key)

        self.banner.clear()
        self._clear()
        text = tr("What has arrived is stored when this ends, also if you cancel.")
        self._content.set(EmptyState(tr("Reading…"), text))
        self._report(0, tr("Starting…"))
        self._set_task(tasks.run(self, work, done, self._failed, self._report))

    def _set_task(self, task: tasks.Task | None) -> None:
        self._task = task
        if task and self.isVisible():
            self.setFocus()  # or the focus would jump to whichever button stays enabled
        self._progress.setVisible(task is not None)
        self._offer_rescued()
        for control in (
            self.read_button,
            self.test_button,
            self.log_button,
            self.type_button,
            self.adapters,
        ):
            control.setEnabled(task is None)

    def _report(self, fraction: float, text: str) -> None:
        self._bar.setValue(round(fraction * 100))
        self._step.setText(text)

    def _cancel(self) -> None:
        if self._task:
            self._task.cancel()

    def _failed(self, error: Exception) -> None:
        self._set_task(None)
        if self.stored is None:
            self._clear()
        if not isinstance(error, ReadError | LogError | CannotDo | InvalidInput):
            raise error
        self.banner.say(str(error), "bad")

    def open_record(self, kind: str, key: UUID) -> None:
        self.banner.clear()
        self.stored = readings.load(self.workspace, key)
        self._readout, self._shown = Slot(), None
        self.panel = PlacementPanel(self.desk, self.stored, self._show_readout)
        self.panel.setFixedWidth(440)
        content = QWidget()
        layout = QHBoxLayout(content)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(14)
        left = column(reading_header(self.stored), self._readout)
        layout.addWidget(left, 1)
        layout.addWidget(self.panel)
        self._content.set(content)
        if self.isVisible():
            self.panel.focus_first_blank()

    def _show_readout(self, prospect: Prospect) -> None:
        """The minima follow the chosen lot's regime, so the bars are drawn again with it."""
        if self.stored and self._shown != (prospect.lines, prospect.warnings):
            self._shown = (prospect.lines, prospect.warnings)
            readout, raw = self.stored.readout, self.stored.raw
            self._readout.set(ReadoutView(readout, raw, prospect.lines, prospect.warnings))
