"""What the pointer and the keys do to the shade."""

import math
from dataclasses import replace

import numpy as np

from ffwidgets.scenes.module import board as layout
from ffwidgets.scenes.module.board import Point, Shade
from ffwidgets.widgets.module_view.surface import Event

#: What one press of an arrow key moves the leaf by, in cells, and swings the shadow by, in radians.
_LEAF_STEP, _POLE_STEP = 0.5, math.radians(3)
#: A quick stroke skips cells between two events, so it is painted at points this far apart.
_BRUSH_STEP = 0.2


class Hand:
    """Applies events to the shade. A stroke wipes if the first cell that it meets is shaded, else paints."""

    def __init__(self) -> None:
        self._paints: bool | None = None

    def apply(self, shade: Shade, event: Event) -> Shade:
        """The shade after one event."""
        if event.kind == "step":
            return replace(shade, position=_within(shade, _stepped(shade, event.x, event.y)))
        target = shade.place if event.kind == "toggle" else _within(shade, (event.x, event.y))
        if shade.tool == "paint":
            start = shade.place if event.kind == "move" else target
            if event.kind != "move":
                self._paints = None
            points = np.linspace(start, target, 2 + int(math.dist(start, target) / _BRUSH_STEP))
            for cell in dict.fromkeys(shade.board.cell_at(x, y) for x, y in points):
                if cell is not None:
                    if self._paints is None:
                        self._paints = not shade.is_shaded(cell)
                    shade = shade.with_cell(cell, self._paints)
        return replace(shade, position=target)


def _within(shade: Shade, point: Point) -> Point:
    """The leaf must not be lost off the picture. The shadow only points, so it may point anywhere."""
    if shade.tool == "pole":
        return point
    x = min(max(point[0], 0), shade.board.width + layout.RIGHT_MARGIN)
    return x, min(max(point[1], -layout.MARGIN), shade.board.leaf_rest[1])


def _stepped(shade: Shade, right: float, down: float) -> Point:
    board, (x, y) = shade.board, shade.place
    if shade.tool == "leaf":
        return round(x / _LEAF_STEP + right) * _LEAF_STEP, round(y / _LEAF_STEP + down) * _LEAF_STEP
    if shade.tool == "pole":  # left and down both swing it from upright towards the bottom row
        angle, (x, y) = shade.pole_angle + (right - down) * _POLE_STEP, board.pole_foot
        return x + math.cos(angle), y + math.sin(angle)
    columns = np.unique(board.centers[:, 0])
    column = min(max(int(np.argmin(abs(columns - x)) + right), 0), columns.size - 1)
    return float(columns[column]), min(max(math.floor(y) + down, 0), board.rows - 1) + 0.5
