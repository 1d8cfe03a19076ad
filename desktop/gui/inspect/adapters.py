"""The list of adapters: detected ones, the one used last, and in a demo the simulator's cars."""

import json
from dataclasses import asdict

from PySide6.QtWidgets import QComboBox

from can_interface.adapters.choice import Adapter
from core.rules.inputs import Input, field
from desktop.gui import tasks
from desktop.gui.i18n import tr
from desktop.gui.screen import Desk
from desktop.gui.widgets.dialogs import FormDialog

_REMEMBERED = "inspect/adapters"


class _AdapterInput(Input):
    interface: str = field(
        "Interface", hint="elm327, or a python-can interface such as slcan or pcan.", min_length=1
    )
    channel: str = field(
        "Channel", hint="Such as COM3, can0 or, for Wi-Fi, socket://ADDRESS:PORT.", min_length=1
    )


def _simulated() -> list[Adapter]:
    from can_interface.simulator.vehicles import CATALOGUE

    return [Adapter("simulator", name, tr(vehicle.label)) for name, vehicle in CATALOGUE.items()]


class AdapterList(QComboBox):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._settings = desk.settings
        self._adapters: list[Adapter] = []
        self.setAccessibleName(tr("Adapter"))
        self.setPlaceholderText(tr("Looking for adapters…"))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(24)
        self._add((_simulated() if desk.workspace.is_demo else []) + self._remembered())
        self.detect()

    def offer_simulator(self) -> None:
        self._add(_simulated())

    def _remembered(self) -> list[Adapter]:
        try:
            return [Adapter(**a) for a in json.loads(str(self._settings.value(_REMEMBERED, "[]")))]
        except (ValueError, TypeError):
            return []

    def remember(self, adapter: Adapter) -> None:
        """The adapter that worked last comes first next time."""
        if adapter.interface != "simulator":
            known = [adapter, *(a for a in self._remembered() if a != adapter)][:5]
            self._settings.setValue(_REMEMBERED, json.dumps([asdict(a) for a in known]))

    def _place(self, interface: str, channel: str) -> int:
        keys = [(a.interface, a.channel) for a in self._adapters]
        return keys.index((interface, channel)) if (interface, channel) in keys else -1

    def _add(self, adapters: list[Adapter]) -> None:
        for adapter in adapters:
            if self._place(adapter.interface, adapter.channel) < 0:
                self._adapters.append(adapter)
                self.addItem(adapter.label or f"{adapter.interface} {adapter.channel}")
        if self._adapters and self.currentIndex() < 0:
            self.setCurrentIndex(0)

    def detect(self) -> None:
        def find(task: tasks.Task) -> list[Adapter]:
            from can_interface.adapters.detect import detect

            return detect()

        def found(adapters: list[Adapter]) -> None:
            self.setPlaceholderText(tr("No adapter found"))
            self._add(adapters)

        tasks.run(self, find, found)

    def choose(self, adapter: Adapter) -> None:
        self._add([adapter])
        self.setCurrentIndex(self._place(adapter.interface, adapter.channel))

    def ask_for_other(self) -> None:
        def take(given: _AdapterInput) -> None:
            self.choose(Adapter(given.interface.lower(), given.channel))

        FormDialog(self, tr("Other adapter"), _AdapterInput, take, action=tr("Use")).open()

    @property
    def adapter(self) -> Adapter | None:
        return self._adapters[self.currentIndex()] if self.currentIndex() >= 0 else None
