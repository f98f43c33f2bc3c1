"""Several cells' I–V curves on one pair of axes, over that of the state's cell."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import ipywidgets
import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Array
from ffwidgets.core.curve import current
from ffwidgets.widgets.kit.axis import Axis
from ffwidgets.widgets.kit.chart import Chart, Curve, Curves, Dots
from ffwidgets.widgets.kit.curve_tags import TAG_CSS, CurveTags
from ffwidgets.widgets.kit.markup import Swatch, legend, note, typeset
from ffwidgets.widgets.kit.theme import BLUE, INK, SERIES
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_STOPS = 201


class Overlay(View):
    """The curves of fixed `cells`, each named on its line. The state's cell is a broad band, which moves.

    `x` is an axis in volts and `y` one in amps. `amps(cell, volts)` is what to draw, if not the current.
    `points` maps a label to (volts, amps) pairs, and `reading(cell)` puts the band into words.
    """

    _css = TAG_CSS

    def __init__(
        self,
        state: CellState,
        cells: Mapping[str, Cell],
        x: Axis,
        y: Axis,
        *,
        amps: Callable[[Cell, Array], Array] = current,
        points: Mapping[str, Sequence[tuple[float, float]]] | None = None,
        reading: Callable[[Cell], str] = lambda cell: "",
        title: str = "",
    ) -> None:
        super().__init__(state)
        self._amps, self._reading, self._volts = amps, reading, x.spread(_STOPS)
        self._chart = chart = Chart(height_em=23)
        chart.set_axes(replace(x, most_ticks=7), y)
        self._band, self._curves = Curves(chart, width=9), Curves(chart)
        lines = {name: amps(cell, self._volts) for name, cell in cells.items()}
        colors = dict(zip(cells, SERIES[1:], strict=False))
        self._curves.draw([Curve(self._volts, line, colors[name]) for name, line in lines.items()])
        marked = [point for pairs in (points or {}).values() for point in pairs]
        # A short nameless line through each point keeps the names away from it.
        near = (x.high - x.low) / 15
        stubs = [("", np.where(abs(self._volts - across) < near, up, np.nan)) for across, up in marked]
        CurveTags(chart).draw(self._volts, [*lines.items(), *stubs], afresh=True)
        self._points = Dots(chart, size=90, shape="diamond")
        self._points.draw([(*point, INK) for point in marked])
        key: list[tuple[Swatch, str, str]] = [("line", f"{BLUE}70", "This cell (broad)")]
        key += [("line", color, typeset(name)) for name, color in colors.items()]
        key += [("diamond", INK, typeset(label)) for label in points or ()]
        self._remark = ipywidgets.HTML()
        heading = ipywidgets.HTML(title and f'<div class="ffw-title">{typeset(title)}</div>')
        self._start(heading, chart.figure, ipywidgets.HTML(legend(key)), self._remark)

    def _draw(self, changed: set[str]) -> None:
        line, axis = self._amps(self.state.cell, self._volts), self._chart.y
        self._band.draw([Curve(self._volts, line, BLUE, opacity=0.35)])
        seen = np.mean((axis.low < line) & (line < axis.high))
        astray = note("Most of this cell's curve is off these axes." if seen < 0.3 else "")
        self._remark.value = typeset(self._reading(self.state.cell)) + astray
