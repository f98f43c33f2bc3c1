"""What every map has: regions with their names, and the cell's marker."""

import math

import numpy as np

from ffwidgets.scenes import Axis, Handle, KeyEntry, Label, Region
from ffwidgets.scenes.colors import INK, PAGE
from ffwidgets.scenes.maps.contours import Mask, Outline, along, places_for
from ffwidgets.scenes.scene import Swatch
from ffwidgets.scenes.text import wrap

HEIGHT = 25
#: A region's name is wrapped to the first of these widths, in ems, at which it fits.
_NAME_WIDTHS = (6.6, 0)


def filled(outline: Outline, x: Axis, y: Axis, color: str, opacity: float, id: str = "") -> list[Region]:
    """The region within an outline, or nothing if that is empty."""
    return [Region(*outline.polygon(x, y), color, opacity=opacity, id=id)] if outline else []


def block(
    x0: float, y0: float, x1: float, y1: float, color: str, *, opacity: float = 1, id: str = ""
) -> Region:
    """A rectangular region between two opposite corners."""
    return Region([x0, x1, x1, x0], [y0, y0, y1, y1], color, opacity=opacity, id=id)


def named(
    text: str, region: Mask, x: Axis, y: Axis, color: str, swatch: Swatch = "area"
) -> tuple[list[Label], list[KeyEntry]]:
    """A region's name: written on it if it has room, and otherwise in the key. An empty one has neither."""
    if not region.any():
        return [], []
    entry = KeyEntry(swatch, color, text)
    for lines in dict.fromkeys("\n".join(wrap(text, width)) for width in _NAME_WIDTHS):
        across, up = places_for(lines, region, x, y)
        if len(across):
            return [Label(across, up, lines, side="center", bold=True, key=entry)], []
    return [], [entry]


def is_on_map(position: tuple[float, float], x: Axis, y: Axis) -> bool:
    """Whether a point lies within the axes."""
    return all(-1e-9 <= axis.fraction(at) <= 1 + 1e-9 for axis, at in zip((x, y), position, strict=True))


def cell_handle(position: tuple[float, float] | None, x: Axis, y: Axis) -> list[Handle]:
    """A ring where the cell is, or a diamond on the nearest edge if it is off the map."""
    if position is None or math.isnan(position[0]) or math.isnan(position[1]):
        return []
    if is_on_map(position, x, y):
        return [Handle(*position, INK, id="cell", name="this cell", fill=PAGE, size=0.8)]
    across, up = (
        float(along(axis, np.clip(axis.fraction(at), 0, 1)))
        for axis, at in zip((x, y), position, strict=True)
    )
    return [Handle(across, up, INK, id="cell", name="this cell, off the map", shape="diamond", size=0.8)]
