from datetime import date

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QFileDialog, QLabel, QWidget

from core.rules.finding import Finding, Reason
from core.rules.inputs import Input, field
from desktop.gui import formats, theme
from desktop.gui.importing.tables import rows_table
from desktop.gui.widgets import plots
from desktop.gui.widgets.basic import column
from desktop.gui.widgets.check_box import CheckBox
from desktop.gui.widgets.dialogs import choose_file
from desktop.gui.widgets.form import Form
from desktop.gui.widgets.verdict import VerdictView


def test_a_findings_dates_are_local_but_not_what_only_looks_like_one(qtbot, german):
    text = "From 2026-10-02 (2026-12-25), see 2026-10-02.log, A-2026-10-02 and 2026-13-01."
    view = VerdictView(Finding.of("computed", {}, [Reason("R83", text)]))
    qtbot.addWidget(view)
    local = "From 02.10.2026 (25.12.2026), see 2026-10-02.log, A-2026-10-02 and 2026-13-01."
    assert local in [label.text() for label in view.findChildren(QLabel)]


@pytest.mark.parametrize(
    ("locale", "spelled"),
    [("de_DE", "1. Februar 2024"), ("en_US", "February 1, 2024"), ("ja_JP", "2024年2月1日")],
)
def test_a_spelled_day_follows_the_locale(german, locale, spelled):
    QLocale.setDefault(QLocale(locale))
    assert formats.spelled_day(date(2024, 2, 1)) == spelled


def test_the_import_preview_names_the_month_and_has_the_local_decimal_mark(qtbot, german):
    results = {"co": 1410.0, "pm": 1.234, "pn": 2.1e11}
    table = rows_table("results", [{"date": "2024-02-01", "results": results}])
    qtbot.addWidget(table)
    cells = [table.model().index(0, place).data() for place in range(4)]
    assert cells == ["1. Februar 2024", "1410", "1,234", "2,1e11"]


def test_a_plots_lines_grow_with_the_screens_scaling(qtbot):
    class Dense(QWidget):
        def devicePixelRatioF(self):
            return 2.0

    assert plots.pen(Dense(), "good", 2).widthF() == 4


def test_a_ticked_box_is_filled(qtbot):
    box = CheckBox("Confirmed")
    qtbot.addWidget(box)
    box.setChecked(True)
    image = box.grab().toImage()
    across = [image.pixelColor(x, image.height() // 2) for x in range(14)]
    assert across.count(theme.colour("accent")) >= 4


def test_a_hint_takes_no_more_room_than_its_text(qtbot):
    class Hinted(Input):
        fuel: str = field("Fuel", "", hint="If the type also runs on petrol, give the petrol.")

    form = Form(Hinted)
    page = column(form, None)
    qtbot.addWidget(page)
    page.resize(900, 400)
    page.show()
    (hint,) = [label for label in form.findChildren(QLabel) if "petrol" in label.text()]
    assert hint.height() < 2 * hint.fontMetrics().height()


def test_a_file_dialog_starts_where_the_last_file_was(qtbot, tmp_path):
    parent = QWidget()
    qtbot.addWidget(parent)
    choose_file(parent, "Open", "*", lambda path: None)
    parent.findChild(QFileDialog).fileSelected.emit(str(tmp_path / "plan.homologa"))
    choose_file(parent, "Save", "*", lambda path: None, "back.homologa")
    assert parent.findChildren(QFileDialog)[1].selectedFiles() == [
        (tmp_path / "back.homologa").as_posix()
    ]
