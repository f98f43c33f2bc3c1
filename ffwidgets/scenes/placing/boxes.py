"""The boxes in which a name might be written, and the geometry to judge them by.

A box is its centre and `half` its size. Points are rows of (across, down), in ems.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.constants import Array

_SHARES = np.linspace(0.02, 0.98, 33)
#: The eight sides of a point, from the most natural place for its name to the least.
_COMPASS = np.array([(1, -1), (1, 0), (0, -1), (-1, -1), (-1, 0), (1, 1), (0, 1), (-1, 1)], float)
_HEADINGS = _COMPASS / np.hypot(*_COMPASS.T)[:, None]
_CORNERS, _FACES = _COMPASS[[0, 3, 5, 7]], _COMPASS[[2, 1, 6, 4]]
_USUAL_COSTS = np.arange(8) / 40
_SIDE_COSTS = {
    side: (1 - _HEADINGS @ heading) / 4 + _USUAL_COSTS / 10
    for side, heading in {"above": (0, -1), "below": (0, 1), "left": (-1, 0), "right": (1, 0)}.items()
}
_LEADER_LENGTHS = (1.1, 2.2, 3.6, 5.5, 8.5)
_GRID = np.stack(np.meshgrid(*[np.linspace(0.04, 0.96, 11)] * 2), axis=-1).reshape(-1, 2)


class Boxes(NamedTuple):
    """Each box has the point that it names, and a cost. A leader line stops `inset` short of that point."""

    centers: Array
    anchors: Array
    costs: Array
    inset: float = 0.0


def around(spots: Array, half: Array, radius: float, side: str) -> Boxes:
    """Next to points, on all eight sides, and a little further off. Earlier points are better."""
    offsets = np.concatenate([_COMPASS * (half + radius + gap) for gap in (0.18, 0.5)])
    sides = _SIDE_COSTS.get(side, _USUAL_COSTS)
    ranks = np.arange(len(spots))[:, None] / len(spots)
    costs = (ranks + np.concatenate([sides, sides + 0.12])).ravel()
    return Boxes((spots[:, None] + offsets).reshape(-1, 2), np.repeat(spots, len(offsets), axis=0), costs)


def led(spots: Array, costs: Array, half: Array, radius: float, side: str = "any") -> Boxes:
    """At the ends of leader lines from points."""
    offsets = np.concatenate([_HEADINGS * (radius + length) + _COMPASS * half for length in _LEADER_LENGTHS])
    sides = _SIDE_COSTS.get(side, _USUAL_COSTS) / 2
    extra = np.concatenate([sides + (length - _LEADER_LENGTHS[0]) / 6 for length in _LEADER_LENGTHS])
    centers, anchors = (spots[:, None] + offsets).reshape(-1, 2), np.repeat(spots, len(offsets), axis=0)
    return Boxes(centers, anchors, (costs[:, None] + extra).ravel(), radius)


def led_from_marker(spot: Array, half: Array, radius: float, side: str, size: Array) -> Boxes:
    """As `led`, but slid into a frame of this size, since a marker is often on an axis."""
    boxes = led(spot, np.zeros(1), half, radius, side)
    centers = np.clip(boxes.centers, half + 0.4, size - half - 0.4)
    room = gaps(centers, half, spot)[:, 0] > radius + 0.5
    return Boxes(centers[room], boxes.anchors[room], boxes.costs[room], radius)


def on_line(line: Array, wanted: float) -> Boxes:
    """Centred on a line of evenly spaced points. `wanted` is the best share of the way along it."""
    spots = line[_stops(line)]
    return Boxes(spots, spots, np.abs(_SHARES - wanted))


def beside_line(line: Array, wanted: float, half: Array, radius: float) -> Boxes:
    """On either side of a line, just clear of it."""
    at = _stops(line)
    spots, costs = line[at], np.abs(_SHARES - wanted)
    tangents = line[np.minimum(at + 2, len(line) - 1)] - line[np.maximum(at - 2, 0)] + (1e-9, 0)
    normals = tangents[:, ::-1] * (1, -1) / np.hypot(*tangents.T)[:, None]
    reach = np.abs(normals) @ half + radius
    tries = [(1, 0.22, 0), (-1, 0.22, 0.04), (1, 0.55, 0.1), (-1, 0.55, 0.14)]
    return Boxes(
        np.concatenate([spots + side * normals * (reach + gap)[:, None] for side, gap, _ in tries]),
        np.concatenate([spots] * len(tries)),
        np.concatenate([costs + extra for _, _, extra in tries]),
    )


def led_from_line(line: Array, wanted: float, half: Array, radius: float, rivals: Array) -> Boxes:
    """On leader lines from where a line runs clear of its rivals."""
    spots, _, costs, _ = on_line(line, wanted)
    clear = np.flatnonzero(nearest(spots, np.zeros(2), rivals) > 0.4)
    clear = clear[:: len(clear) // 7 + 1]
    return led(spots[clear], costs[clear], half, radius)._replace(inset=0.0)


def within(outline: Array, half: Array, size: Array) -> Boxes:
    """Inside the part of a polygon that is in a frame of this size, the middle first."""
    low, high = bounds(outline, size)
    spots = low + half + _GRID * np.maximum(high - low - 2 * half, 0)
    spots = spots[holds_boxes(outline, spots, half)]
    middle = spots.mean(axis=0) if len(spots) else low
    return Boxes(spots, spots, np.hypot(*((spots - middle) / (high - low + 1e-9)).T))


def holds_boxes(outline: Array, centers: Array, half: Array) -> NDArray[np.bool_]:
    """Which boxes have all their corners inside a polygon."""
    corners = (centers[:, None] + (half + 0.05) * _CORNERS).reshape(-1, 2)
    return np.asarray(inside_polygon(corners, outline).reshape(-1, 4).all(axis=1))


def next_to_bar(outline: Array, half: Array, size: Array) -> Boxes:
    low, high = bounds(outline, size)
    middle = (low + high) / 2
    return Boxes(
        middle + _FACES * ((high - low) / 2 + half + 0.2), np.tile(middle, (4, 1)), np.arange(4) / 20
    )


def led_from_area(outline: Array, half: Array, size: Array) -> Boxes:
    low, high = bounds(outline, size)
    spots = low + _GRID * (high - low)
    spots = spots[inside_polygon(spots, outline)]
    spots = spots[np.hypot(*(spots - (low + high) / 2).T).argsort()[:1]]
    return led(spots, np.zeros(len(spots)), half, 0.0)


def leaders(centers: Array, anchors: Array, half: Array, inset: float) -> Array:
    """For each box, points along the line from its nearest edge to its anchor."""
    starts = np.clip(anchors, centers - half, centers + half)
    along = anchors - starts
    along = along * (1 - (inset + 0.05) / np.hypot(*along.T))[:, None]
    return np.asarray(starts[:, None] + (np.arange(10) / 9)[:, None] * along[:, None])


def gaps(centers: Array, half: Array, points: Array) -> Array:
    """The distance from each box to each point."""
    x, y = np.ascontiguousarray(points.T)
    across = np.maximum(np.abs(centers[:, :1] - x) - half[0], 0)
    down = np.maximum(np.abs(centers[:, 1:] - y) - half[1], 0)
    return np.asarray(np.sqrt(across * across + down * down))


def nearest(centers: Array, half: Array, points: Array) -> Array:
    """The distance from each box to the nearest point."""
    return np.asarray(gaps(centers, half, points).min(axis=1, initial=99))


def inside_polygon(points: Array, polygon: Array) -> NDArray[np.bool_]:
    """A point is inside if a ray to its right crosses an odd number of edges."""
    (x0, y0), (x1, y1) = polygon.T, np.concatenate([polygon[-1:], polygon[:-1]]).T
    x, y = points[:, :1], points[:, 1:]
    with np.errstate(all="ignore"):
        crosses = ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return np.asarray(crosses.sum(axis=1) % 2 == 1)


def _stops(line: Array) -> NDArray[np.int_]:
    return np.asarray((_SHARES * (len(line) - 1)).round().astype(int))


def bounds(outline: Array, size: Array) -> tuple[Array, Array]:
    """Two corners of the rectangle around what is seen of a polygon."""
    seen = np.clip(outline[~np.isnan(outline).any(axis=1)], 0, size)
    return seen.min(axis=0), seen.max(axis=0)
