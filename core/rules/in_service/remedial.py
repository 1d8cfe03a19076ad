"""The deadlines and the contents of a remedial plan."""

from datetime import date, timedelta
from typing import Any, Literal, Self, get_args

from pydantic import model_validator

from core.errors import InvalidInput
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule

CLAUSE = "R83 Appendix 3 6.2–6.8"
CONTENTS = {
    "types": "The vehicle types that it covers",
    "changes": "The changes, with evidence that they work",
    "informing": "How owners are told",
    "conditions": "Conditions for the repair",
    "schedule": "Start date, repair time and place",
    "letter": "The letter to owners",
    "parts": "Supply of parts",
    "instructions": "Repair instructions",
    "effects": "Effects on emissions, consumption, driveability and safety",
    "records": "How repairs are recorded",
}
Weekday = Literal["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]


def day_field(title: str, default: Any = ..., hint: str | None = None) -> Any:
    return field(title, default, hint=hint, ge=date(1990, 1, 1), le=date(2200, 1, 1))


class Calendar(Input):
    weekend: list[Weekday] = field(
        "Weekend days",
        ["Saturday", "Sunday"],
        hint="If none is ticked, Saturday and Sunday.",
        max_length=6,
    )
    holidays: list[date] = field("Holidays", [], max_length=5000)


class Dates(Calendar):
    notified_on: date = day_field("The manufacturer was notified on")
    plan_extended_to: date | None = day_field("Time for the plan extended to", None)
    submitted_on: date | None = day_field("The plan was submitted on", None)
    answer_extended_to: date | None = day_field("Time for the answer extended to", None)
    regulation: Literal["R83", "R49"] = field("Regulation", "R83")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.submitted_on and self.submitted_on < self.notified_on:
            raise InvalidInput({"submitted_on": "This is before the notification."})
        if self.answer_extended_to and not self.submitted_on:
            raise InvalidInput({"submitted_on": "The time for the answer runs from this day."})
        return self


def _after(start: date, working_days: int, calendar: Calendar) -> date:
    weekend = {get_args(Weekday).index(name) for name in calendar.weekend}
    day, holidays = start, set(calendar.holidays)
    while working_days > 0:
        day += timedelta(days=1)
        working_days -= day.weekday() not in weekend and day not in holidays
    return day


@rule("remedial-deadlines", title="Remedial plan deadlines", clause=CLAUSE, subject="In service")
def deadlines(given: Dates, law: Law) -> Finding:
    """The last day for the manufacturer's plan and, once it is submitted, for the authority's
    answer. Weekend days and the authority's holidays are not working days.

    Reading: the day of the notification or submission is not counted. An extension never brings
    a deadline forward.
    """
    values: dict[str, Any] = {"plan_due": None, "answer_due": None}
    reasons: list[Reason] = []
    years: set[int] = set()
    for name, start, event, extended in (
        ("plan", given.notified_on, "notification", given.plan_extended_to),
        ("answer", given.submitted_on, "submission", given.answer_extended_to),
    ):
        if start is None:
            continue
        key = f"remedial.{name}_days"
        due = _after(start, law.whole(key), given)
        years.update(range((start + timedelta(days=1)).year, due.year + 1))
        text = f"{law.whole(key)} working days after the {event} of {start} end on {due}."
        if extended and extended > due:
            due, text = extended, f"{text} The authority extended this to {extended}."
        values[f"{name}_due"] = due.isoformat()
        reasons.append(Reason(law.clause(key), f"The {name}: {text}"))
    bare = values["years_without_holidays"] = sorted(years - {day.year for day in given.holidays})
    if bare:
        text = f"No holiday is entered for {' or '.join(map(str, bare))}"
        reasons.append(Reason(CLAUSE, f"{text}, so the true deadline may be later."))
    if given.regulation == "R49":
        reasons.append(Reason(CLAUSE, "These are R83's deadlines: the rulebook has none for R49."))
    return Finding.of("computed", values, reasons)
