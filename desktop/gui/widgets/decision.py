"""The decision on a finding: what was decided, and the button that records it."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QWidget

from core.workflows.decisions import Case, DecisionInput
from desktop.gui import formats, words
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Banner, button, column, label
from desktop.gui.widgets.dialogs import FormDialog


class DecisionBar(QWidget):
    def __init__(
        self, case: Case, decide: Callable[[DecisionInput], object], changed: Callable[[], None]
    ) -> None:
        super().__init__()
        self._case, self._decide, self._changed = case, decide, changed
        self.banner = Banner()
        lines = [
            " ".join(
                [
                    tr("Decided: {}, by {} on {}.").format(
                        words.outcome(d.outcome), d.author, formats.moment(d.created_at)
                    ),
                    d.reason,
                ]
            )
            for d in case.decisions
        ]
        if case.finding_changed and case.decision:
            was = words.outcome(case.decision.finding["outcome"])
            text = tr("The finding was then {}, and has changed since. The decision stands.")
            self.banner.say(f"{lines[0]}\n{text.format(was)}", "warning")
        elif case.evidence_changed:
            text = tr("The evidence has changed since, with the same outcome.")
            self.banner.say(f"{lines[0]}\n{text}", "info")
        else:
            self.banner.say(lines[0] if lines else tr("No decision is recorded yet."), "info")
        earlier = [label(tr("Superseded. {}").format(line), "muted") for line in lines[1:]]
        text = tr("Decide again…") if lines else tr("Record decision…")
        self.button = button(text, self._ask, primary=not lines)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(column(self.banner, *earlier), 1)
        layout.addWidget(self.button)

    def _ask(self) -> None:
        found, outcomes = self._case.finding.outcome, self._case.outcomes
        intro = tr("The finding is: {}.").format(words.outcome(found)) + " "
        intro += tr("The decision is kept for good, with the numbers and rules as they are now.")
        FormDialog(
            self,
            tr("Record decision"),
            DecisionInput,
            self._decide,
            {"outcome": found} if found in outcomes else None,
            choices={"outcome": [(name, words.outcome(name)) for name in outcomes]},
            intro=intro,
            action=tr("Record"),
            done=lambda _: self._changed(),
        ).open()
