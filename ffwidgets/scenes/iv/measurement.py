"""Measured points on an I–V plot, and the strip of residuals under it."""

from dataclasses import replace

import numpy as np

from ffwidgets.core.constants import Array
from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.measured.fitting import Residuals
from ffwidgets.measured.sweep import Sweep
from ffwidgets.scenes.axis import Axis, nice_ceiling
from ffwidgets.scenes.colors import GREY
from ffwidgets.scenes.iv.projections import PROJECTIONS, Axes, KeyPoints
from ffwidgets.scenes.scene import Curve, Points, Scene
from ffwidgets.scenes.text import literal

_MOST_POINTS = 400  # more would only overlap, and slow the sliders


def belongs(sweep: Sweep, view: str) -> bool:
    """Lit points do not belong on the dark curve, nor dark points on the lit one."""
    return sweep.is_light != (view == "dark")


class MeasuredPoints:
    """The points of a sweep that are on the axes, less the instrument's `offset`."""

    def __init__(self, sweep: Sweep, view: str, axes: Axes, key_points: KeyPoints, offset: float) -> None:
        x, y = PROJECTIONS[view].points(sweep.voltage, sweep.current - offset, key_points)
        across, up = axes.voltage, axes.current
        seen = np.flatnonzero((across.low <= x) & (x <= across.high) & (up.low <= y) & (y <= up.high))
        self._chosen = seen[:: (len(seen) - 1) // _MOST_POINTS + 1] if len(seen) else seen
        self._sweep, self._across = sweep, across
        self._x: Array = x[self._chosen]
        self.mark = Points(self._x, y[self._chosen], name=literal(sweep.label, 40) or "Data", id="data")

    def remark(self) -> str:
        """A sentence on the points that are not drawn, if there are any."""
        shown, count = len(self._chosen), len(self._sweep.voltage)
        return f"{shown} of {count} points are shown." if shown < count else ""

    def residual_scene(self, found: Residuals, amps: str, before: Axis | None) -> Scene:
        """Residuals shrink a thousandfold as a fit improves, so their axis follows them, in big steps."""
        values = found.residuals[self._chosen]
        used = np.isfinite(values)
        worst = float(np.abs(values[used]).max(initial=1e-15))
        axis = before
        if axis is None or not axis.high / 8 < worst <= axis.high:
            reach = nice_ceiling(min(1.2 * worst, 1e300), (1, 2, 5))
            unit = amps if self._sweep.is_light else "decades"
            axis = replace(Axis.of("Residual", unit, -reach, reach), most_ticks=3)
        zero = Curve([self._across.low, self._across.high], [0, 0], GREY, width="thin")
        marks = [zero, Points(self._x[used], values[used], id="residuals")]
        caption = " ".join(filter(None, [_rmse_text(found, self._sweep, amps), self.remark()]))
        return Scene(self._across, axis, marks, height=10, caption=caption)


def _rmse_text(found: Residuals, sweep: Sweep, amps: str) -> str:
    count = int(found.used.sum())
    rmse = "RMSE" if count == len(sweep.voltage) else f"RMSE of {count} points:"
    if sweep.is_light:
        share = format_number(100 * found.rmse_over_i_sc, 3)
        return f"Residual = data − model. {rmse} {format_quantity(found.rmse, amps, 4)}, or {share}% of I_sc."
    text = f"Residual = log(data/model). {rmse} {format_number(found.rmse, 3)} decades."
    if found.offset:
        text += f" The meter's offset of {format_quantity(found.offset, amps, 3)} is taken off the points."
    return text
