"""Short names written on curves, so that telling them apart does not rest on colour."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.constants import Array
from ffwidgets.widgets.kit.chart import Chart, bqplot, send
from ffwidgets.widgets.kit.theme import INK

#: Add this to the `_css` of a view that has `CurveTags`. It clears the line behind each name.
TAG_CSS = """
.ffw .bqplot text.label { font-size: .92em !important; paint-order: stroke; stroke: var(--ffw-page);
  stroke-width: 6px; stroke-linejoin: round; pointer-events: none; }
"""
_LONGEST = 18
#: About the room that a letter takes on a phone, as shares of the plot's width and height.
_LETTER, _LINE = 0.018, 0.07


class CurveTags:
    """Each name sits where its curve is clear of the others, and stays at that x while it can."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._stops: dict[int, int] = {}
        self.mark = bqplot.Label(scales=chart.scales, colors=[INK], align="middle", font_weight="normal")
        chart.add(self.mark)

    def draw(self, x: Array, curves: Sequence[tuple[str, Array]], *, afresh: bool) -> None:
        """Name (text, y) curves that share evenly placed `x`. One with no text is only kept clear of."""
        low, high = self._chart.y.limits
        heights = np.array([(self._chart.y.place(y) - low) / (high - low) for _, y in curves])
        texts = [text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…" for text, _ in curves]
        visible = (heights > _LINE / 2) & (heights < 1 - _LINE / 2)
        named = [k for k, text in enumerate(texts) if text and visible[k].any()]
        if not named:
            send(self.mark, visible=False)
            return
        if afresh or not all(k in self._stops and visible[k, self._stops[k]] for k in named):
            self._stops = _clearest(heights, visible, {k: len(texts[k]) * _LETTER for k in named})
        send(
            self.mark,
            visible=True,
            x=self._chart.x.place([x[self._stops[k]] for k in named]),
            y=self._chart.y.place([curves[k][1][self._stops[k]] for k in named]),
            text=np.array([texts[k] for k in named]),
        )


def _clearest(heights: Array, visible: NDArray[np.bool_], widths: dict[int, float]) -> dict[int, int]:
    """For each curve with a name of some width, the stop at which to write it."""
    across = np.linspace(0, 1, heights.shape[1])
    stops: dict[int, int] = {}
    for k, width in widths.items():
        # A curve that lies on this one throughout, itself included, is no nearer in one place than another.
        others = heights[(np.abs(heights - heights[k]) > 1e-3).any(axis=1)]
        sideways = np.maximum(np.abs(across[:, None] - across) - width / 4, 0)
        # Between its stops a steep curve passes many heights.
        reach = np.nan_to_num(np.abs(np.diff(others, prepend=others[:, :1])))
        upwards = np.maximum(np.abs(others[:, None] - heights[k, :, None]) - reach[:, None], 0)
        score = np.fmin.reduce(np.hypot(upwards, sideways), axis=(0, 2), initial=_LINE)
        score -= 0.01 * (np.abs(across - 0.7) + 2 * np.abs(heights[k] - 0.5))
        score -= np.minimum(across, 1 - across) < width / 2 + 0.02
        for other, stop in stops.items():
            beside = np.abs(across - across[stop]) < (width + widths[other]) / 2 + 0.02
            score -= beside & (np.abs(heights[k] - heights[other, stop]) < _LINE)
        stops[k] = int(np.argmax(np.where(visible[k], score, -np.inf)))
    return stops
