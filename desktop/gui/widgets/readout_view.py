"""Everything that one reading holds, from its ratios down to its raw frames."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSaveFile
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QVBoxLayout, QWidget

from can_interface.readout import Ecu, Readout, identifies_vehicle
from core.workflows.ratios import RatioLine
from desktop.gui import formats, words
from desktop.gui.i18n import tr
from desktop.gui.widgets import ecu_pages
from desktop.gui.widgets.basic import Banner, Slot, button, card, column, label, row, scrolled
from desktop.gui.widgets.dialogs import choose_file
from desktop.gui.widgets.ratio_bars import RatioBars

_WARNINGS_ON_TOP = 3
_CODES_ON_TOP = 4
_CHARACTERS_SHOWN = 200_000


def _page(*widgets: QWidget) -> QWidget:
    return scrolled(column(*widgets, None))


def _faults(readout: Readout) -> list[str]:
    """On top, as the inspector has to answer for stored faults without looking for them."""
    said = [tr("The MIL is on.")] if any(ecu.mil_on for ecu in readout.ecus) else []
    if codes := list(dict.fromkeys(c for ecu in readout.ecus for c in ecu.dtcs.confirmed or ())):
        listed = ", ".join(codes if len(codes) <= _CODES_ON_TOP else [*codes[:_CODES_ON_TOP], "…"])
        said.append(tr("Confirmed fault codes: {}").format(listed))
    return [" ".join(said)] if said else []


class ReadoutView(QWidget):
    def __init__(
        self, readout: Readout, raw: str, ratios: Sequence[RatioLine], warnings: Sequence[str] = ()
    ) -> None:
        super().__init__()
        self._readout, self._raw, self._ratios = readout, raw, ratios
        self._saved = Banner()
        no_frame = tr("No freeze frame is stored, or none was obtained.")
        pages: dict[str, Callable[[], QWidget]] = {
            tr("Ratios"): self._ratio_page,
            tr("Identity"): partial(self._by_ecu, ecu_pages.identity),
            tr("Codes"): partial(self._by_ecu, ecu_pages.codes),
            tr("Readiness"): partial(self._by_ecu, ecu_pages.readiness),
            tr("Freeze frame"): partial(self._by_ecu, ecu_pages.freeze_frame, no_frame),
            tr("Monitor tests"): partial(self._by_ecu, ecu_pages.monitor_tests),
            tr("Raw frames"): self._raw_page,
        }
        remarks = list(dict.fromkeys([*warnings, *readout.warnings]))
        if len(remarks) > _WARNINGS_ON_TOP:
            pages[tr("Warnings")] = partial(self._warning_page, remarks)
            more = tr("And {} more under Warnings.").format(len(remarks) - _WARNINGS_ON_TOP + 1)
            remarks = [*remarks[: _WARNINGS_ON_TOP - 1], more]
        self.banner = self._banner(remarks)
        self.tabs = QTabWidget()
        self._pages = [(Slot(), build) for build in pages.values()]
        self.tabs.currentChanged.connect(self._build)
        for title, (slot, _) in zip(pages, self._pages, strict=True):
            slot.setContentsMargins(0, 8, 0, 0)
            self.tabs.addTab(slot, title)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.banner)
        layout.addWidget(self.tabs, 1)

    def _banner(self, remarks: list[str]) -> Banner:
        marks = [tr("SIMULATED: not a real vehicle.")] if self._readout.simulated else []
        if not self._readout.complete:
            marks.append(tr("INCOMPLETE: answers are missing or damaged."))
        remarks = _faults(self._readout) + remarks
        tone = "bad" if not self._readout.complete else "warning" if remarks else "info"
        banner = Banner()
        banner.say("\n".join(marks + remarks), tone)
        return banner

    def _build(self, place: int) -> None:
        """A page is made when it is first looked at."""
        slot, build = self._pages[place]
        if slot.widget is None:
            slot.set(build())

    def _cards(self, subject: Callable[[Ecu], list[QWidget]]) -> list[QWidget]:
        ecus = self._readout.ecus
        return [card(words.ecu(ecu), *parts) for ecu in ecus if (parts := subject(ecu))]

    def _by_ecu(self, subject: Callable[[Ecu], list[QWidget]], nothing: str = "") -> QWidget:
        nothing = nothing or tr("This reading holds nothing on this.")
        return _page(*self._cards(subject) or [label(nothing, "muted")])

    def _warning_page(self, remarks: list[str]) -> QWidget:
        return _page(card("", *map(label, remarks)))

    def _ratio_page(self) -> QWidget:
        ecus = self._readout.ecus
        general = [line for ecu in ecus for line in ecu_pages.general_counters(ecu)]
        by_code = self._cards(ecu_pages.code_ratios)
        if not self._ratios:
            nothing = label(tr("This reading holds no IUPR counters."), "muted")
            return _page(nothing, *general, *by_code)
        parts: list[QWidget] = [card("", RatioBars(self._ratios), *general)]
        if sum(ecu.iupr is not None for ecu in ecus) > 1:
            text = tr("Where several ECUs report one monitor, the lowest ratio is shown above.")
            parts += [label(text, "muted"), *self._cards(ecu_pages.counters)]
        return _page(*parts, *by_code)

    def _raw_page(self) -> QWidget:
        if not self._raw:
            return _page(label(tr("This reading has no raw frames."), "muted"))
        facts = [self._readout.protocol]
        if self._readout.bitrate:
            facts.append(tr("{} kbit/s").format(formats.number(self._readout.bitrate / 1000)))
        shown = self._raw[:_CHARACTERS_SHOWN]
        if shown != self._raw:
            shown = shown.rpartition("\n")[0]
            facts.append(tr("Only the beginning is shown; the saved file has everything."))
        text = QPlainTextEdit()
        text.setProperty("kind", "mono")
        text.setAccessibleName(tr("Raw frames"))
        text.setReadOnly(True)
        text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        text.setPlainText(shown)
        about = label(" · ".join(filter(None, facts)), "muted")
        return column(text, self._saved, row(about, None, button(tr("Save as…"), self._ask)))

    def _ask(self) -> None:
        vin = self._readout.vin or ""
        name = f"{vin if identifies_vehicle(vin) else 'reading'}.log"
        choose_file(self, tr("Save the raw frames"), tr("Logs (*.log)"), self.save_raw, name)

    def save_raw(self, path: Path) -> None:
        file = QSaveFile(str(path))
        if file.open(QSaveFile.OpenModeFlag.WriteOnly):
            file.write(self._raw.encode())
            if file.commit():
                self._saved.say(tr("Saved as {}.").format(path), "good")
                return
        self._saved.say(tr("{} could not be saved: {}").format(path, file.errorString()), "bad")
