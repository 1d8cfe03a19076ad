"""An IUPR lot in a family's report."""

from typing import Any

from core.exchange.document import Cell, DotChart, Outcome, Paragraph, Ratio, Table, Verdict
from core.rules import monitors
from core.workflows.lots import LotView, MemberView
from core.workflows.reports import sections
from core.workflows.reports.draft import Draft, source

_MARKS = {"minimum": "Minimum", "test_value": "Test value", "mean": "Mean"}
_ACROSS = 5  # monitors that fit beside a VIN on a page


def _ratio(value: float | None) -> Ratio | None:
    return None if value is None else Ratio(value)


def _chart(judged: dict[str, dict[str, Any]]) -> DotChart:
    titled = {monitors.title(name): found for name, found in judged.items()}
    dots = {t: [(p["ratio"], p["counts"]) for p in m["points"]] for t, m in titled.items()}
    highest = max((ratio for column in dots.values() for ratio, _ in column), default=0)
    top = max(0.1, min(highest, 1.5), *(1.4 * found["minimum"] for found in judged.values()))
    marks = {mark: {t: m[key] for t, m in titled.items()} for key, mark in _MARKS.items()}
    return DotChart("Ratio", dots, marks, top)


def _monitors(name: str, judged: dict[str, dict[str, Any]]) -> Table:
    columns = ["Monitor", "Outcome", "Vehicles counted", *_MARKS.values()]
    rows: list[list[Cell]] = [
        [
            monitors.title(key),
            Outcome(found["outcome"]),
            found["counted"],
            *(_ratio(found[mark]) for mark in _MARKS),
            found["at_or_above_minimum"],
            found["below_test_value"],
        ]
        for key, found in judged.items()
    ]
    return Table(f"{name}: monitors", [*columns, "Reach minimum", "Below test value"], rows)


def _pair(member: MemberView, monitor: str, least: int) -> Cell:
    if monitor not in (counters := member.counters):
        return None
    numerator, denominator = counters[monitor]
    if not denominator:
        return f"{numerator}/0"
    whole, thousandths = divmod(numerator * 1000 // denominator, 1000)
    return f"{numerator}/{denominator} = {whole}.{thousandths:03}" + " *" * (denominator < least)


def _counters(draft: Draft, name: str, sample: list[MemberView], judged: dict[str, Any]) -> None:
    least = {key: found["least_denominator"] for key, found in judged.items()}
    keys = list(judged)
    tables = -(-len(keys) // _ACROSS)
    for n in range(tables):
        part = keys[n * len(keys) // tables : (n + 1) * len(keys) // tables]
        rows: list[list[Cell]] = [
            [member.name, *(_pair(member, key, least[key]) for key in part)] for member in sample
        ]
        title = f"{name}: counters" + f" ({n + 1} of {tables})" * (tables > 1)
        draft.add(Table(title, ["VIN", *map(monitors.title, part)], rows, only_in="pdf"))
    long: list[list[Cell]] = [
        [m.name, monitors.title(key), n, d, Ratio(n / d) if d else None, counts]
        for m in sample
        for key, (n, d) in m.counters.items()
        if key in least
        for counts in ["yes" if d >= least[key] else "no"]
    ]
    columns = ["VIN", "Monitor", "Numerator", "Denominator", "Ratio", "Counts"]
    draft.add(Table(f"{name}: counters", columns, long, only_in="xlsx"))
    if any(row[-1] == "no" for row in long):
        text = "A vehicle does not count for a monitor whose denominator is too small (marked *)."
        draft.add(Paragraph(text))


def _source(draft: Draft, member: MemberView) -> str:
    assert member.record.readout_id is not None
    reading = draft.readings[member.record.readout_id]
    notes = ", VIN typed" * member.record.vin_typed + ", incomplete" * (not reading.complete)
    return source(reading) + notes


def add(draft: Draft, name: str, view: LotView) -> None:
    judged = view.finding.values["monitors"]
    sample = [member for member in view.members if not member.excluded]
    draft.add(Verdict(name, view.finding))
    sections.add_decisions(draft, view.case, name)
    if any(found["points"] for found in judged.values()):
        draft.add(_chart(judged))
    draft.add(_monitors(name, judged))
    rows = [[*sections.member_cells(member), _source(draft, member)] for member in sample]
    draft.add(Table(f"{name}: vehicles", [*sections.MEMBER_COLUMNS, "Source"], rows))
    _counters(draft, name, sample, judged)
    sections.add_rejected(draft, name, [(member, member.excluded) for member in view.members])
