"""How every verdict looks: the outcome in word, icon and colour, and then why."""

from itertools import groupby
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QSizePolicy, QVBoxLayout

from desktop.gui import formats, words
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import Banner, ToneIcon, label

if TYPE_CHECKING:
    from core.rules.finding import Finding

_TONES = {
    "good": ("pass", "eligible", "counts", "complete", "satisfactory", "within"),
    "bad": ("overdue", "fail", "void", "ineligible", "unsatisfactory", "rejected", "above"),
    "warning": (
        "due",
        "incomplete",
        "correct-or-void",
        "more-data",
        "not-exempt",
        "surveillance",
        "inconclusive",
        "test-another",
    ),
    "info": ("computed", "sample", "exempt", "none-due"),
}


def outcome_tone(outcome: str) -> str:
    return next((tone for tone, outcomes in _TONES.items() if outcome in outcomes), "muted")


class OutcomeBadge(QFrame):
    def __init__(self, outcome: str) -> None:
        super().__init__()
        tone = outcome_tone(outcome)
        self._word = label(words.outcome(outcome))
        self._word.setWordWrap(False)
        self._word.setProperty("ink", tone)
        self.setProperty("tone", tone)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 4, 10, 4)
        layout.addWidget(ToneIcon(tone))
        layout.addWidget(self._word)

    def text(self) -> str:
        return self._word.text()


class VerdictView(QFrame):
    def __init__(self, finding: "Finding", title: str = "") -> None:
        super().__init__()
        self.setObjectName("card")
        self.finding = finding
        self.badge = OutcomeBadge(finding.outcome)
        head = QHBoxLayout()
        head.setSpacing(10)
        head.addWidget(self.badge)
        head.addWidget(label(title, "heading"), 1)
        why = QGridLayout()
        why.setHorizontalSpacing(16)
        why.setVerticalSpacing(4)
        why.setColumnStretch(0, 5)
        why.setColumnStretch(1, 2)
        for place, (clause, reasons) in enumerate(groupby(finding.reasons, lambda r: r.clause)):
            text = formats.local_days("\n".join(reason.text for reason in reasons))
            for side, part in enumerate((label(text), label(clause, "muted"))):
                part.setAlignment(Qt.AlignmentFlag.AlignTop)  # a clause beside its first line
                why.addWidget(part, place, side)
        self.unconfirmed = Banner()
        if titles := finding.unconfirmed:
            text = tr("Rests on values not confirmed against the legal text: {}.")
            self.unconfirmed.say(text.format("; ".join(titles)), "warning")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 10, 12, 10)
        layout.addLayout(head)
        layout.addLayout(why)
        layout.addWidget(self.unconfirmed)
