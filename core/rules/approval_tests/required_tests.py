"""Which tests a vehicle needs, and on which fuels."""

from typing import Any, Literal

from core.errors import InvalidInput
from core.rules.approval_tests.common import SUBJECT
from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from core.rules.law import Law
from core.rules.registry import rule

CLAUSE = "R83 5.2 Table A"
_ORDER = ("I", "II", "III", "IV", "V", "VI", "OBD", "in-service")


class Powertrain(Input):
    series: Literal["03", "05", "06", "07"] = field("Series of amendments")
    engine: Literal["PI", "CI"] = field("Engine")
    direct_injection: bool = field("Direct injection", False)
    fuel: Literal["petrol", "diesel", "LPG", "NG", "hydrogen"] = field("Fuel")
    second_fuel: Literal["LPG", "NG", "hydrogen", "E85", "biodiesel"] | None = field(
        "Second fuel", None
    )
    also_flex_fuel: bool = field("Bi-fuel vehicle that also runs on E85", False)
    hybrid: bool = field("Hybrid", False)


@rule("required-tests", title="Required tests", clause=CLAUSE, subject=SUBJECT)
def required_tests(given: Powertrain, law: Law) -> Finding:
    """The tests for type approval, the fuels of each and the pollutants of Type I, for mono-,
    bi- and flex-fuel vehicles. A hybrid needs the same tests as its engine. Outcomes: computed,
    and incomplete for hydrogen alone and for the 03 and 05 series, which the table does not cover.

    Reading: Table A names no fuel for the OBD test. It is petrol or the only fuel, and both
    fuels for a bi-fuel gas vehicle (Annex 11 Appendix 1 6.4.1.1).

    Reading: in the 07 series a direct-injection PI engine has PN measured wherever PM is.
    """
    if (given.engine == "CI") != (given.fuel == "diesel"):
        raise InvalidInput({"fuel": f"Table A has no {given.engine} engine on {given.fuel}"})
    table = law.value("tests.table_a")
    column = "+".join(filter(None, (given.fuel, given.second_fuel)))
    if given.second_fuel and column not in table:
        text = f"Table A does not pair {given.fuel} with {given.second_fuel}"
        raise InvalidInput({"second_fuel": text})
    if given.also_flex_fuel and given.second_fuel not in ("LPG", "NG", "hydrogen"):
        text = "This is for bi-fuel vehicles; otherwise choose E85 or biodiesel as the second fuel"
        raise InvalidInput({"also_flex_fuel": text})
    if given.series not in law.rulebook.entries["tests.table_a"].series or column not in table:
        text = f"The rulebook lists no tests for {column} in the {given.series} series."
        return Finding.of("incomplete", {"tests": []}, [Reason(CLAUSE, text)])

    fuels: dict[str, list[str]] = table[column]
    reasons = []
    if given.also_flex_fuel:
        for test, more in table["petrol+E85"].items():
            fuels[test] = list(dict.fromkeys(fuels.get(test, []) + more))
        reasons.append(Reason(CLAUSE, "The bi-fuel and the flex-fuel requirements both apply."))
    if given.second_fuel in ("hydrogen", "biodiesel"):
        reasons.append(Reason(CLAUSE, f"No test is run on {given.second_fuel} for the time being."))
    if given.hybrid:
        reasons.append(Reason(CLAUSE, "A hybrid needs the same tests as its engine."))
    tests: list[dict[str, Any]] = [{"test": t, "fuels": fuels[t]} for t in _ORDER if t in fuels]
    tests[0]["pollutants"] = {
        fuel: _pollutants(given, fuel in fuels.get("particles", ()), law) for fuel in fuels["I"]
    }
    listed = "; ".join(f"{test['test']} on {' and '.join(test['fuels'])}" for test in tests)
    return Finding.of("computed", {"tests": tests}, [Reason(CLAUSE, f"Tests: {listed}."), *reasons])


def _pollutants(given: Powertrain, particles: bool, law: Law) -> list[str]:
    names = [name for name in law.value(f"limits.{given.series}.{given.engine}")[0] if name != "pm"]
    if given.engine == "CI":
        return [*names, "pm", "pn"]
    if particles and given.direct_injection:
        names += ["pm", "pn"] if given.series == "07" else ["pm"]
    return names
