"""The approval mark, in SVG plain enough for both Qt and typst."""

from xml.sax.saxutils import escape

_LETTERS = 'font-family="DejaVu Sans, Arial, Helvetica, sans-serif" fill="black"'


def svg(country_number: int, text: str) -> str:
    """A circle around E and the country's number, then `text`, such as "83R-072439 ZD"."""
    width = 112 + 21 * len(text)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="96" '
        f'viewBox="0 0 {width} 96"><rect width="{width}" height="96" rx="6" fill="white"/>'
        '<circle cx="48" cy="48" r="40" fill="none" stroke="black" stroke-width="3"/>'
        f'<text x="48" y="58" font-size="{30 if country_number < 100 else 24}" '
        f'text-anchor="middle" {_LETTERS}>E{country_number:d}</text>'
        f'<text x="104" y="58" font-size="30" {_LETTERS}>{escape(text)}</text></svg>'
    )
