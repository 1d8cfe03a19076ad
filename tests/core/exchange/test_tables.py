import zipfile
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xlsxwriter import Workbook

from core.errors import InvalidInput
from core.exchange import tables
from core.exchange.tables import grid, spelling


def read(path):
    return tables.read(path, None, len)


def ods(path, rows):
    space = "urn:oasis:names:tc:opendocument:xmlns"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content xmlns:office="{space}:office:1.0" '
            f'xmlns:table="{space}:table:1.0"><office:body><office:spreadsheet>'
            f'<table:table table:name="A">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


@given(st.decimals(0, 10**9, places=4))
def test_a_number_is_read_back_under_either_decimal_mark(number):
    english = f"{number:,}"
    assert spelling.numbers(english)["."] == number
    assert spelling.numbers(english.translate(str.maketrans(".,", ",.")))[","] == number


@pytest.mark.parametrize("text", ["6,0E+11", "6.0 × 10¹¹", "6x10^11", "600 000 000 000"])
def test_powers_of_ten_are_read(text):
    assert set(spelling.numbers(text).values()) == {Decimal("6e11")}


@given(
    st.dates(date(1990, 1, 1), date(2060, 1, 1)),
    st.sampled_from(["%Y-%m-%dT10:00:00Z", "%d %B %Y", "%a, %b %d, %Y", "%d-%b-%y", "%d.%m.%Y"]),
)
def test_a_date_is_read_back_in_the_usual_spellings(day, form):
    assert spelling.dates(day.strftime(form))["dmy"] == day


@pytest.mark.parametrize("cell", [45366.5, "45366", "15. März 2024", "15 mar 2024", "mar 15 2024"])
def test_serials_and_month_names_have_one_reading(cell):
    assert set(spelling.dates(cell).values()) == {date(2024, 3, 15)}


@pytest.mark.parametrize("cell", [2024.0, "31/02/2024", "March 2024", "3 jui 2024"])
def test_what_is_no_day_has_no_reading(cell):
    assert spelling.dates(cell) == {}


def test_an_ods_file_is_known_by_its_content(tmp_path):
    cell = '<table:table-cell office:value-type="float" office:value="1.234"/>'
    path = ods(tmp_path / "a.csv", f"<table:table-row>{cell}</table:table-row>")
    assert read(path).sheets == {"A": [(1, [1.234])]}


def test_files_past_a_limit_are_refused(tmp_path):
    with Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    cell = '<table:table-cell office:value-type="float" office:value="1"/>'
    many = f'<table:table-row table:number-rows-repeated="999999">{cell}</table:table-row>'
    ods(tmp_path / "far.ods", many)
    (tmp_path / "long.csv").write_text("1\n" * (grid.MAX_ROWS + 1))
    (tmp_path / "big.csv").write_bytes(b"1" * (grid.MAX_BYTES + 1))
    for name in ("far.xlsx", "far.ods", "long.csv", "big.csv"):
        with pytest.raises(InvalidInput, match="Split it"):
            read(tmp_path / name)


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"PK\x03\x04cut", "damaged"), (b'a,b\n1,"2\n3,4\n', "Row 2"), (b"%PDF-1.7", "not a table")],
)
def test_a_broken_file_is_named_as_such(tmp_path, content, message):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InvalidInput, match=message):
        read(tmp_path / "a")


def test_repeated_percentages_of_an_ods_file_are_known_as_such(tmp_path):
    cell = '<table:table-cell office:value-type="{}" office:value="0.003" {}/>'
    cells = cell.format("float", "") + cell.format(
        "percentage", 'table:number-columns-repeated="2"'
    )
    rows = f'<table:table-row table:number-rows-repeated="2">{cells}</table:table-row>'
    found = read(ods(tmp_path / "a.ods", f"<table:table-row/>{rows}")).sheets["A"]
    kinds = [[type(cell) for cell in row.cells] for row in found]
    assert kinds == [[float, grid.Percentage, grid.Percentage]] * 2
