"""One method's error over a plane: blue where it is small, red where it is large."""

import numpy as np

from ffwidgets.methods.method import Method
from ffwidgets.scenes import ColorKey, Curve, KeyEntry, Region, Scene, literal
from ffwidgets.scenes.colors import BLUE, GREY, INK, PAGE, PURPLE, RED
from ffwidgets.scenes.maps.contours import extended, region_above, region_within
from ffwidgets.scenes.maps.error_grid import ErrorGrid
from ffwidgets.scenes.maps.parts import HEIGHT, filled, named
from ffwidgets.scenes.scene import Dash, Mark

#: Each region of an error within a level adds a wash of blue, and each beyond a level a wash of red.
#: Washes let the page show through, so the scale suits a dark theme too.
WITHIN, BEYOND = (1e-6, 1e-5, 1e-4, 1e-3, 0.01), (0.01, 0.05, 0.25)
_BLUE_WASH, _RED_WASH = 0.2, 0.27
_CONTOURS: dict[float, Dash] = {0.01: "dashed", 0.05: "solid"}
#: Errors are capped at this, since near a formula's pole they grow without limit.
LARGEST_ERROR = 2


def _washes(color: str, opacity: float, count: int) -> str:
    return f"{color}{round(255 * (1 - (1 - opacity) ** count)):02x}"


_COLOR_KEY = ColorKey(
    "Error in FF",
    [_washes(BLUE, _BLUE_WASH, len(WITHIN) - k) for k in range(len(WITHIN))]
    + [_washes(RED, _RED_WASH, k + 1) for k in range(len(BEYOND))],
    [(1 / 8, "0.0001%"), (3 / 8, "0.01%"), (5 / 8, "1%"), (6 / 8, "5%"), (7 / 8, "25%")],
)


def error_scene(grid: ErrorGrid, method: Method) -> Scene:
    """The map without the cell's marker: the error's bands and contours, and the method's stated range."""
    x, y, known = grid.x, grid.y, ~np.isnan(grid.errors[method])
    error = extended(np.clip(grid.errors[method], -LARGEST_ERROR, LARGEST_ERROR), known)
    too_high = {level: region_above(error, level) for level in BEYOND}
    too_low = {level: region_above(-error, level) for level in BEYOND}
    marks: list[Mark] = []
    for level in WITHIN:
        marks += filled(region_within(error, level), x, y, BLUE, _BLUE_WASH, f"within {level:g}")
    for level in BEYOND:
        for outline in (too_high[level], too_low[level]):
            marks += filled(outline, x, y, RED, _RED_WASH, f"beyond {level:g}")
    if grid.no_value:
        marks += filled(grid.no_value, x, y, PAGE, 1) + filled(grid.no_value, x, y, GREY, 0.35, "no value")
    marks += filled(grid.no_cell, x, y, PAGE, 1, "no cell")

    key = []
    if grid.out_of_range and not grid.problems:
        stripes = grid.out_of_range.polygon(x, y)
        marks.append(Region(*stripes, PURPLE, hatch=True, id="out of range"))
        edge = grid.out_of_range.line(x, y, grid.exists)
        marks.append(Curve(*edge, PURPLE, width="bold", id="edge of range"))
        key.append(KeyEntry("hatch", PURPLE, "Outside its stated range"))
    # Across a pole the error jumps from one cap to the other. That is no contour.
    smooth = known & (abs(error) < LARGEST_ERROR)
    for level, dash in _CONTOURS.items():
        across, up = np.hstack([side[level].line(x, y, smooth) for side in (too_high, too_low)])
        if np.isfinite(across).sum() > 2:
            marks.append(Curve(across, up, INK, width="thin", dash=dash, name=f"{level:.0%}"))
    for text, region, color in (
        ("no value", grid.exists & ~known, GREY),
        ("no such cell", ~grid.exists, PAGE),
    ):
        labels, entries = named(text, region, x, y, color)
        marks += labels
        key += entries
    title = f"Error of {literal(method.name)}"
    summary = _summary(grid, method)
    return Scene(x, y, marks, title=title, key=key, color_key=_COLOR_KEY, height=HEIGHT, caption=summary)


def _summary(grid: ErrorGrid, method: Method) -> str:
    sizes = abs(grid.errors[method][grid.in_range[method]])
    if not sizes.size:
        return "" if grid.problems else "No part of this map is inside the stated range."
    where = "this map" if sizes.size == grid.exists.sum() else "the area inside the stated range"
    # Rounded down, so that 100% means all of it.
    first, second = (100 * np.count_nonzero(sizes <= level) // sizes.size for level in _CONTOURS)
    return f"The error is within 1% on {first}% of {where}, and within 5% on {second}%."
