"""Which vehicles may be sampled."""

from datetime import date
from typing import Literal

from core.errors import InvalidInput
from core.rules.calendar import add_months
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule

CLAUSE = "R83 Appendix 3 2"

CHECKLIST = {
    "service_record": "The vehicle has a service record",
    "no_abuse": "There is no sign of abuse",
    "no_tampering": "There is no sign of tampering",
    "no_add_on_parts": "No add-on parts affect the OBD system",
    "no_long_fault": "It was not driven for long with a stored fault",
    "no_major_repair": "It had no unauthorised major repair",
}
# For a tailpipe test, in addition to CHECKLIST.
TAILPIPE_CHECKLIST = {
    "fuel_within_limits": "The fuel is within the lead and sulphur limits",
    "safe_to_test": "The vehicle is safe to test",
    "parts_as_approved": "The emission control parts are as approved",
}
_STATEMENTS = CHECKLIST | TAILPIPE_CHECKLIST

# True if the condition is met, None if that is not known; and what to say.
_Check = tuple[bool | None, str]


class Candidate(Input):
    odometer_km: int | None = field("Odometer", None, unit="km", ge=0, le=10**9)
    first_registration: date | None = field("First registration", None, lt=date(9000, 1, 1))
    read_on: date | None = field("Read on", None)
    purpose: Literal["iupr", "tailpipe"] = field("Purpose", "iupr")
    regulation: Literal["R83", "R49"] = field("Regulation", "R83")
    checklist: dict[str, bool] = field("Checklist", {}, hint=f"Keys: {', '.join(_STATEMENTS)}.")


@rule("vehicle-eligibility", title="Vehicle eligibility", clause=CLAUSE, subject="Sampling")
def eligibility(given: Candidate, law: Law) -> Finding:
    """Whether a vehicle may be sampled, by distance, age and the selection checklist. Outcomes:
    eligible, ineligible, and incomplete while nothing rules it out but an answer is missing.

    Reading: both ends of each range are allowed. Age runs in calendar months from first
    registration to the day of the reading.

    Reading: the rulebook has no limits of distance or age for R49, so only the checklist applies
    to a truck.
    """
    if unknown := [key for key in given.checklist if key not in _STATEMENTS]:
        raise InvalidInput({f"checklist.{key}": "The checklist has no such key" for key in unknown})
    checks: dict[str, _Check]
    if given.regulation == "R49":
        checks = {"limits": (True, "Distance and age are not judged: these limits are for cars.")}
    else:
        checks = {"odometer_km": _distance(given.odometer_km, law), "age": _age(given, law)}
    for key, statement in (CHECKLIST if given.purpose == "iupr" else _STATEMENTS).items():
        answer = given.checklist.get(key)
        prefix = {True: "Confirmed", False: "Not met", None: "Not answered"}[answer]
        checks[key] = answer, f"{prefix}: {statement[0].lower()}{statement[1:]}."
    failed = [key for key, (met, _) in checks.items() if met is False]
    missing = [key for key, (met, _) in checks.items() if met is None]
    outcome = "ineligible" if failed else "incomplete" if missing else "eligible"
    reasons = [Reason(CLAUSE, checks[key][1]) for key in failed + missing or checks]
    return Finding.of(outcome, {"failed": failed, "missing": missing}, reasons)


def _distance(km: int | None, law: Law) -> _Check:
    if km is None:
        return None, "The odometer reading is missing."
    least, most = (law.whole("eligibility.odometer_km", end) for end in ("least", "most"))
    met = least <= km <= most
    return met, f"{km:,} km is {'within' if met else 'outside'} {least:,} to {most:,} km."


def _age(given: Candidate, law: Law) -> _Check:
    registered, day = given.first_registration, given.read_on
    if registered is None or day is None:
        return (
            None,
            f"The date of {'the reading' if registered else 'first registration'} is missing.",
        )
    if day < registered:
        raise InvalidInput({"first_registration": f"This is after the day of the reading, {day}"})
    least, most = (law.whole("eligibility.age_months", end) for end in ("least", "most"))
    start, end = add_months(registered, least), add_months(registered, most)
    met = start <= day <= end
    return met, (
        f"On {day} the vehicle's age is {'within' if met else 'outside'} {least} to {most} "
        f"months ({start} to {end})."
    )
