import json
from datetime import date

import pytest
from xlsxwriter import Workbook

from core.errors import CannotDo, InvalidInput
from core.workflows import emissions, families, imports, readings
from core.workflows.imports import Imported, Options
from tests.office import vin
from tests.support import SHARED, needs_shared

A, B = vin(1), vin(2)
CLEAN = f"VIN,Date,NOx (mg/km),PN (#/km)\n{A},2024-03-15,45.5,6e11\n{B},2024-02-01,<0.5,n/a\n"
GERMAN = (
    f"sep=;\nPrüfbericht;;;\n\nFIN;Datum;NOX;PN\n;;g/km;×10^11/km\n{A};15.03.2024;0,0455;6\n"
    f"{B.lower()};01.02.2024;< 0,0005;-\nMittelwert;;0,023;6\n"
)


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return tmp_path / "table.csv"

    return write


def look(path, kind="results", **options):
    return imports.preview(None, path, kind, Options(**options))


def results(view):
    return [row["results"] for row in view.rows]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-16-le", "utf-8-sig"])
def test_another_spelling_gives_the_same_tests_and_adds_nothing(office, file, encoding):
    clean = look(file(CLEAN))
    assert results(clean) == [{"nox": 45.5, "pn": 6e11}, {"nox": 0.5}]
    assert clean.rows[1]["below_detection"] == ["nox"]
    assert imports.store(office.workspace, file(CLEAN), "results", Options()) == Imported(2, 0, 0)
    path = file(GERMAN, encoding)
    assert look(path).rows == clean.rows
    assert imports.store(office.workspace, path, "results", Options()) == Imported(0, 2, 1)
    stored = emissions.search(office.workspace)
    assert [(row.type_name, row.purpose) for row in stored] == [("Hatch", "in-service")] * 2


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("NOx_g_km", 2000),
        ("NOx in mg km⁻¹", 2),
        ("NOx [g/mile]", 1242.742384),
        ("PN [1/km] x10^11", 2e11),
        ("PN (10¹¹ #/km)", 2e11),
        ("Particles (1E11/km)", 2e11),
    ],
)
def test_units_are_converted(file, header, value):
    assert [*results(look(file(f"VIN;{header}\n{A};2")))[0].values()] == [pytest.approx(value)]


@pytest.mark.parametrize(
    "header",
    [
        "CO2 (g/km)",
        "CO₂ (g/km)",
        "N2O (mg/km)",
        "NOx limit (mg/km)",
        "RDE NOx (mg/km)",
        "Date of change",
        "Registration date",
        "Particulates [No.] [mg/km]",
    ],
)
def test_lookalike_columns_are_left_out(file, header):
    view = look(file(f"VIN;THC (mg/km);{header}\n{A};2;45000"))
    assert (view.columns[2].target, results(view)) == (None, [{"thc": 2}])


@pytest.mark.parametrize(
    "headers",
    [
        "CO (mg/km);NOx",
        "NOx (g/km);NOx (mg/km)",
        "CO (mg/km);NOx (µg/km)",
        "CO (mg/km);NOx (g/kWh)",
        "CO (mg/km);NOx (g/100 km)",
        "CO (mg/km);NOx (ppm)",
    ],
)
def test_a_pollutant_without_one_column_and_unit_stops_the_import(workspace, file, headers):
    with pytest.raises(InvalidInput, match="row 1, column 'NOx"):
        imports.store(workspace, file(f"VIN;{headers}\n{A};1;2"), "results", Options())


def test_a_mapping_is_remembered_whatever_the_order_of_columns(workspace, file):
    chosen = Options(mapping={1: ("nox", "g/km")})
    imports.store(workspace, file(f"VIN;NOx\n{A};0,04"), "results", chosen, remember=True)
    view = imports.preview(workspace, file(f"nox,vin\n0.05,{B}"), "results", Options())
    assert results(view) == [{"nox": 50}]


def test_ambiguous_cells_are_asked_about(file):
    path = file(f"VIN;Date;CO (mg/km)\n{A};01/02/2024;1,234")
    assert [question.option for question in look(path).questions] == ["date_order", "decimal"]
    (row,) = look(path, decimal=".", date_order="mdy").rows
    assert (row["date"], row["results"]) == ("2024-01-02", {"co": 1234})


def test_a_name_in_a_code_page_is_asked_about(file):
    path = file(f"VIN;Lab;CO (mg/km)\n{A};Łódź;1", "cp1250")
    assert "cp1250" in look(path).questions[0].answers
    assert look(path, encoding="cp1250").rows[0]["laboratory"] == "Łódź"


def test_bad_cells_are_listed_and_nothing_is_stored(workspace, file):
    rows = ["1,10", "-1,10", "high,10", "900,10", "0,5,10", "0.5,45.000"]
    path = file("VIN,NOx (g/km),Odometer (km)\n" + "\n".join(f"{A},{row}" for row in rows))
    assert [problem.row for problem in look(path).problems] == [3, 4, 5, 6, 7]
    with pytest.raises(InvalidInput, match=r"row 3, column 'NOx \(g/km\)': '-1' is negative"):
        imports.store(workspace, path, "results", Options())
    with pytest.raises(CannotDo, match="cancelled"):
        imports.store(workspace, file(CLEAN), "results", Options(), cancelled=lambda: True)
    assert workspace.counts()["emission_tests"] == 0


