from datetime import date
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from desktop.gui import formats
from desktop.gui.widgets.table import Column, Table


def table_of(qtbot, rows):
    table = Table([Column("Value", lambda row: row)])
    qtbot.addWidget(table)
    table.set_rows(rows)
    return table


def test_values_are_written_in_the_locale(qtbot, german):
    rows = [15000, 0.1 + 0.2, Decimal("1234.50"), date(2024, 3, 1), None, 0]
    table = table_of(qtbot, rows)
    model = table.model()
    shown = [model.index(place, 0).data() for place in range(len(rows))]
    assert shown == ["15.000", "0,3", "1.234,50", "01.03.2024", "–", "0"]


def test_a_ratio_never_rounds_up_to_a_minimum(german):
    assert [formats.ratio(r) for r in (0.33599, 42 / 125, 1)] == ["0,335", "0,336", "1,000"]


def test_a_source_is_fetched_page_by_page(qtbot):
    table, everything = table_of(qtbot, []), list(range(250))
    table.set_source(lambda offset, limit: everything[offset : offset + limit])
    assert len(table.rows()) == 100
    while table.model().canFetchMore():
        table.model().fetchMore()
    assert table.rows() == everything


def test_a_row_is_chosen_opened_and_copied_as_text(qtbot):
    table, events = table_of(qtbot, ["first", "=SUM(A1)"]), []
    table.chosen.connect(events.append)
    table.opened.connect(events.append)
    table.select(lambda row: row != "first")
    qtbot.keyClick(table, Qt.Key.Key_Return)
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert events == ["=SUM(A1)"] * 2
    assert QApplication.clipboard().text() == "'=SUM(A1)"
    assert not table.select(lambda row: False)
    assert table.current() is None


def test_a_tool_tip_shows_markup_as_text(qtbot):
    table = table_of(qtbot, ["<b>Nordwind</b> Motors"])
    model = table.model()
    assert "&lt;b&gt;" in model.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
