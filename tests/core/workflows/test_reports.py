import hashlib
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

from core import __version__, profile
from core.errors import InvalidInput
from core.exchange import cells
from core.exchange.document import Facts, LineChart, Paragraph, Picture, Signature, Table, Verdict
from core.workflows import approvals, lots, production, readings, reports
from core.workflows.decisions import DecisionInput
from core.workflows.reports import names
from tests.office import vin


def of(document, kind):
    return [block for block in document.blocks if isinstance(block, kind)]


def facts(document):
    return dict(row for block in reversed(of(document, Facts)) for row in block.rows)


def table(document, title, only_in=None):
    return next(t.rows for t in of(document, Table) if (t.title, t.only_in) == (title, only_in))


def warnings(document):
    return " ".join(block.text for block in of(document, Paragraph) if block.warning)


def named(workspace, kind, name):
    return reports.document(workspace, kind, names.find(workspace, kind, name))


def test_a_reading_names_who_signs_the_versions_and_the_digest_of_its_frames(office, workspace):
    profile.save(profile.Profile(name="Test officer", authority="Test authority"))
    key = office.read(vin(1))
    document = reports.document(workspace, "reading", key)
    said, raw = facts(document), readings.load(workspace, key).raw
    assert (said["Authority"], said["Application"]) == ("Test authority", f"Homologa {__version__}")
    assert (said["Rulebook"], said["Taken from"]) == (workspace.rulebook.version, "car.txt")
    assert said["SHA-256 of the raw frames"] == hashlib.sha256(raw.encode()).hexdigest()
    assert document.blocks[-1] == Signature("Test officer", "Test authority")
    assert "Simulated" not in warnings(document)


def test_a_ratio_just_below_the_minimum_never_reads_as_the_minimum(office, workspace):
    office.add(1, (3359, 10_000))
    (row,) = table(named(workspace, "reading", vin(1)), "Ratios")
    assert list(map(cells.text, row[3:6])) == ["0.335", "0.336", "Below the minimum"]
    assert "7.1.4" in row[6]
    family = reports.document(workspace, "family", office.family)
    assert table(family, "IUPR lot 1: counters", "pdf") == [[vin(1), "3359/10000 = 0.335"]]


def test_typed_counters_are_marked(workspace):
    pair = {"monitor": "evap", "numerator": 1, "denominator": 0}
    key = readings.save_typed(
        workspace, readings.TypedReading(read_on=date.today(), monitors=[pair])
    )
    document = reports.document(workspace, "reading", key)
    assert "Typed in" in warnings(document)
    assert facts(document)["SHA-256 of the raw frames"] == "no raw frames"
    assert table(document, "Ratios")[0][3] is None


def test_a_departure_and_a_later_change_are_printed_with_both_findings(office, workspace):
    given = DecisionInput(outcome="fail", reason="No vehicle was offered.")
    lots.decide(workspace, lots.load(workspace, office.lot), given)
    office.fill()
    document = reports.document(workspace, "family", office.family)
    assert 'departs from the finding "incomplete". Reason: No vehicle' in warnings(document)
    assert 'changed from "incomplete" to "pass"' in warnings(document)
    lot = [v.finding.outcome for v in of(document, Verdict) if v.title.startswith("IUPR lot")]
    assert lot == ["pass", "incomplete"]


def test_a_family_report_has_its_vehicles_rejections_and_unconfirmed_values(demo_workspace):
    document = named(demo_workspace, "family", "kestrel 2.0 DIESEL")
    assert facts(document)["Adapters"] == "Simulator"
    assert "Simulated, not from a real vehicle" in warnings(document)
    assert len(table(document, "IUPR lot 1: vehicles")) == 15
    assert "tuning box" in table(document, "IUPR lot 1: rejected vehicles")[0][-1]
    assert table(document, "Steps of the plan")[0][1] == "Submitted"
    findings = [verdict.finding for verdict in of(document, Verdict)]
    assert all(f.reasons and all(reason.clause for reason in f.reasons) for f in findings)
    listed = dict(table(document, "To check against the legal text"))
    assert set(listed) == {title for f in findings for title in f.unconfirmed} != set()
    assert all(listed.values())


def test_a_workbook_holds_counters_as_numbers(office, workspace, tmp_path):
    office.add(1, (200, 400))
    reports.write(workspace, "family", office.family, tmp_path / "family.XLSX")
    with (tmp_path / "family.XLSX").open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    rows = [
        row[:5] for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python()
    ]
    assert [vin(1), "Catalyst, bank 1", 200, 400, 0.5] in rows


def test_an_approval_has_its_mark_and_history(demo_workspace):
    (row,) = approvals.search(demo_workspace, "Avela Hatch")
    document = named(demo_workspace, "approval", row.number)
    assert "ZD" in of(document, Picture)[0].svg
    assert [step[1].name for step in table(document, "Steps")] == ["applied", "granted", "extended"]


def test_a_production_audit_plots_the_pollutant_that_is_still_open(demo_workspace):
    (row,) = production.search(demo_workspace)
    document = reports.document(demo_workspace, "audit", row.id)
    (chart,) = of(document, LineChart)
    assert [n for n, _ in chart.lines["NOx"]] == [3, 4, 5, 6]
    assert ["NOx", 60, "mg/km", 1.6] in [row[:4] for row in table(document, "Limits and factors")]


def test_a_vehicle_that_was_read_twice_must_be_named_by_the_readings_id(office, workspace):
    first, second = office.read(vin(1)), office.read(vin(1), (201, 401))
    with pytest.raises(InvalidInput) as refusal:
        names.find(workspace, "reading", vin(1))
    assert str(first) in str(refusal.value)
    assert names.find(workspace, "reading", str(second)) == second
