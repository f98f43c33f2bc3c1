"""The outlines of a map's regions, traced from a square grid of samples by marching squares.

Places are fractions of the axes. A grid's rows run up the y axis, and its columns along the x axis.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.constants import Array, Values
from ffwidgets.scenes import Axis
from ffwidgets.scenes.text import LINE_HEIGHT, text_width

Mask = NDArray[np.bool_]
#: Given nodes inside a region and their neighbours outside it, how far from one to the other its edge is.
#: Each node is a row of (column, row).
_Crossing = Callable[[NDArray[Any], NDArray[Any]], Array]

#: From a node to its four neighbours, anticlockwise.
_STEPS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
#: The grid stops this short of the axes' ends, where a linear axis may have no light or no current.
_INSET = 1e-5
#: Tests between two nodes, to find an edge that no number measures the distance to.
_TESTS_PER_EDGE = 7
#: The width and the height of a map on a phone, in ems. A name must fit its region even there.
_SMALLEST_MAP = (21, 19)


def nodes(count: int) -> Array:
    """Where a grid with `count` nodes a side samples each axis."""
    return np.linspace(_INSET, 1 - _INSET, count)


def along(axis: Axis, fractions: Values) -> Array:
    """The values at these fractions of the way along an axis."""
    low, high = axis.limits
    coordinates = low + (high - low) * np.asarray(fractions)
    return np.asarray((10**coordinates if axis.log else coordinates) * axis.size)


@dataclass(frozen=True, eq=False)
class Outline:
    """The closed rings around a region, as rows of (x, y) with a row of NaN after each ring.

    Rings run anticlockwise, and those around holes clockwise. `on_rim` marks the points where the region
    ends only because the map does.
    """

    points: Array
    on_rim: Mask

    def __bool__(self) -> bool:
        return bool(len(self.points))

    def without(self, part: "Outline") -> "Outline":
        """This region with a part of it cut out."""
        order = np.roll(np.arange(len(part.points))[::-1], -1)
        return Outline(np.r_[self.points, part.points[order]], np.r_[self.on_rim, part.on_rim[order]])

    def polygon(self, x: Axis, y: Axis) -> tuple[Array, Array]:
        """The rings in the axes' own units, to fill."""
        return along(x, self.points[:-1, 0]), along(y, self.points[:-1, 1])

    def line(self, x: Axis, y: Axis, within: Mask) -> tuple[Array, Array]:
        """The edge in the axes' own units, to draw. It stops at the rim, and at nodes not `within`."""
        between = np.nan_to_num(self.points) * (len(within) - 1)
        (left, below), (right, above) = np.floor(between).astype(int).T, np.ceil(between).astype(int).T
        shown = within[below, left] & within[above, right] & ~self.on_rim
        points = np.where(shown[:, None], self.points, np.nan)
        return along(x, points[:, 0]), along(y, points[:, 1])


def region_above(values: Array, level: float) -> Outline:
    """Where a smooth quantity exceeds a level, by linear interpolation. It must have no NaN."""

    def crossing(inner: NDArray[Any], outer: NDArray[Any]) -> Array:
        high, low = values[inner[:, 1], inner[:, 0]], values[outer[:, 1], outer[:, 0]]
        return np.asarray((high - level) / (high - low))

    return _trace(values > level, crossing)


def region_within(values: Array, size: float) -> Outline:
    """Where a signed quantity is smaller than `size`. This finds even a valley between two nodes."""
    return region_above(values, -size).without(region_above(values, size))


def region_where(inside: Mask, test: Callable[[Array, Array], Mask]) -> Outline:
    """Where `test(x, y)` is true, given its result on the grid.

    A yes or a no cannot be interpolated, so the test is repeated between the nodes that disagree.
    """
    places = nodes(len(inside))

    def crossing(inner: NDArray[Any], outer: NDArray[Any]) -> Array:
        shares = np.linspace(0, 1, _TESTS_PER_EDGE + 2)[1:-1, None, None]
        points = places[inner] + shares * (places[outer] - places[inner])
        return np.asarray((test(points[..., 0], points[..., 1]).sum(axis=0) + 0.5) / (_TESTS_PER_EDGE + 1))

    return _trace(inside, crossing)


