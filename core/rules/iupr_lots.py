"""The sampling plan of an OBD family."""

from typing import Any, Literal

from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field, refuse_repeats
from core.rules.law import Law
from core.rules.registry import rule

CLAUSE = "R83 9.3.5.2"


class SoldType(Input):
    name: str = field("Type", min_length=1, max_length=200)
    registrations: int = field("Registrations", unit="vehicles", ge=0, le=10**9)
    iupr: bool = field("Approved with IUPR", True)
    tested_before: bool = field("Tested in an earlier period", False)
    extended_since: bool = field("Approval extended since", False)


class Family(Input):
    period: Literal["first", "later"] = field("Sampling period")
    types: list[SoldType] = field("Vehicle types", max_length=10_000)
    regulation: Literal["R83", "R49"] = field("Regulation", "R83")


@rule("iupr-lots", title="IUPR sampling plan", clause=CLAUSE, subject="IUPR")
def plan(given: Family, law: Law) -> Finding:
    """How many lots an OBD family needs in a sampling period, how large they are and which
    types each must hold. Outcomes: sample, exempt, none-due, and incomplete without any type. From
    Supplement 15 (5 June 2023) the table of lots counts vehicles produced: where that applies,
    enter those as the registrations.

    Reading: the family total, which decides the exemption and the high-volume share, counts
    every type. A high-volume type is required only if it is subject to sampling.

    Reading: of R49 the rulebook holds only the size of a lot, so a family has one lot in each
    period, with no exemption and no required types.
    """
    refuse_repeats((sold.name for sold in given.types), "types.{}.name")
    total = sum(sold.registrations for sold in given.types)
    values: dict[str, Any] = {
        "family_total": total,
        "subject_to_sampling": 0,
        "lots": 0,
        "min_vehicles_per_lot": 0,
        "required_types": [],
        "sampled_types": [],
    }
    if not given.types:
        return Finding.of("incomplete", values, [Reason(CLAUSE, "The family has no types yet.")])
    if given.regulation == "R49":
        size = law.whole("r49.iupr.lot_size")
        values.update(subject_to_sampling=total, lots=1, min_vehicles_per_lot=size)
        text = f"A lot has at least {size} vehicles. The rulebook has no number of lots for R49."
        return Finding.of("sample", values, [Reason(law.clause("r49.iupr.lot_size"), text)])
    if total < (small_series := law.whole("iupr.exempt_below")):
        text = f"A family of fewer than {small_series:,} vehicles is exempt; this has {total:,}."
        return Finding.of("exempt", values, [Reason(CLAUSE, text)])

    first = given.period == "first"
    due = [t for t in given.types if t.iupr and (first or not t.tested_before or t.extended_since)]
    subject = sum(sold.registrations for sold in due)
    which = "approved with IUPR" + ("" if first else " that are untested or were extended since")
    text = f"{subject:,} of {total:,} vehicles are subject to sampling: those of types {which}."
    reasons = [Reason(CLAUSE, text)]
    if not subject:
        return Finding.of("none-due", values, reasons)

    lots = max(row["lots"] for row in law.value("iupr.lots") if subject > row["above"])
    border = law.whole("iupr.lot_size.small_below")
    size = law.whole("iupr.lot_size.small" if subject < border else "iupr.lot_size.large")
    share = law.number("iupr.high_volume_share")
    required = [sold.name for sold in due if 100 * sold.registrations >= share * total]
    side = f"fewer than {border:,}" if subject < border else f"{border:,} or more"
    reasons += [
        Reason(law.clause("iupr.lots"), f"That calls for {lots} lot{'s' * (lots > 1)}."),
        Reason(CLAUSE, f"With {side} subject to sampling, a lot has at least {size} vehicles."),
        Reason(
            CLAUSE,
            f"Each lot must hold the sampled types with {float(share):g} % or more of the family "
            f"total: {', '.join(required) or 'there are none'}.",
        ),
    ]
    values["sampled_types"] = [sold.name for sold in due]
    values.update(
        subject_to_sampling=subject, lots=lots, min_vehicles_per_lot=size, required_types=required
    )
    return Finding.of("sample", values, reasons)
