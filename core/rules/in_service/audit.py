"""Which of the four outcomes the evidence of an in-service audit points to."""

from typing import Literal

from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule

CLAUSE = "R83 9.4"
OUTCOMES = ("satisfactory", "more-data", "surveillance", "unsatisfactory")
LotOutcome = Literal["pass", "fail", "inconclusive", "incomplete", "test-another"]


class AuditedLot(Input):
    name: str = field("Lot", min_length=1, max_length=200)
    found: LotOutcome = field("Finding")
    decided: LotOutcome | None = field("Decision", None)
    digest: str = field("Digest of its evidence", "", max_length=64)


class Audit(Input):
    lots: list[AuditedLot] = field("Lots", max_length=100)
    missing_lots: int = field("Lots that are due and not begun", 0, ge=0, le=100)
    mil_off: list[str] = field("Vehicles above an OBD threshold with the MIL off", [])
    mil_unknown: list[str] = field("Vehicles above an OBD threshold, MIL unknown", [])
    no_thresholds: list[str] = field("Tested vehicles whose OBD thresholds are not known", [])
    regulation: Literal["R83", "R49"] = field("Regulation", "R83")


def _state(lot: AuditedLot) -> str:
    if lot.decided and lot.decided != lot.found:
        return f"{lot.name} (found: {lot.found}, decided: {lot.decided})"
    return lot.name if lot.found in ("pass", "fail") else f"{lot.name} ({lot.found})"


@rule("audit-outcome", title="Outcome of an in-service audit", clause=CLAUSE, subject="In service")
def outcome(given: Audit, law: Law) -> Finding:
    """Proposes one of the four outcomes: satisfactory; more-data (ask the manufacturer for
    more); surveillance (insufficient in the light of surveillance data); unsatisfactory (test
    under Appendix 3). A lot that is found or decided as failed leads to the last.

    Reading: a vehicle above an OBD threshold with the MIL off is surveillance data that speaks
    against the family. If the state of its MIL is unknown, more data are needed.

    Reading: an audit is satisfactory only if it has a lot, and every lot is decided as passed or,
    without a decision, found to pass.
    """
    failed = [lot for lot in given.lots if "fail" in (lot.found, lot.decided)]
    undone = [x for x in given.lots if x not in failed and (x.decided or x.found) != "pass"]
    passed = [lot for lot in given.lots if lot not in failed + undone]
    statements = (
        ("unsatisfactory", "Failed", [_state(lot) for lot in failed]),
        ("surveillance", "Above an OBD threshold with the MIL off", given.mil_off),
        ("more-data", "Conformity is not shown yet", [_state(lot) for lot in undone]),
        ("more-data", "Above an OBD threshold, with the MIL unknown", given.mil_unknown),
        ("more-data", "Lots due and not begun", [str(n) for n in [given.missing_lots] if n]),
        ("more-data", "Nothing to judge", [] if given.lots else ["the period has no lot"]),
        ("satisfactory", "Passed", [_state(lot) for lot in passed]),
        ("satisfactory", "Not compared, as no OBD threshold is known", given.no_thresholds),
    )
    made = [(found, f"{what}: {', '.join(names)}.") for found, what, names in statements if names]
    values = {"failed_lots": [x.name for x in failed], "open_lots": [x.name for x in undone]}
    reasons = [Reason(CLAUSE, text) for _, text in made]
    if given.regulation == "R49":
        reasons.append(Reason(CLAUSE, "These are R83's outcomes: the rulebook has none for R49."))
    return Finding.of(made[0][0], values, reasons)
