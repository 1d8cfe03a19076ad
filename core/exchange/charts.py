"""A report's charts as SVG. They can be read in black and white."""

from dataclasses import dataclass
from html import escape
from itertools import cycle
from math import ceil, floor, log10
from textwrap import wrap

from core.exchange import cells
from core.exchange.document import DotChart, LineChart

_WIDTH, _HEIGHT = 680, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 668, 40, 250
_DATA = "#1f4e79"
# No red or green: a line's colour must not suggest an outcome.
_PENS = [("#222222", "none"), ("#8a5a00", "6 3"), ("#5b3f94", "2 2"), ("#555e68", "8 3 2 3")]


@dataclass(frozen=True)
class _Scale:
    ticks: list[float]
    start: float
    end: float

    def at(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 2)


def _ticks(values: list[float], whole: bool = False) -> list[float]:
    low, high = min(values, default=0), max(values, default=1)
    high = high if high > low else low + (abs(low) or 1)
    rough = max((high - low) / 7, 1 if whole else 0)
    power = 10.0 ** floor(log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [n * step for n in range(floor(low / step), ceil(high / step) + 1)]


def _text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" {more}>{escape(words)}</text>'


def _line(points: list[tuple[float, float]], pen: tuple[str, str], width: float = 1.5) -> str:
    return (
        f'<polyline points="{" ".join(f"{x},{y}" for x, y in points)}" fill="none" '
        f'stroke="{pen[0]}" stroke-dasharray="{pen[1]}" stroke-width="{width}"/>'
    )


def _dot(x: float, y: float, filled: bool = True, off_scale: bool = False) -> str:
    paint = f'stroke="{_DATA}" fill="{_DATA if filled else "white"}"'
    if off_scale:
        return f'<path d="M{x} {y - 9}l3.5 7h-7z" {paint}/>'
    return f'<circle cx="{x}" cy="{y}" r="2.4" {paint}/>'


def _frame(y: _Scale, axis: str, pens: dict[str, tuple[str, str]]) -> list[str]:
    parts = [_text(-(_TOP + _BOTTOM) / 2, 12, axis, more='transform="rotate(-90)"')]
    for tick in y.ticks:
        parts.append(_line([(_LEFT, y.at(tick)), (_RIGHT, y.at(tick))], ("#d5d9de", "none"), 0.6))
        parts.append(_text(_LEFT - 6, y.at(tick) + 4, cells.text(tick), "end"))
    x = float(_LEFT)
    for name, pen in pens.items():
        parts += [_line([(x, 12), (x + 24, 12)], pen), _text(x + 29, 16, name, "start")]
        x += 46 + 5.8 * len(name)
    return parts


def _svg(parts: list[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        f'font-family="Libertinus Serif" font-size="12">{"".join(parts)}</svg>'
    )


def dots(chart: DotChart) -> str:
    marked = [v for values in chart.marks.values() for v in values.values() if v is not None]
    y = _Scale(_ticks([0, chart.top, *marked]), _BOTTOM, _TOP)
    pens = dict(zip(chart.marks, cycle(_PENS)))
    parts = _frame(y, chart.axis, pens)
    width = (_RIGHT - _LEFT) / max(len(chart.dots), 1)
    highest, reach = y.ticks[-1], min(width * 0.42, 70)
    for place, (title, values) in enumerate(chart.dots.items()):
        middle = _LEFT + (place + 0.5) * width
        for order, (value, filled) in enumerate(values):
            x = middle + 1.7 * reach * ((order + 0.5) / len(values) - 0.5)
            parts.append(_dot(x, y.at(min(value, highest)), filled, value > highest))
        for name, levels in chart.marks.items():
            if (level := levels.get(title)) is not None:
                ends = [(middle + side, y.at(level)) for side in (-reach, reach)]
                parts.append(_line(ends, pens[name]))
        lines = wrap(title, max(int(width / 5.4), 4), max_lines=3, placeholder="…")
        parts += [_text(middle, _BOTTOM + 16 + 13 * n, line) for n, line in enumerate(lines)]
    if any(value > highest for values in chart.dots.values() for value, _ in values):
        parts += [_dot(_RIGHT - 76, 18, off_scale=True), _text(_RIGHT, 16, "Off the scale", "end")]
    return _svg(parts)


def lines(chart: LineChart) -> str:
    points = [point for line in chart.lines.values() for point in line]
    along = [x for x, _ in points]
    x = _Scale(_ticks(along, all(value % 1 == 0 for value in along)), _LEFT, _RIGHT - 12)
    y = _Scale(_ticks([y for _, y in points]), _BOTTOM, _TOP)
    pens = dict(zip(chart.lines, cycle([(_DATA, "none"), *_PENS])))
    parts = _frame(y, chart.y_axis, pens)
    parts += [_text(x.at(tick), _BOTTOM + 16, cells.text(tick)) for tick in x.ticks]
    parts.append(_text((_LEFT + _RIGHT) / 2, _BOTTOM + 36, chart.x_axis))
    for place, (name, line) in enumerate(chart.lines.items()):
        drawn = [(x.at(across), y.at(up)) for across, up in line]
        parts.append(_line(drawn, pens[name]))
        if place == 0:
            parts += [_dot(*point) for point in drawn]
    return _svg(parts)
