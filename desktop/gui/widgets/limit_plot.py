"""Each vehicle's result for each pollutant, as a multiple of its limit."""

from typing import Any

from desktop.gui import formats
from desktop.gui.i18n import tr
from desktop.gui.widgets.ratio_plot import RatioPlot


class LimitPlot(RatioPlot):
    def __init__(
        self, points: dict[str, list[dict[str, Any]]], outlying: float, failure: float
    ) -> None:
        self._lines = {"limit": 1.0, "outlying": outlying, "failure": failure}
        super().__init__(
            {
                title: {**self._lines, "points": [point | {"counts": True} for point in found]}
                for title, found in points.items()
            }
        )
        self.setFixedHeight(270)
        self.setAccessibleName(tr("Each vehicle's results as multiples of their limits"))

    def _scale(self) -> float:
        return 1.3 * self._lines["failure"]

    def _marks(self) -> dict[str, str]:
        outlying, failure = (formats.number(self._lines[key]) for key in ("outlying", "failure"))
        return {
            "limit": tr("Limit"),
            "outlying": tr("{} × limit: outlying").format(outlying),
            "failure": tr("{} × limit: failure zone").format(failure),
        }

    def _keys(self) -> dict[str, tuple[float, bool]]:
        return {tr("Result / limit"): (0.0, True)}
