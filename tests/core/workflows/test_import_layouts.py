"""Tables as laboratories lay them out. The workbooks were saved by LibreOffice."""

from pathlib import Path

import pytest
from xlsxwriter import Workbook

from core.workflows import imports
from tests.office import vin

A = vin(1)
RIGHT = {"co": 300, "nox": 45}
BOTH = "CO (mg/km);NOx (mg/km)"


@pytest.fixture
def look(tmp_path):
    def preview(text, kind="results", **options):
        (path := tmp_path / "table.csv").write_text(text.replace("@", A), "utf-8")
        return imports.preview(None, path, kind, imports.Options(**options))

    return preview


def results(view):
    assert not view.problems
    return [row["results"] for row in view.rows]


@pytest.mark.parametrize(
    "text",
    [
        "Fahrzeug-Identifizierungsnummer;Datum der Prüfung;Kilometerstand;Kraftstoff;"
        "CO-Messwert [mg/km];Stickoxide [mg/km];Grenzwert NOx [mg/km];Partikelanzahl [1/km]\n"
        "@;Freitag, 15. März 2024;45.210;Benzin;300,0;45;60;1,2E+11",
        "N° VIN;Date de l'essai;Kilométrage;Carburant;Essai CO type 1 (g/km);Essai Nox (g/km);"
        "CO² (g/km);Nombre de particules (#/km)\n@;15/03/2024;45 210;Essence;0,3;0,045;99;1,2 E+11",
        "Nº de bastidor;Fecha de ensayo;Kilometraje (km);Combustible;Emisiones de CO (mg/km);"
        "Óxidos de nitrógeno (mg/km);NO2 (mg/km);Número de partículas (10^11/km)\n"
        "@;15 de marzo de 2024;45.210;Gasolina;300;45;9;1,2",
        "VIN;Date;Odometer (km);Fuel;CO_gpkm;NOx¹ (mg/km);PN_per_km\n;;km;;-;-;-\n"
        "@;2024-03-15;45210;petrol;0.3;45;1.2 x 10^11",
    ],
)
def test_other_languages_give_the_same_test(look, text):
    view = look(text)
    assert results(view) == [RIGHT | {"pn": 1.2e11}]
    found = [view.rows[0][key] for key in ("vin", "date", "odometer_km", "fuel")]
    assert found == [A, "2024-03-15", 45210, "petrol"]


@pytest.mark.parametrize(
    "text",
    [
        "VIN;CO (mg/km);;NOx (mg/km);\n;Limit;Result;Limit;Result\n@;500;300;80;45",
        "VIN;CO;;NOx;\n;Messwert;Grenzwert;Messwert;Grenzwert\n;g/km;g/km;mg/km;mg/km\n@;0,3;1;45;80",
        f";Limits;;Results;\nVIN;{BOTH};{BOTH}\n@;500;80;300;45",
        f";Phase 1;;Total;\nVIN;{BOTH};{BOTH}\n@;900;99;300;45",
        f";Type I;;RDE\nVIN;{BOTH};THC (mg/km)\n@;300;45;70",
        "VIN;Emissions (g/km);\n;CO;NOx\n@;0.3;0.045",
        f"VIN;Results;\n;{BOTH}\n@;300;45",
        f"Limits and results;;\nVIN;{BOTH}\n@;300;45",
        f"Laboratory;North;\nVIN;{BOTH}\n@;300;45",
    ],
)
def test_a_header_of_several_rows_gives_only_the_results(look, text):
    view = look(text)
    assert (results(view), view.rows[0]["vin"]) == ([RIGHT], A)


@pytest.mark.parametrize(
    "text",
    [
        f"Car;{BOTH}\nEuro 6;500;80\n1;300;45\nValeur limite;500;80\nDF;1,5;1,1\n% of limit;60;56",
        f"VIN;Test;{BOTH}\n@;1;300;45\n@;Mean;305;46\n@;Max;310;47\n@;Limit Euro 6d;500;80",
        f"VIN;Phase;{BOTH}\n@;1;900;99\n@;Extra high;100;20\n@;Total;300;45",
        f";{BOTH}\nLow;900;99\nTotal;300;45\nLimit;500;80",
        f"VIN;Cycle;{BOTH}\n@;WLTC;300;45\n@;RDE;310;147",
        f";{BOTH}\nMeasured value;300;45\nKi;1,05;1,05\nFinal value;315;47",
        f"Limits\nCar;{BOTH}\nM1;500;80\nResults\nCar;{BOTH}\n1;300;45",
        f"VIN;{BOTH};Gültig\n@;900;99;nein\n@;300;45;ja",
    ],
)
def test_rows_that_are_no_tests_are_skipped_and_named(look, text):
    view = look(text)
    assert results(view) == [RIGHT]
    assert any(note.startswith("Rows skipped") for note in view.notes)