def _trace(inside: Mask, crossing: _Crossing) -> Outline:
    """An outline has one point on each step from a node inside the region to a node outside it."""
    if not inside.any():
        return Outline(np.empty((0, 2)), np.empty(0, bool))
    padded = np.zeros((len(inside) + 2,) * 2, bool)
    padded[1:-1, 1:-1] = inside
    beyond = np.stack([padded[1:-1, 2:], padded[2:, 1:-1], padded[1:-1, :-2], padded[:-2, 1:-1]])
    steps_out = inside & ~beyond
    way, row, column = np.nonzero(steps_out)
    inner, out, ahead = np.column_stack([column, row]), _STEPS[way], _STEPS[(way + 1) % 4]

    def is_inside(node: NDArray[Any]) -> Mask:
        return np.asarray(padded[node[:, 1] + 1, node[:, 0] + 1])

    # With the region on its left, the outline turns left round this node, goes straight on, or turns right.
    goes_on = is_inside(inner + ahead)
    turns_right = goes_on & is_inside(inner + ahead + out)
    next_node = inner + ahead * goes_on[:, None] + out * turns_right[:, None]
    numbers = np.zeros(steps_out.shape, int)
    numbers[way, row, column] = np.arange(len(way))
    following = numbers[(way + 1 - goes_on - turns_right) % 4, next_node[:, 1], next_node[:, 0]]

    on_rim = ((inner + out < 0) | (inner + out >= len(inside))).any(axis=1)
    share = np.zeros(len(way))
    if not on_rim.all():
        share[~on_rim] = crossing(inner[~on_rim], (inner + out)[~on_rim])
    points = np.r_[(inner + share[:, None] * out) / (len(inside) - 1), [(np.nan, np.nan)]]
    order = np.array(_rings(following.tolist()), int)
    # A straight run along the rim needs only its ends.
    rim_side = np.append(np.where(on_rim, way, -1), -1)[order]
    order = order[(rim_side < 0) | (rim_side != np.roll(rim_side, 1)) | (rim_side != np.roll(rim_side, -1))]
    return Outline(points[order], np.append(on_rim, False)[order])


def _rings(following: list[int]) -> list[int]:
    """Each point's number in the order of drawing. A ring ends where it began, and then comes −1."""
    order, done = [], [False] * len(following)
    for first in range(len(following)):
        point = first
        if not done[first]:
            while not done[point]:
                done[point] = True
                order.append(point)
                point = following[point]
            order += [first, -1]
    return order


def extended(values: Array, known: Mask) -> Array:
    """The grid with its known values carried two nodes further, and zero beyond.

    A region then runs on under the edge of what is unknown, and leaves no jagged gap beside it.
    """
    values = np.where(known, values, 0.0)
    for _ in range(0 if known.all() else 2):
        neighbors = _sum_around(known.astype(float))
        values = np.where(known, values, _sum_around(values) / np.maximum(neighbors, 1))
        known = neighbors > 0
    return values


def _sum_around(values: Array) -> Array:
    padded = np.pad(values, 1)
    rows = padded[:-2] + padded[1:-1] + padded[2:]
    return np.asarray(rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:])


def places_for(text: str, region: Mask, x: Axis, y: Axis) -> tuple[Array, Array]:
    """Places on which a name would lie wholly inside a region, the most central first. There may be none."""
    count = len(region)
    ems = np.array([text_width(text, bold=True), LINE_HEIGHT * len(text.splitlines())])
    width, height = np.minimum(np.ceil(ems / _SMALLEST_MAP * (count - 1)).astype(int) + 1, count)
    # Each box's count of nodes outside the region is a difference of running totals.
    totals = np.pad(~region, ((1, 0), (1, 0))).cumsum(axis=0).cumsum(axis=1)
    strips = totals[height:] - totals[:-height]
    rows, columns = np.nonzero(strips[:, width:] == strips[:, :-width])
    centers = np.column_stack([columns + (width - 1) / 2, rows + (height - 1) / 2]) / (count - 1)
    if len(centers):
        centers = centers[np.argsort(((centers - centers.mean(axis=0)) ** 2).sum(axis=1), kind="stable")]
        centers = centers[np.unique((np.linspace(0, 1, 40) ** 2 * (len(centers) - 1)).astype(int))]
    return along(x, centers[:, 0]), along(y, centers[:, 1])
