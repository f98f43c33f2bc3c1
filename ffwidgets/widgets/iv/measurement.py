"""Measured points over the model in an `IVPlot`, and the residuals under it."""

from dataclasses import replace
from html import escape

import ipywidgets
import numpy as np

from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.measured.residuals import Residuals, residuals
from ffwidgets.measured.sweep import Sweep
from ffwidgets.widgets.iv.projections import PROJECTIONS, Axes
from ffwidgets.widgets.kit.axis import Axis, nice_ceiling
from ffwidgets.widgets.kit.chart import Chart, Curve, Curves, specks
from ffwidgets.widgets.kit.controls import set_visible
from ffwidgets.widgets.kit.markup import Swatch, known_unit, typeset
from ffwidgets.widgets.kit.theme import GREY, INK
from ffwidgets.widgets.state import CellState

_MOST_POINTS = 400  # more would only overlap, and slow the sliders


class MeasurementOverlay:
    """Draws the state's sweep on a chart. `residuals` is a widget to put under it, and `key` its legend."""

    def __init__(self, chart: Chart) -> None:
        self._points = Curves(chart, width=5.5)
        self._chart = chart
        self.residuals = ipywidgets.VBox(layout={"display": "none"})
        self.key: list[tuple[Swatch, str, str]] = []
        self._reach = 0.0

    def draw(self, state: CellState, view: str, axes: Axes, *, rescale: bool) -> None:
        sweep = state.sweep
        # Lit points do not belong on the dark curve, nor dark points on the lit one.
        if sweep is None or sweep.is_light == (view == "dark"):
            self._points.draw([])
            self.key = []
            set_visible(self.residuals, False)
            return
        chosen = np.unique(np.linspace(0, len(sweep.voltage) - 1, _MOST_POINTS).round().astype(int))
        x, y = (values[chosen] for values in PROJECTIONS[view].points(sweep, state.solution))
        self._points.draw([specks(x, y, INK, opacity=0.85)])
        across, up = axes.voltage, axes.current
        seen = (across.low <= x) & (x <= across.high) & (up.low <= y) & (y <= up.high)
        count = (
            f" ({seen.sum()} of {len(sweep.voltage)} points shown)" if seen.sum() < len(sweep.voltage) else ""
        )
        self.key = [("dot", INK, escape(sweep.label[:60] or "Data") + count)]
        misses = residuals(state.cell, sweep)
        self._draw_residuals(x[seen], misses.residuals[chosen][seen], across, state, rescale=rescale)
        self._rmse.value = (
            f'<span class="ffw-rmse">{typeset(_rmse_text(misses, sweep, state.assumed))}</span>'
        )
        set_visible(self.residuals, True)

    def _draw_residuals(
        self, x: np.ndarray, misses: np.ndarray, across: Axis, state: CellState, *, rescale: bool
    ) -> None:
        if not self.residuals.children:  # most plots never show a measurement, so this waits for one
            self._strip = Chart(height_em=10.5, right_axis=self._chart.has_right_axis)
            self._zero, self._misses = Curves(self._strip, width=1), Curves(self._strip, width=4.5)
            self._rmse = ipywidgets.HTML()
            self.residuals.children = (self._strip.figure, self._rmse)
        used = np.isfinite(misses)
        worst = float(np.abs(misses[used]).max(initial=1e-15))
        # Residuals shrink a thousandfold as a fit improves, so this axis follows them, in big steps.
        if rescale or not self._reach / 8 < worst <= self._reach:
            self._reach = nice_ceiling(1.2 * worst, (1, 2, 5))
            unit = known_unit("A", state.assumed) if state.sweep and state.sweep.is_light else "decades"
            self._strip.set_axes(
                across, replace(Axis.of("Residual", unit, -self._reach, self._reach), most_ticks=3)
            )
            self._zero.draw([Curve([across.low, across.high], [0, 0], GREY)])
        self._misses.draw([specks(x[used], misses[used], INK)])


def _rmse_text(misses: Residuals, sweep: Sweep, assumed: frozenset[str]) -> str:
    if not sweep.is_light:
        return f"Residual = log(data/model). RMSE {format_number(misses.rmse, 3)} decades."
    rmse = format_quantity(misses.rmse, known_unit("A", assumed), 4)
    return (
        f"Residual = data − model. RMSE {rmse}, or {format_number(100 * misses.rmse_over_i_sc, 3)}% of I_sc."
    )
