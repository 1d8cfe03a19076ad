"""Whether a type's tests support an approval, and of which character."""

from decimal import Decimal
from typing import Any, Literal

from core.rules.approval_character import CLAUSE as CHARACTERS
from core.rules.approval_character import ApprovedType, character
from core.rules.approval_tests.common import RESULT_UNIT, Factors, Results, worst
from core.rules.approval_tests.limits import limits_of
from core.rules.approval_tests.required_tests import CLAUSE, Powertrain, required_tests
from core.rules.approval_tests.type1 import MOST_TESTS, Tests, type1
from core.rules.approval_tests.vehicle import VehicleSpec
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field, parse
from core.rules.law import Law
from core.rules.quantities import Test
from core.rules.registry import rule

_KINDS = {"E5": "petrol", "E10": "petrol", "B5": "diesel", "B7": "diesel", "E85": "petrol"}


class Result(Input):
    test: Test = field("Test")
    fuel: Literal["E10", "E5", "B7", "B5", "LPG", "NG", "E85", "E75", "petrol", "diesel"] | None = (
        field("Fuel", None)
    )
    results: Results = field("Results of Type I or V", {}, unit=RESULT_UNIT)
    outcome: Literal["pass", "fail", "incomplete"] = field("Outcome of another test", "incomplete")


class Application(VehicleSpec):
    reference_fuel: Literal["E5", "E10", "B5", "B7", "LPG", "NG", "E85"] = field("Declared fuel")
    second_fuel: Literal["LPG", "NG", "hydrogen", "E85", "biodiesel"] | None = field(
        "Second fuel", None
    )
    hybrid: bool = field("Hybrid", False)
    deterioration_factors: Factors = field("Measured deterioration factors", {})
    ki: Factors = field("Ki", {})
    tests: list[Result] = field("Tests, oldest first", [], max_length=1000)

    @property
    def fuel(self) -> str:
        return _KINDS.get(self.reference_fuel, self.reference_fuel)

    def fuel_of(self, test: Result) -> str:
        """As Table A names it."""
        return "E85" if test.fuel == "E85" else _KINDS.get(test.fuel or "", test.fuel or self.fuel)


@rule("approval-evidence", title="Evidence for an approval", clause=CLAUSE, subject="Approvals")
def evidence(given: Application, law: Law) -> Finding:
    """Each test that Table A demands, whether it is there and passes, and the character that the
    tests support. Outcomes: pass, fail and incomplete.

    Reading: the reference fuel is that of the tests. One on E5 or B5, or on petrol or diesel of no
    stated kind, means emission key A. A test repeated on E10 or B7 replaces those on E5 or B5.

    Reading: any PN result above the final limit, after its factors, means the preliminary limit.

    Reading: Type V is not needed where assigned deterioration factors are used throughout.

    Reading: a Type I result above a limit, after the tests that decided, leaves it incomplete.
    """
    second = given.second_fuel or ("E85" if given.reference_fuel == "E85" else None)
    built = given.model_dump(include=set(Powertrain.model_fields))
    demanded = required_tests(
        parse(Powertrain, built | {"fuel": given.fuel, "second_fuel": second}), law
    )
    values: dict[str, Any] = {"tests": [], "character": None, "obstacles": []}
    if demanded.outcome != "computed":
        return Finding.of("incomplete", values, demanded.reasons)
    rows, reasons, pn_limits = values["tests"], [], set()
    for entry in (e for e in demanded.values["tests"] if e["test"] != "in-service"):
        for fuel in entry["fuels"]:
            name = f"{_title(entry['test'])} on {fuel}"
            places, replaced = _counting(given, entry["test"], fuel, law)
            tests = [given.tests[place] for place in places]
            if entry["test"] == "I" and tests:
                outcome, why, pn_limit = _type1(given, tests, entry["pollutants"][fuel], law)
                pn_limits.add(pn_limit)
            else:
                outcome, why = _other(given, entry["test"], tests, law)
            why += [Reason(CHARACTERS, f"A test on {old} was replaced.") for old in replaced]
            reasons += [Reason(r.clause, f"{name}: {r.text}") for r in why]
            rows.append({"test": entry["test"], "fuel": fuel, "outcome": outcome, "places": places})
    for word, outcome in (("Missing", "missing"), ("Incomplete", "incomplete"), ("Failed", "fail")):
        names = [f"{_title(r['test'])} on {r['fuel']}" for r in rows if r["outcome"] == outcome]
        if names:
            reasons.insert(0, Reason(CLAUSE, f"{word}: {', '.join(names)}."))
    outcome = worst(r["outcome"].replace("missing", "incomplete") for r in rows)
    if outcome == "pass":
        reasons.insert(0, Reason(CLAUSE, "Every test that Table A demands is passed."))
    if rows[0]["places"] and outcome != "fail":
        counted = [given.tests[place] for row in rows for place in row["places"]]
        aged = [t.results["pn"] for t in counted if t.test == "V" and "pn" in t.results]
        if aged and max(aged) > law.number("limits.pn.final"):
            pn_limits.add("preliminary")
        pn_limit = "preliminary" if "preliminary" in pn_limits else "final"
        level, why = _level(given, counted, pn_limit, law)
        values |= level
        reasons += why
        outcome = outcome if level["in_scope"] else "incomplete"
    return Finding.of(outcome, values, reasons)


