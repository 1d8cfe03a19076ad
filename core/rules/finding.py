"""What a rule returns."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any


@dataclass(frozen=True)
class Reason:
    clause: str
    text: str


@dataclass(frozen=True)
class Finding:
    rule: str
    outcome: str
    values: dict[str, Any]  # plain JSON
    reasons: list[Reason]
    unconfirmed: list[str] = field(default_factory=list)  # titles of the entries of status U
    # Each rulebook entry that was used, by key: value, title, unit, clause, series and status.
    law: dict[str, dict[str, Any]] = field(default_factory=dict)
    rulebook: str = ""

    @classmethod
    def of(cls, outcome: str, values: dict[str, Any], reasons: list[Reason]) -> "Finding":
        """For rules: the registry adds the rest, and makes exact `values` plain JSON."""
        return cls("", outcome, values, reasons)

    def resting_on(self, *others: "Finding") -> "Finding":
        """For a finding whose inputs came from other rules: what those used, it has used too."""
        unconfirmed, law, reasons = list(self.unconfirmed), dict(self.law), list(self.reasons)
        for other in others:
            unconfirmed += [title for title in other.unconfirmed if title not in unconfirmed]
            law |= other.law
            # The sentences that name an authority's own values as the source.
            own = tuple(f"{entry['title']}: " for entry in other.law.values() if "source" in entry)
            reasons += [r for r in other.reasons if r.text.startswith(own) and r not in reasons]
        return replace(self, unconfirmed=unconfirmed, law=law, reasons=reasons)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Finding":
        return replace(cls(**data), reasons=[Reason(**reason) for reason in data["reasons"]])
