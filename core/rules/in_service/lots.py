"""How many lots an in-service family needs."""

from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule
from core.rules.sampling import by_size


class Sales(Input):
    registrations: int = field("Registrations", unit="vehicles", ge=0, le=10**13)


@rule("isc-lots", title="Tailpipe sampling plan", clause="R83 9.3.5.1", subject="In service")
def plan(given: Sales, law: Law) -> Finding:
    """How many lots an in-service family needs, and the least and greatest size of each.
    Outcomes: sample, and none-due without any registration.
    """
    due = [row["lots"] for row in law.value("iupr.lots") if given.registrations > row["above"]]
    lots, sizes = max(due, default=0), by_size(law, "isc.plan")
    text = f"{given.registrations:,} registrations call for {lots} lot{'s' * (lots != 1)}."
    return Finding.of(
        "sample" if lots else "none-due",
        {"lots": lots, "min_vehicles": min(sizes), "max_vehicles": max(sizes)},
        [
            Reason(law.clause("iupr.lots"), text),
            Reason(law.clause("isc.plan"), f"A lot has {min(sizes)} to {max(sizes)} vehicles."),
        ],
    )