def _title(test: str) -> str:
    return test if test == "OBD" else f"Type {test}"


def _counting(given: Application, test: str, fuel: str, law: Law) -> tuple[list[int], list[str]]:
    """The places of the tests that count, and the fuels of those that were replaced."""
    found = {
        place: t.fuel or ""
        for place, t in enumerate(given.tests)
        if (t.test, given.fuel_of(t)) == (test, fuel)
    }
    later = law.value("approval.key_b_fuels")
    replaced = {old for old in found.values() if later.get(old) in found.values()}
    return [place for place, used in found.items() if used not in replaced], sorted(replaced)


def _other(
    given: Application, test: str, tests: list[Result], law: Law
) -> tuple[str, list[Reason]]:
    if tests:
        return worst(t.outcome for t in tests), []
    if test == "V" and not given.deterioration_factors:
        found = limits_of(given, "I", law).values
        if found["limits"] and set(found["limits"]) <= set(found["deterioration_factors"]):
            return "pass", [Reason("R83 5.3.6.2", "The assigned factors stand in for the test.")]
    return "missing", []


def _type1(
    given: Application, tests: list[Result], pollutants: list[str], law: Law
) -> tuple[str, list[Reason], str]:
    """The outcome, why, and the PN limit that it was judged by."""
    built = given.model_dump(include=set(Tests.model_fields) - {"tests"})
    built["direct_injection"] &= "pm" in pollutants  # no particles are measured on gas

    def judge(some: list[Result], pn_limit: str) -> Finding:
        results: list[dict[Any, Decimal]] = [t.results for t in some[:MOST_TESTS]]
        return type1(parse(Tests, built | {"tests": results, "pn_limit": pn_limit}), law)

    def above(test: Result, pn_limit: str) -> set[str]:
        found = judge([test], pn_limit).values
        return {n for one in found["corrected"] for n in one if one[n] > found["limits"][n]}

    pn_limit = "final"
    if given.engine == "PI" and "pn" in pollutants:
        unproven = given.pn_limit != "final" and judge(tests, "final").outcome != "pass"
        if unproven or any("pn" not in t.results or "pn" in above(t, "final") for t in tests):
            pn_limit = "preliminary"
    found = judge(tests, pn_limit)
    why = [r for r in found.reasons if r.clause == found.reasons[0].clause]
    outcome = found.outcome.replace("test-another", "incomplete")
    if outcome == "pass" and any(above(t, pn_limit) for t in tests[found.values["tests_needed"] :]):
        text = "A later test is above a limit: explain it, or withdraw the tests that are outdated."
        outcome, why = "incomplete", [Reason(why[0].clause, text)]
    return outcome, why, pn_limit


def _level(
    given: Application, counted: list[Result], pn_limit: str, law: Law
) -> tuple[dict[str, Any], list[Reason]]:
    fuel, unstated = given.fuel, False
    for old, new in law.value("approval.key_b_fuels").items():
        if _KINDS.get(old) == given.fuel:
            used = {t.fuel for t in counted if given.fuel_of(t) == given.fuel}
            fuel = new if used == {new} else old
            unstated = fuel == old and old not in used
    built = given.model_dump(include=set(ApprovedType.model_fields))
    shown = {"reference_fuel": fuel, "pn_limit": pn_limit}
    found = character(parse(ApprovedType, built | shown), law)

    def worded(text: str) -> str:
        return text.replace(f"on {fuel},", f"on unspecified {given.fuel},") if unstated else text

    reasons = [Reason(r.clause, worded(r.text)) for r in found.reasons]
    if not found.values["latest_level"]:
        text = "It is good only for countries that apply this level in their own law."
        reasons.append(Reason("R83 12.3.1", text))
    chooses_pn = (given.series, given.engine, given.direct_injection) == ("07", "PI", True)
    if chooses_pn and pn_limit != given.pn_limit:
        text = (
            f"The type declares the {given.pn_limit} PN limit, but its tests support the "
            f"{pn_limit} one. Edit the type if you grant this: audits use the declared limit."
        )
        reasons.append(Reason(CHARACTERS, text))
    obstacles = [worded(text) for text in found.values["obstacles"]]
    return found.values | {"obstacles": obstacles}, reasons
