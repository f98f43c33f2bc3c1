"""Reading a map's scene, and cells that strain a view."""

import bqplot
import numpy as np

import ffwidgets as ffw
from ffwidgets.scenes import Handle, Region
from tests.widgets.probes import descendants


def covers(scene, area, x, y):
    """Whether an area is painted at a point, by the nonzero rule."""
    across, up = (
        scene.x.fraction(area.x) - scene.x.fraction(x),
        scene.y.fraction(area.y) - scene.y.fraction(y),
    )
    turns = np.diff(np.arctan2(np.r_[up, up[0]], np.r_[across, across[0]]))
    turns = turns if not np.isnan(across).any() else turns[:-1]
    return abs(np.nansum((turns + np.pi) % (2 * np.pi) - np.pi)) > np.pi


def areas_at(scene, x, y):
    """The ids of the areas that are painted at a point, from the bottom to the top."""
    return [area.id for area in scene.all(Region) if not area.hatch and covers(scene, area, x, y)]


def points_of(curve):
    x, y = np.asarray(curve.x), np.asarray(curve.y)
    return x[~np.isnan(x)], y[~np.isnan(x)]


def ring(view):
    """Where the cell's marker is, or None."""
    return (view.scene["cell"].x, view.scene["cell"].y) if "cell" in view.scene else None


def _mark(view, kind):
    """A mark of the last plot in a view."""
    figure = [part for part in descendants(view) if isinstance(part, bqplot.Figure)][-1]
    return next(mark for mark in figure.marks if isinstance(mark, kind))


def _shares(view, x, y):
    return float(view.scenes[-1].x.fraction(x)), float(view.scenes[-1].y.fraction(y))


def click(view, x, y):
    """Send what the browser sends for a click at a point, in the data's units."""
    place = dict(zip(("click_x", "click_y"), _shares(view, x, y), strict=True))
    _mark(view, bqplot.Image)._handle_custom_msgs(None, {"event": "element_click", "data": place})


def drag(view, handle, x, y):
    """Take hold of a handle and move it to a point, without letting go."""
    mark, index = _mark(view, bqplot.Scatter), view.scene.all(Handle).index(view.scene[handle])
    mark._handle_custom_msgs(None, {"event": "drag_start", "index": index})
    with mark.hold_trait_notifications():
        mark.x, mark.y = ([share] for share in _shares(view, x, y))


def random_cells(count, seed):
    random = np.random.default_rng(seed)
    for _ in range(count):
        yield ffw.Cell.from_normalized(
            v_oc=random.uniform(8, 45), r_s=10 ** random.uniform(-4, -0.2), r_sh=10 ** random.uniform(0.3, 5)
        )


TWO_DIODES = ffw.TwoDiodeCell(photocurrent=0.04, saturation_current=1e-12, saturation_current_2=1e-8)
SILICON = {"photocurrent": 0.04, "saturation_current": 1e-11}
EXTREMES = [
    SILICON,
    {**SILICON, "photocurrent": 0},
    {**SILICON, "photocurrent": 0, "irradiance_w_m2": 0},
    {**SILICON, "irradiance_w_m2": 0},
    {**SILICON, "resistance_series": 1e4},
    {**SILICON, "resistance_shunt": 1e-3},
    {**SILICON, "photocurrent": 1e-15, "resistance_series": 1, "resistance_shunt": 100},
    {**SILICON, "photocurrent": 40, "irradiance_w_m2": 1e6, "resistance_series": 1, "resistance_shunt": 1e9},
    {**SILICON, "saturation_current": 1e-200, "resistance_series": 1e-12},
    {"photocurrent": 9, "saturation_current": 1e-9, "cells_in_series": 60, "resistance_series": 0.3},
]
