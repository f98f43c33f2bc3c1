"""The plotting area at a given size: its margins, and the ticks that fit along it.

Lengths are in ems, so one layout serves any size of type. Positions count from the area's top left corner.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ffwidgets.core.constants import Array
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.text import LINE_HEIGHT, text_width, wrap

TICK_SIZE = 0.93
TICK_GAP = 0.45
#: Most axes need no more, so plots one above another line up, and a rescale does not shift the frame.
_USUAL_TICK_WIDTH = 1.9
_TITLE_ROOM = 0.45


class Tick(NamedTuple):
    """`share` is the distance along the axis, from 0 to 1."""

    share: float
    text: str


@dataclass(frozen=True)
class Frame:
    """`width` and `height` are those of the plotting area, and the next four the margins around it.

    `x`, `y` and `second` are the axes, with their labels wrapped to fit.
    """

    width: float
    height: float
    top: float
    right: float
    bottom: float
    left: float
    x: Axis
    y: Axis
    second: Axis | None
    x_ticks: tuple[Tick, ...]
    y_ticks: tuple[Tick, ...]
    second_ticks: tuple[Tick, ...]
    #: Whether the names along x are too long to lie flat, and read upwards.
    upright: bool
    title: str

    def locate(self, x: ArrayLike, y: ArrayLike) -> Array:
        """Rows of (across, down) for points in data units."""
        across, up = self.x.fraction(x).ravel(), self.y.fraction(y).ravel()
        return np.array([across * self.width, (1 - up) * self.height]).T

    def holds(self, points: Array) -> NDArray[np.bool_]:
        """Which located points are on the plotting area."""
        across, down = points.T
        return np.asarray(
            (np.minimum(across, down) >= -1e-6) & (across <= self.width + 1e-6) & (down <= self.height + 1e-6)
        )


@lru_cache(maxsize=64)
def fit_frame(
    x: Axis,
    y: Axis,
    second: Axis | None,
    title: str,
    width: float,
    height: float,
    least_sides: tuple[float, float] = (0, 0),
) -> Frame:
    """The frame of a plot that is `width` by `height` in all. `least_sides` widens its left and right."""
    title = "\n".join(wrap(title, width - 1, bold=True))
    top = 0.8 + _depth(title)
    tall = max(height - top - 3.4, 2)
    y, y_ticks, left = _side(y, tall, width, _USUAL_TICK_WIDTH)
    second, second_ticks, right = _side(second, tall, width, 1) if second else (None, (), 1.1)
    left, right = max(left, least_sides[0]), max(right, least_sides[1])
    wide = max(width - left - right, 4)
    x_ticks, upright = _ticks_across(x, wide)
    x = replace(x, label="\n".join(wrap(x.label, wide + 2 * min(left, right))))
    texts = [tick.text for tick in x_ticks] or [""]
    deep = max(map(text_width, texts)) if upright else LINE_HEIGHT * max(t.count("\n") + 1 for t in texts)
    bottom = TICK_GAP + TICK_SIZE * deep + _depth(x.label) + 0.2
    tall = max(height - top - bottom, 2)
    return Frame(
        wide, tall, top, right, bottom, left, x, y, second, x_ticks, y_ticks, second_ticks, upright, title
    )


def _depth(title: str) -> float:
    return LINE_HEIGHT * (title.count("\n") + 1) + _TITLE_ROOM if title else 0


def _ticks(axis: Axis, most: int) -> tuple[Tick, ...]:
    low, high = axis.limits
    ticks = replace(axis, most_ticks=most).ticks()
    shares = (Tick((place - low) / (high - low), text) for place, text in sorted(ticks.items()))
    return tuple(tick for tick in shares if -1e-6 <= tick.share <= 1 + 1e-6)


def _closest(ticks: tuple[Tick, ...]) -> float:
    return min((b.share - a.share for a, b in pairwise(ticks)), default=1)


def _side(axis: Axis, length: float, width: float, least: float) -> tuple[Axis, tuple[Tick, ...], float]:
    """An upright axis with its ticks, and the margin that they need."""
    ticks = _ticks(axis, min(axis.most_ticks, max(int(length / 1.9), 3)))
    room = _closest(ticks) * length / (TICK_SIZE * LINE_HEIGHT)
    ticks = ticks[:: math.ceil(1 / max(room, 0.01))]
    ticks = tuple(Tick(share, _squeezed(text, 0.36 * width, max(int(room), 1))) for share, text in ticks)
    widest = TICK_SIZE * max((text_width(tick.text) for tick in ticks), default=0)
    axis = replace(axis, label="\n".join(wrap(axis.label, length + 1.5)))
    return axis, ticks, TICK_GAP + max(widest, least) + _depth(axis.label) + 0.1


def _ticks_across(axis: Axis, length: float) -> tuple[tuple[Tick, ...], bool]:
    """Numbers are thinned until they fit. Names are wrapped, or else stood upright."""

    def fit(ticks: tuple[Tick, ...]) -> bool:
        return all(
            (b.share - a.share) * length >= TICK_SIZE * (text_width(a.text) + text_width(b.text)) / 2 + 0.4
            for a, b in pairwise(ticks)
        )

    ticks = _ticks(axis, axis.most_ticks)
    if axis.named_ticks and not axis.grid:
        room = _closest(ticks) * length / TICK_SIZE
        flat = tuple(Tick(share, _squeezed(text, room - 0.5, 3, cut=False)) for share, text in ticks)
        if fit(flat) and all(tick.text.count("\n") < 3 for tick in flat):
            return flat, False
        ticks = ticks[:: math.ceil(LINE_HEIGHT / max(room, 0.01))]
        return tuple(Tick(share, _squeezed(text, 7, 1)) for share, text in ticks), True
    for most in range(axis.most_ticks - 1, 3, -1):
        if not fit(ticks):
            ticks = _ticks(axis, most)
    while not fit(ticks):
        ticks = ticks[::2]
    return ticks, False


def _squeezed(text: str, width: float, most_lines: int, *, cut: bool = True) -> str:
    """Text wrapped to a width.

    What is too long loses its own last line, which is small print. If it has only one, that loses its
    middle, since names differ at their ends.
    """
    lines = wrap(text, width)
    if not cut:
        return "\n".join(lines)
    if len(lines) > most_lines and "\n" in text:
        return _squeezed(text.rpartition("\n")[0], width, most_lines)
    lines[most_lines - 1 :] = [" ".join(lines[most_lines - 1 :])]
    for k, line in enumerate(lines):
        keep = len(line) // 2
        while text_width(lines[k]) > width and keep > 1:
            keep -= 1
            lines[k] = f"{line[:keep]}…{line[-keep:]}"
    return "\n".join(lines).strip()
