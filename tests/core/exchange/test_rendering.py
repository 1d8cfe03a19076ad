import csv
import shutil
import subprocess
from datetime import UTC, date, datetime, timedelta, timezone
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

from core.errors import CannotDo
from core.exchange import cells, charts, csv_out, pdf, xlsx
from core.exchange import document as d
from core.rules.finding import Finding, Reason

TEXTS = ["=1+1", '#panic("x")', "<b>", "<r>a&b</r>", "{=A1}", "http://a.invalid", "007"]
TEXTS += ["Ελληνικά", "Кириллица", "ქართული", "Հայերեն", "Șirețłőğ"]


def report(*blocks):
    return d.Document("Report\0", "Nordwind", "Demo inspector", "Authority", "Foot", list(blocks))


def printed(tmp_path, *blocks):
    path = tmp_path / "report.pdf"
    pdf.write(report(*blocks), path)
    assert b"<pdfaid:part>2<" in path.read_bytes()
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    return subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8")


def sheets(tmp_path, *blocks):
    xlsx.write(report(*blocks), tmp_path / "report.xlsx")
    book = CalamineWorkbook.from_path(tmp_path / "report.xlsx")
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_a_pdf_prints_markup_and_european_scripts_as_typed(tmp_path):
    text = printed(tmp_path, *map(d.Paragraph, TEXTS))
    assert [typed for typed in TEXTS if typed not in text] == []


def test_a_character_that_cannot_be_printed_shows_its_code_point(tmp_path):
    odd = "a\0b\u0378c\u202e\ud800😀"
    chart = d.DotChart(odd, {odd: [(0.5, True)]}, {}, 1)
    text = printed(tmp_path, d.Heading(odd), d.Table("", [odd], []), chart)
    assert text.count("a[U+0000]b[U+0378]c[U+202E][U+D800]") >= 2
    assert "😀" in text or "[U+1F600]" in text


def test_a_long_word_wraps_and_loses_nothing(tmp_path):
    assert printed(tmp_path, d.Table("", ["a", "b"], [["Z" * 900, 1]])).count("Z") == 900


def test_a_wide_and_long_table_keeps_every_cell_and_repeats_its_headings(tmp_path):
    rows = [[f"car{r}", *(f"v{r}x{c}y" for c in range(25))] for r in range(70)]
    pages = printed(tmp_path, d.Table("Wide", ["Vehicle"] + ["M"] * 25, rows)).split("\f")[:-1]
    assert set(" ".join(pages).split()) >= {cell for row in rows for cell in row}
    for number, page in enumerate(pages, 1):
        assert "Vehicle" in page
        assert f"Page {number} of {len(pages)}" in page


def test_both_formats_give_a_verdict_with_its_clause_and_unconfirmed_values(tmp_path):
    verdict = d.Verdict("Lot", Finding("r", "fail", {}, [Reason("7.1", "Low.")], ["Minimum"]))
    for text in str(sheets(tmp_path, verdict)), printed(tmp_path, verdict):
        assert all(part in text for part in ("Fail", "7.1", "Low.", "legal text: Minimum."))


def test_a_workbook_keeps_text_as_text(tmp_path):
    table = d.Table("T", ["a"], [[text] for text in [*TEXTS, "😀\0"]])
    assert sheets(tmp_path, table)["T"][1:] == [[text] for text in [*TEXTS, "😀[U+0000]"]]
    with ZipFile(tmp_path / "report.xlsx") as archive:
        assert b"hyperlink" not in archive.read("xl/worksheets/sheet2.xml")


def test_a_workbook_has_real_numbers_and_dates_and_times_in_utc(tmp_path):
    moment = datetime(2026, 3, 1, 0, 30, tzinfo=timezone(timedelta(hours=2)))
    row = [3, 6e11, d.Ratio(0.33599), date(2026, 3, 1), moment, 10**17 + 1]
    *plain, time, long = sheets(tmp_path, d.Table("T", list("abcdef"), [row]))["T"][1]
    assert plain == [3, 6e11, 0.33599, date(2026, 3, 1)]
    assert (time.replace(tzinfo=UTC), long) == (moment, "100000000000000001")


def test_sheet_names_are_made_valid_and_unique(tmp_path):
    titles = ["summary", "'a/b'", "", "x" * 40, "X" * 40]
    tables = [d.Table(title, ["a"], []) for title in titles] + [d.Table("P", ["a"], [], "pdf")]
    names = ["Summary", "summary (2)", "a b", "Table", "x" * 31, "X" * 27 + " (2)"]
    assert list(sheets(tmp_path, *tables)) == names


def test_a_text_too_long_for_a_cell_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(CannotDo, match="Row 2 of “T”"):
        sheets(tmp_path, d.Table("T", ["a"], [["x" * 40_000]]))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("write", [pdf.write, xlsx.write])
def test_a_missing_folder_is_named(tmp_path, write):
    with pytest.raises(CannotDo, match="absent"):
        write(report(), tmp_path / "absent" / "report")


def test_csv_guards_text_but_not_negative_numbers(tmp_path):
    path, row = tmp_path / "t.csv", ["=1+1", " -2", "a;@b", -2.5, None, date(2026, 3, 1)]
    csv_out.write_table(d.Table("", ["+a"], [row]), path)
    lines = list(csv.reader(path.read_text("utf-8").splitlines()))
    assert lines == [["\ufeff'+a"], ["'=1+1", "' -2", "a;'@b", "-2.5", "", "2026-03-01"]]


def test_numbers_are_printed_without_rounding_up_to_a_limit():
    values = [d.Ratio(0.33599), 0.1 + 0.2, 6.0001e11, 1200.0]
    assert list(map(cells.text, values)) == ["0.335", "0.3", "6.0001e11", "1200"]


def test_a_chart_draws_a_dot_on_its_mark_and_a_high_one_off_the_scale():
    chart = d.DotChart("<", {"a": [(0.5, True), (9, True)]}, {"Minimum": {"a": 0.5}}, 1)
    svg = ElementTree.fromstring(charts.dots(chart))
    (dot,) = svg.findall("{*}circle")
    assert svg.findall("{*}polyline")[-1].get("points").endswith(f",{dot.get('cy')}")
    assert "Off the scale" in list(svg.itertext())


@pytest.mark.parametrize("points", [[], [(3, 0)], [(3, 6e11), (4, 6e11)]])
def test_a_line_chart_draws_few_or_equal_points(points):
    svg = ElementTree.fromstring(charts.lines(d.LineChart("n", "y", {"Data": points})))
    assert len(svg.findall("{*}circle")) == len(points)