def test_words_that_describe_a_vehicle_skip_nothing(look):
    row = "@;Euro 6 limits;Max;Phase 2;300;45;Limit\n"
    assert results(look(f"VIN;Stage;Trim;Model;{BOTH};Verdict\n{row}{row}")) == [RIGHT] * 2
    assert results(look(f"VIN;Phase;{BOTH}\n@;1;300;45", mapping={1: (None, None)})) == [RIGHT]


def test_the_unit_tells_particle_mass_from_number(look):
    view = look("VIN;Partikel [mg/km];Partikel [#/km]\n@;0,3;1E11")
    assert results(view) == [{"pm": 0.3, "pn": 1e11}]


def test_a_counter_under_another_name_is_not_dropped_silently(look):
    view = look("VIN;CATCOMP1;CATCOND1;EGR numerator\n@;1;2;3", "iupr")
    assert "not imported: 'EGR numerator'" in view.notes[0]


def test_a_fuel_in_the_first_row_is_no_unit(look):
    assert results(look("Car;Fuel;PM (mg/km)\nHatch;E10;<0.5")) == [{"pm": 0.5}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"VIN;Date;{BOTH}\n@;2024-03-15;300;45\n;;500;80", "no VIN and no date"),
        (f"VIN;{BOTH}\n@;300;45\n;500;80", "without a VIN are read as tests: 3"),
        (f"VIN;{BOTH}\n@;0,3;0,045", "CO is typically 0.3 mg/km"),
        (f"Auto;{BOTH}\n@;300;45", "if it holds VINs"),
        ("VIN;CO (mg/km);Tlenki azotu (mg/km)\n@;300;45", "if it holds a result"),
        (f";Euro 6;\nVIN;{BOTH}\n@;500;80", "'Euro 6 CO (mg/km)' is not imported"),
        ("VIN;NOx (mg/km);\n;Cold;Hot\n@;45;20", "'NOx (mg/km) Hot' is not imported"),
        (f"VIN;@\n{BOTH}\n300;45", "VIN above the header"),
        ("Parameter;Unit;Test 1\nCO;mg/km;300\nNOx;mg/km;45", "pollutants stand in rows"),
    ],
)
def test_a_doubt_is_named(look, text, message):
    view = look(text)
    assert message in " ".join([*view.notes, *(problem.text for problem in view.problems)])


@pytest.mark.parametrize("header", ["NOx (10^-3 g/km)", "NOx (g/km x 1000)", "NOx mg/km (g/mi)"])
def test_a_mapped_column_with_a_factor_needs_its_unit(look, header):
    text = f"VIN;{header}\n@;12"
    assert "Choose its unit" in look(text, mapping={1: ("nox", None)}).problems[0].text
    assert results(look(text, mapping={1: ("nox", "mg/km")})) == [{"nox": 12}]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_workbook_format_is_read_as_it_is_shown(suffix):
    def sheet(name, **options):
        path = Path(__file__).with_name("workbooks") / f"laboratory.{suffix}"
        return imports.preview(None, path, "results", imports.Options(name, **options))

    assert sheet(None).questions[0].answers == ("Results", "Faults", "Idle")
    view = sheet("Results")
    assert results(view) == [{"nox": n, "pn": p} for n, p in ((45, 1.2e11), (0.5, 6e10), (47, 1e9))]
    assert [(row["vin"][-1], row["date"], row["below_detection"]) for row in view.rows] == [
        ("1", "2024-02-01", []),
        ("1", "2024-02-01", ["nox"]),
        ("2", "2024-03-15", []),
    ]
    assert "Hidden rows are read too: 8." in view.notes[0]
    assert [problem.text for problem in sheet("Faults").problems] == [
        "'#DIV/0!' is not a number.",
        "'45^1' is not a number.",
        "'0.6' is formatted as a percentage, but its column is in mg/km.",
        "'0.3' is shown in g/km, but its column is in mg/km.",
    ]
    assert results(sheet("Idle", test="II")) == [{"co_idle": 0.3}]


@pytest.mark.parametrize("saved", [0, ""])
def test_a_formula_that_was_never_calculated_is_neither_zero_nor_blank(tmp_path, saved):
    with Workbook(path := tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["CO (mg/km)", "NOx (mg/km)"])
        sheet.write("A2", 300)
        sheet.write_formula("B2", "=40+5", None, saved)
    (problem,) = imports.preview(None, path, "results", imports.Options()).problems
    assert "formula without its result" in problem.text
