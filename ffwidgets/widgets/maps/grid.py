"""Values sampled on a square grid over a map: where to sample, how to refine, and where the contours run.

Rows run up the y axis and columns along the x axis. Each sample stands at the centre of its tile.
"""

import numpy as np

from ffwidgets.core.constants import Array, Values
from ffwidgets.widgets.kit.axis import Axis

#: The side of a map's picture.
PIXELS = 400


def along(axis: Axis, fractions: Values) -> Array:
    """The values at these fractions of the way along an axis."""
    low, high = axis.limits
    coordinates = low + (high - low) * np.asarray(fractions)
    return np.asarray((10**coordinates if axis.log else coordinates) * axis.size)


def fractions_along(axis: Axis, values: Values) -> Array:
    """How far along an axis these values are."""
    low, high = axis.limits
    return np.asarray((axis.place(values) - low) / (high - low))


def centers(count: int) -> Array:
    """The middles of `count` equal tiles, as fractions."""
    return (np.arange(count) + 0.5) / count


def refined(values: Values, side: int = PIXELS) -> Values:
    """The grid interpolated to so many pixels a side. Beside a NaN, the nearest sample stands in."""
    count = len(values)
    where = np.clip(centers(side) * count - 0.5, 0, count - 1)
    below: Values = np.minimum(where.astype(int), count - 2)
    weight = (where - below).astype(np.float32)
    coarse = np.asarray(values, np.float32)
    wide = coarse[:, below] + np.diff(coarse, axis=1)[:, below] * weight
    fine = wide[below] + np.diff(wide, axis=0)[below] * weight[:, None]
    return np.where(np.isnan(fine), enlarged(coarse, side), fine) if np.isnan(coarse).any() else fine


def enlarged(values: Values, side: int = PIXELS) -> Values:
    """The grid at so many pixels a side, each taking its nearest sample."""
    nearest = (2 * np.arange(side) + 1) * len(values) // (2 * side)
    return values[:, nearest][nearest]


def contour(values: Values, level: float) -> Array:
    """Where the grid crosses a level, by marching squares. A square with a NaN corner is left out.

    The result has shape (segments, 2 ends, 2): x and y as fractions of the axes.
    """
    heights = np.pad(values, 1, mode="edge") - level  # the rim carries each line to the map's edge
    places = np.concatenate([[0], centers(len(values)), [1]])
    corners = np.stack([heights[:-1, :-1], heights[:-1, 1:], heights[1:, 1:], heights[1:, :-1]])
    rows, columns = np.nonzero((corners.min(axis=0) <= 0) & (corners.max(axis=0) > 0))
    start = corners[:, rows, columns].T
    end = np.roll(start, -1, axis=1)
    x, y = places[np.add.outer(columns, [0, 1, 1, 0])], places[np.add.outer(rows, [0, 0, 1, 1])]
    points = np.stack([x, y], axis=-1)
    # Going round a square crosses the level twice or four times, so the crossings pair up in order.
    crossed = (start > 0) != (end > 0)
    share = start[crossed] / (start[crossed] - end[crossed])
    first, second = points[crossed], np.roll(points, -1, axis=1)[crossed]
    return np.asarray(first + share[:, None] * (second - first)).reshape(-1, 2, 2)
