import pytest

from core.errors import CannotDo, InvalidInput
from core.workflows import approval_steps, approvals, emissions, families, lots
from tests.applicant import CLEAN, Applicant, ago, store

NUMBER = "E4*83R07/09*2439*00"


def said(finding):
    return " ".join(f"{reason.clause} {reason.text}" for reason in finding.reasons)


@pytest.mark.parametrize(
    ("fuel", "pn", "character", "words"),
    [
        ("E10", 2e11, "ZD", "12.2.5"),
        ("E5", 2e11, "W", "tested on E5"),
        ("petrol", 2e11, "W", "unspecified petrol"),
        (None, 2e11, "W", "12.3.1"),
        ("E10", 6.1e11, "W", "preliminary particle number"),
    ],
)
def test_the_character_comes_from_the_stored_tests(office, fuel, pn, character, words):
    car = Applicant(office)
    car.type1(fuel, pn=pn)
    finding = car.view.finding
    assert (finding.outcome, finding.values["character"]) == ("pass", character)
    assert words in said(finding)


def test_a_test_repeated_on_e10_replaces_the_one_on_e5(office):
    car = Applicant(office)
    car.type1("E5")
    repeated = car.type1()
    assert car.view.tests[0].test_ids == [repeated]
    assert car.view.finding.values["character"] == "ZD"


def test_factors_apply_and_a_high_result_needs_more_tests(office):
    car = Applicant(office)
    first = car.type1(nox=28)  # 44.8 with the assigned factor: above 0.70 of the limit
    assert car.view.finding.outcome == "incomplete"
    car.type1()
    assert car.view.finding.outcome == "pass"
    car.type1(nox=50)
    assert car.view.finding.outcome == "incomplete"
    emissions.correct(office.workspace, first, None, "Another vehicle's test")
    assert first not in car.view.evidence


def test_a_bi_fuel_type_needs_its_tests_on_gas_but_no_particles(office):
    car = Applicant(office, second_fuel="LPG")
    car.type1()
    store(office.workspace, car.type, "LPG", results=CLEAN | {"pm": None, "pn": None})
    lacking = [(t.test, t.fuel) for t in car.view.tests if t.outcome != "pass"]
    assert lacking == [("II", "LPG"), ("OBD", "LPG")]


@pytest.mark.parametrize(
    ("nox", "step", "more"),
    [
        (90, "granted", {"character": "ZD"}),
        (22, "granted", {"character": "W"}),
        (22, "refused", {}),
    ],
)
def test_departing_from_the_finding_needs_a_reason(office, nox, step, more):
    car = Applicant(office)
    car.type1(nox=nox)
    with pytest.raises(InvalidInput, match="Say why"):
        car.take(step, number=NUMBER, **more)
    car.take(step, number=NUMBER, reason="See the technical service's letter.", **more)
    assert car.view.state == step


def test_a_grant_stays_as_it_was_when_the_evidence_changes(office):
    car = Applicant(office)
    test, seen = car.type1(), car.view
    car.take("granted", number=NUMBER)
    assert not car.view.finding_changed
    emissions.correct(office.workspace, test, None, "Wrong dynamometer setting")
    view = car.view
    assert (view.finding_changed, view.character) == (True, "ZD")
    assert view.steps[1].finding["outcome"] == "pass"
    assert str(test) in view.steps[1].evidence
    with pytest.raises(CannotDo, match="changed meanwhile"):
        approval_steps.take(office.workspace, seen, "refused", approval_steps.StepInput(day=ago(0)))


def test_numbers_and_dates_must_fit_the_register(office):
    car, other = Applicant(office), Applicant(office, "Cabrio")
    car.type1()
    other.type1()
    car.take("granted", 10, number=NUMBER)
    assert [row.id for row in approvals.awaiting(office.workspace)] == [other.id]
    assert [row.id for row in approvals.search(office.workspace, "e4 83r-072439 zd")] == [car.id]
    for who, step, more, problem in (
        (other, "granted", {"number": "E4 83R-07002439"}, "Another approval"),
        (other, "granted", {"number": "E4 83R-061111"}, "06 series"),
        (other, "granted", {"number": "E4 83R-071111 W", "character": "ZD"}, "says W"),
        (other, "granted", {"number": "E4*83R07/09*1111*01"}, "of an extension"),
        (car, "extended", {"number": NUMBER}, "above 00"),
        (car, "extended", {"number": "E4*83R07/09*1111*01"}, "keeps the country"),
        (car, "extended", {"days": 11}, "last step is dated"),
    ):
        with pytest.raises(InvalidInput, match=problem):
            who.take(step, reason="A reason", **more)
    car.take("withdrawn", reason="Production does not conform.")
    with pytest.raises(CannotDo, match="cannot follow"):
        car.take("extended", reason="A reason")


def test_a_lot_is_relaxed_only_if_every_granted_character_is(office):
    diesel = Applicant(office, engine="CI", reference_fuel="B5", obd_thresholds="interim")
    diesel.take("granted", number="E1 83R-070001 T", reason="Granted on paper.")
    assert lots.load(office.workspace, office.lot).case.inputs["regime"] == "relaxed"
    car = Applicant(office, "Cabrio")
    car.type1()
    car.take("granted", number=NUMBER)
    lot = lots.load(office.workspace, office.lot)
    assert lot.case.inputs["regime"] == "full"
    assert "(T, ZD) mix both regimes" in said(lot.finding)
    assert families.load(office.workspace, office.family).types[0].granted == "ZD"


def test_the_demo_holds_an_extended_zd_and_a_w(demo_workspace):
    found = {r.type_name: (r.state, r.character) for r in approvals.search(demo_workspace)}
    assert found == {"Avela Hatch": ("extended", "ZD"), "Avela Estate": ("granted", "W")}


def test_a_high_pn_in_the_durability_test_also_keeps_a_type_from_zd(office):
    car = Applicant(office, pn_limit="preliminary")
    car.type1()
    assert car.view.finding.values["character"] == "ZD"
    aged = CLEAN | {"pn": 7e11, "distance_km": 160_000}
    store(office.workspace, car.type, test="V", results=aged)
    assert car.view.finding.values["character"] == "W"
