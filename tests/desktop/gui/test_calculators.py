import json

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from sqlalchemy import select

from core import rulebook
from core.errors import InvalidInput
from core.rules import registry
from core.rules.inputs import Input, field
from core.rules.plain import plain
from core.store.emissions import Calculation
from core.workflows import emissions
from desktop.gui.calculators.line_plot import LinePlot
from desktop.gui.calculators.picker import EmissionTestPicker
from desktop.gui.calculators.values import value_widgets
from desktop.gui.widgets.form import Form
from tests.office import vin
from tests.person import Person
from tests.support import SHARED, needs_shared


@pytest.fixture
def person(qtbot, workspace):
    return Person(qtbot, workspace)


def choose(person, name):
    screen = person.go("calculators")
    assert screen.browser.table.select(lambda row: row.id == name)
    return screen.page


def test_every_rule_has_a_form_with_all_its_fields(person):
    for name, rule in registry.rules().items():
        assert list(choose(person, name).form.group.fields) == list(rule.model.model_fields)


@needs_shared
@pytest.mark.parametrize("locale", ["en_GB", "de_DE"])
def test_every_vector_gives_the_same_finding_through_its_form(qtbot, locale, request):
    before = QLocale()
    request.addfinalizer(lambda: QLocale.setDefault(before))
    QLocale.setDefault(QLocale(locale))
    for path in sorted((SHARED / "vectors").glob("*.json")):
        for case in json.loads(path.read_text(encoding="utf-8")):
            form = Form(registry.find(path.stem).model, case["input"])
            qtbot.addWidget(form)
            try:
                form.value()
                found = registry.apply(path.stem, plain(form.data()), rulebook.load())
            except InvalidInput as error:
                assert case.get("error"), (path.stem, case["name"], error)
                continue
            assert found.outcome == case.get("outcome"), (path.stem, case["name"])
            assert found.values == registry.apply(path.stem, case["input"], rulebook.load()).values
            assert list(value_widgets(found.values))


def test_an_optional_group_with_defaults_stays_empty_until_it_is_touched(qtbot):
    class Part(Input):
        size: int = field("Size")
        factor: int = field("Factor", 1)

    class Whole(Input):
        part: Part | None = field("Part", None)

    form = Form(Whole)
    qtbot.addWidget(form)
    assert form.value().part is None
    form.set_values({"part": {"size": 2}})
    assert form.value().part == Part(size=2)


def test_typing_survives_a_search_and_an_edit_takes_the_result_away(person):
    page = choose(person, "type4")
    person.fill(page.form, hot_soak_g="0.3")
    screen = person.go("calculators")
    screen.browser.search.setText("DRIFT r49")
    assert screen.page.rule.name == "analyser-drift"
    screen.browser.search.setText("type4")
    person.click("Calculate")
    assert "This is needed." in person.reads()
    person.fill(page.form, diurnal_g="1.7")
    person.window.activateWindow()
    person.qtbot.waitUntil(person.window.isActiveWindow)
    QTest.keyClick(
        page.form.editor("diurnal_g"), Qt.Key.Key_Return, Qt.KeyboardModifier.ControlModifier
    )
    person.wait()
    assert "2 g/test, not below 2 g/test" in person.reads()
    person.fill(page.form, diurnal_g="1")
    assert "not below" not in person.reads()


def test_inputs_are_saved_and_loaded_and_a_wrong_file_changes_nothing(person, tmp_path):
    page, path = choose(person, "regression"), tmp_path / "line.json"
    person.fill(page.form, x="0\n1\n2", y="1\n3\n5")
    person.click("Save inputs")
    person.choose_file(path)
    assert json.loads(path.read_text()) == {"x": [0, 1, 2], "y": [1, 3, 5]}
    page.form.set_values({"system": "torque"})
    person.click("Load inputs")
    person.choose_file(path)
    person.click("Calculate")
    assert page.finding.outcome == "computed"
    assert list(page.findChild(LinePlot).line.yData) == [1, 5]
    path.write_text('{"x": 1}')
    person.click("Load inputs")
    person.choose_file(path)
    assert "line.json was not loaded" in person.reads()
    assert page.form.data()["x"] == [0, 1, 2]


def test_a_calculation_is_saved_with_the_chosen_test(person, workspace):
    test = emissions.TestInput(
        vin=vin(1), test="IV", purpose="approval", results={"evaporative": 1}
    )
    test_id = emissions.save(workspace, test)
    person.fill(choose(person, "type4").form, hot_soak_g="0.3", diurnal_g="0.7")
    person.click("Calculate")
    person.click("Save with a test")
    picker = person.window.findChild(EmissionTestPicker)
    person.click("Save", picker)
    assert "Choose a test" in person.reads(picker)
    picker.table.select(lambda row: row.id == test_id)
    person.click("Save", picker)
    with workspace.read() as session:
        saved = session.scalars(select(Calculation)).one()
        assert (saved.test_id, saved.finding["values"]["total_g"]) == (test_id, 1)
