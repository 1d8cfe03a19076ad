import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QGraphicsView, QLabel

from can_interface.readout import Dtcs, Ecu, Readout
from core.rules.finding import Finding, Reason
from core.workflows.ratios import RatioLine
from desktop.gui.widgets.basic import Banner, column
from desktop.gui.widgets.ratio_plot import RatioPlot
from desktop.gui.widgets.readout_view import ReadoutView
from desktop.gui.widgets.verdict import VerdictView


def texts(widget):
    labels = widget.findChildren(QLabel)
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)
    return [label.text() for label in labels]


@pytest.fixture
def view(qtbot, german):
    ecu = Ecu("7E8", dtcs=Dtcs(confirmed=[]), unsupported=["permanent codes"])
    lines = [
        RatioLine("evap", "Evap", 1, 3, 1 / 3, 0.52, 20, False, False),
        RatioLine("egr_vvt", "EGR", 20, 100, 0.2, 0.336, 75, True, False),
        RatioLine("secondary_air", "Air", 0, 0, None, 0.26, 20, False, False),
    ]
    readout = Readout(None, False, ["<b>cut</b>"], [ecu], simulated=True)
    view = ReadoutView(readout, "one\ntwo\n", lines, ["<b>cut</b>"])
    qtbot.addWidget(view)
    return view


def test_a_reading_says_in_words_what_counts(view):
    assert {
        "Does not count: denominator below 20",
        "Counts; below the minimum of 0,336",
        "No data (0/0): Air.",
    } <= set(texts(view))
    marks = [line.split(":")[0] for line in view.banner.text().splitlines()]
    assert marks == ["SIMULATED", "INCOMPLETE", "<b>cut</b>"]


def test_no_codes_differs_from_not_obtained_and_not_supported(view):
    view.tabs.setCurrentIndex(2)
    assert texts(view.tabs.currentWidget())[-6:] == [
        *("Confirmed", "none", "Pending", "not obtained", "Permanent", "not supported")
    ]


def test_raw_frames_are_saved_unchanged_or_the_failure_is_shown(view, tmp_path):
    view.tabs.setCurrentIndex(6)
    view.save_raw(tmp_path / "a.log")
    assert (tmp_path / "a.log").read_bytes() == b"one\ntwo\n"
    view.save_raw(tmp_path / "missing" / "a.log")
    assert any("could not be saved" in text for text in texts(view))


def test_a_banner_shows_only_what_it_has_to_say_and_never_as_a_window(qtbot):
    silent, speaking = Banner(), Banner()
    speaking.say("Stored")
    assert not speaking.isVisible()
    page = column(silent, speaking)
    qtbot.addWidget(page)
    page.show()
    assert (silent.isVisible(), speaking.isVisible()) == (False, True)


def test_a_verdict_shows_its_word_clauses_and_unconfirmed_values(qtbot):
    view = VerdictView(Finding("r", "test-another", {}, [Reason("7.1", "Why")], ["Least sample"]))
    qtbot.addWidget(view)
    assert {"Test another", "7.1", "Why"} <= set(texts(view))
    assert "Least sample" in view.unconfirmed.text()


def test_a_ratio_above_the_scale_is_a_triangle_that_can_be_picked(qtbot):
    points = [{"id": "A", "ratio": 0.4, "counts": False}, {"id": "B", "ratio": 9, "counts": True}]
    plot = RatioPlot({"EGR": {"minimum": 0.3, "test_value": 0.2, "mean": None, "points": points}})
    qtbot.addWidget(plot)
    plot.resize(400, 260)
    plot.show()
    plot.grab()
    low, high = plot.dots.points()
    assert (low.symbol(), low.brush().style(), high.symbol()) == ("o", Qt.BrushStyle.NoBrush, "t1")
    canvas = plot.findChild(QGraphicsView)
    at = canvas.mapFromScene(plot.dots.mapToScene(QPointF(high.pos())))
    assert canvas.getPlotItem().width() <= canvas.width()
    with qtbot.waitSignal(plot.picked) as picked:
        qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert picked.args == ["B"]