def test_identical_rows_without_a_vin_are_each_a_test_of_the_chosen_type(office, file):
    path = file("CO (mg/km)\n500\n500\n")
    assert [question.option for question in look(path).questions] == ["type_id", "purpose"]
    options = Options(type_id=office.types["Estate"], purpose="production")
    assert imports.store(office.workspace, path, "results", options) == Imported(2, 0, 0)
    path = file("CO (mg/km)\n500\n500\n500\n")
    assert imports.store(office.workspace, path, "results", options) == Imported(1, 2, 0)


def test_a_workbook_gives_its_own_numbers_dates_and_errors(tmp_path):
    with Workbook(path := tmp_path / "a.xlsx", {"default_date_format": "dd/mm/yy"}) as book:
        for name in ("May", "June"):
            sheet = book.add_worksheet(name)
            sheet.write_row("B3", ["VIN", "Date", "CO (g/km)"])
            sheet.write_row("B4", [A, date(2024, 2, 1), 1.234])
        sheet.write_formula("D5", "=1/0", None, "#DIV/0!")
    assert look(path).questions[0].answers == ("May", "June")
    view = look(path, sheet="June")
    assert (view.rows[0]["date"], results(view)) == ("2024-02-01", [{"co": 1234}])
    assert [(p.row, p.text) for p in view.problems] == [(5, "'#DIV/0!' is not a number.")]


def test_types_are_created_and_then_updated(workspace, file):
    path = file(
        "Family;Manufacturer;Type;Registrations;Reference mass (kg);Reference fuel;Series\n"
        "F1;Test Motors;Max;1500;1300;e10;6\nF1;;Estate;200;1400;E10;07\n"
    )
    assert imports.store(workspace, path, "types", Options()) == Imported(2, 0, 0)
    assert imports.store(workspace, path, "types", Options()) == Imported(0, 2, 0)
    path = file("Family;Type;Registrations\nf1;max;9000\n")
    assert imports.store(workspace, path, "types", Options()) == Imported(1, 0, 0)
    (family,) = families.search(workspace)
    types = [view.record for view in families.load(workspace, family.id).types]
    stored = {(t.name, t.registrations, t.series) for t in types}
    assert stored == {("Max", 9000, "06"), ("Estate", 200, "07")}


def test_counters_become_typed_readings_once(workspace, file):
    path = file(f"VIN,Date,OBDCOND,IGNCNTR,CATCOMP1,CATCOND1\n{A},2024-03-15,400,900,120,380")
    assert imports.store(workspace, path, "iupr", Options()) == Imported(1, 0, 0)
    assert imports.store(workspace, path, "iupr", Options()) == Imported(0, 1, 0)
    stored = readings.load(workspace, readings.without_lot(workspace)[0].id)
    pair = stored.readout.ecus[0].iupr.monitors["catalyst_bank1"]
    assert (pair.numerator, pair.denominator, stored.record.origin) == (120, 380, "table.csv")
    view = look(file("CATCOMP1,CATCOND1\n1,\n70000,2\n1.5,2"), "iupr")
    assert [(p.row, p.column) for p in view.problems] == [(n, "CATCOMP1") for n in (2, 3, 4)]


FILLED = {
    "results": {"vin": A, "nox": "40", "pn": "6e11"},
    "iupr": {"vin": A, "PMCOMP": "1", "PMCOND": "2"},
    "types": {"family": "F", "manufacturer": "M", "type": "T", "registrations": "5"}
    | {"reference_mass_kg": "1300", "reference_fuel": "E10"},
}


@pytest.mark.parametrize("kind", imports.KINDS)
def test_each_template_imports_once_a_row_is_filled(workspace, tmp_path, kind):
    keys = [target.key for target in imports.targets(kind)]
    for name in ("t.xlsx", "t.csv"):
        imports.write_template(kind, path := tmp_path / name)
        assert [column.target for column in look(path, kind).columns] == keys
    with path.open("a") as table:
        table.write(",".join(FILLED[kind].get(key, "") for key in keys))
    assert imports.store(workspace, path, kind, Options()) == Imported(1, 0, 0)


@needs_shared
def test_published_tables_give_their_known_values():
    first, second = sorted((SHARED / "tables").glob("*/about.json"))
    for about in (first, second):
        expected = json.loads(about.read_text())["expected"]
        view = look(about.with_name("table.csv"))
        mapped = {c.target: c.header for c in view.columns if c.target not in (None, "fuel")}
        assert (mapped, view.problems) == (expected["columns"], [])
        assert results(view)[:3] == [pytest.approx(row) for row in expected["first_rows_mg_km"]]


@pytest.mark.parametrize(
    ("style", "held", "noted"),
    [(10, 0.003, True), ("0.000 %", 0.003, True), ('0.0"%"', 0.3, False), (r"0.0\%", 0.3, False)],
)
def test_idle_co_formatted_as_a_percentage_is_read_as_shown(tmp_path, style, held, noted):
    with Workbook(tmp_path / "idle.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("B3", ["VIN", "CO at idle (% vol)", "Lambda"])
        sheet.write("B4", A)
        sheet.write_row("C4", [held, 1.01], book.add_format({"num_format": style}))
    view = look(tmp_path / "idle.xlsx", test="II")
    assert view.rows[0]["results"] == {"co_idle": 0.3, "lambda_high_idle": 1.01}
    assert any("percentages" in note for note in view.notes) == noted
