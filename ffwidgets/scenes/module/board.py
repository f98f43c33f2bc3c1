"""Where a module's cells lie, and the shade on them.

Lengths are in cells, from the top left corner, with y downwards. The wiring snakes along the rows. The
diodes stand in a gutter one cell wide: on the left, or down the middle of a half-cut module, whose two
strings run outwards from it. Shade is kept for each half of a cell, so it stays put when cells are cut.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ffwidgets.core.constants import Array, Mask
from ffwidgets.core.module import Module

Tool = Literal["leaf", "pole", "paint"]
Point = tuple[float, float]

#: The room round the cells: for the pole on the right, and for the leaf to rest underneath.
MARGIN, RIGHT_MARGIN, BOTTOM_MARGIN = 0.2, 0.8, 1.45
#: Half the leaf's length and width, and its tilt in radians. It can just cover one cell.
LEAF_LENGTH, LEAF_WIDTH, LEAF_TILT = 0.95, 0.55, -0.2
#: Half the width of the pole's shadow.
POLE_WIDTH = 0.3
#: Each half cell is sampled at this many points across, and twice as many down.
_SAMPLES = 4
_USUAL_ASPECT = 10 / 6


@dataclass(frozen=True)
class Board:
    """The grid of a module's cells."""

    rows: int
    columns: int
    half_cut: bool

    @classmethod
    def of(cls, module: Module, groups: int) -> "Board":
        """A grid of about the usual shape, in which each of `groups` has whole rows: two, if it can."""
        length = module.cells // groups

        def awkwardness(columns: int) -> float:
            return abs(math.log(columns**2 / module.cells / _USUAL_ASPECT)) + 0.5 * (length // columns % 2)

        columns = min((n for n in range(1, length + 1) if length % n == 0), key=awkwardness)
        return cls(module.cells // columns, columns, module.half_cut)

    @property
    def width(self) -> int:
        return self.columns + 1

    @property
    def gutter(self) -> float:
        """The x of its middle."""
        return self.width / 2 if self.half_cut else 0.5

    @property
    def cell_width(self) -> float:
        return 0.5 if self.half_cut else 1.0

    @property
    def pole_foot(self) -> Point:
        """Beside the bottom row, so that the shadow can lie along one group or cross them all."""
        return self.width + 0.45, self.rows - 0.5

    @property
    def leaf_rest(self) -> Point:
        return self.width - 1.3, self.rows + 0.8

    @cached_property
    def halves(self) -> Array:
        """The x of the middle of each column of half cells."""
        x = (np.arange(2 * self.columns) + 0.5) / 2
        return np.asarray(x + (x > self.gutter - 0.5))

    @cached_property
    def wiring(self) -> "np.ndarray[tuple[int, ...], np.dtype[np.intp]]":
        """For each row and each column of half cells, the index of that cell in `Module.light`."""
        row, half = np.indices((self.rows, 2 * self.columns))
        if self.half_cut:
            string = half // self.columns
            along = np.where(string, half - self.columns, self.columns - 1 - half)
        else:
            string, along = 0 * half, half // 2
        along = np.where(row % 2, self.columns - 1 - along, along)
        return np.asarray((string * self.rows + row) * self.columns + along)

    @cached_property
    def centers(self) -> Array:
        """The (x, y) of each cell's middle, in wiring order."""
        x, y = np.meshgrid(self.halves, np.arange(self.rows) + 0.5)
        return np.column_stack([self.by_cell(x), self.by_cell(y)])

    def by_cell(self, values: Array) -> Array:
        """The mean over each cell, in wiring order, of values for each half cell."""
        return np.asarray(np.bincount(self.wiring.ravel(), values.ravel()) * (1 if self.half_cut else 0.5))

    def cell_at(self, x: float, y: float) -> int | None:
        """The index of the cell at a point, if there is one."""
        half = int(np.argmin(abs(self.halves - x)))
        if abs(self.halves[half] - x) > 0.25 or not 0 <= y < self.rows:
            return None
        return int(self.wiring[int(y), half])

    def moved_from(self, other: "Board", point: Point) -> Point:
        """The point that is over the same cell as it was on a board with its gutter elsewhere."""
        x = point[0] - (point[0] > other.gutter)
        return x + (x > self.gutter - 0.5), point[1]


@dataclass(frozen=True, eq=False)
class Shade:
    """All that shades a board. `painted` and `given` have a value for each half cell.

    given: the light that the module came with. blocked: the share of light that paint, a leaf or a
    shadow takes from what it covers. position: of the leaf, of a point in the shadow, or of the brush.
    """

    board: Board
    given: Array
    painted: Mask
    tool: Tool
    blocked: float
    position: Point | None = None

    @classmethod
    def of(cls, module: Module, board: Board, tool: Tool, blocked: float) -> "Shade":
        """The shade that a module has already. Cells as dark as paint would make them count as painted."""
        given = module.shares.ravel()[board.wiring]
        painted = np.isclose(given, 1 - blocked, rtol=1e-9, atol=0) & (given < 1)
        return cls(board, np.where(painted, 1.0, given), painted, tool, blocked)

    @property
    def place(self) -> Point:
        """`position`, or where the tool rests until it is first used: clear of every cell."""
        (x, y), first = self.board.pole_foot, self.board.centers[0]
        rests = {"leaf": self.board.leaf_rest, "pole": (x, y - 1), "paint": (first[0], first[1])}
        return self.position or rests[self.tool]

    @property
    def pole_angle(self) -> float:
        """The direction of the shadow, in radians."""
        (x, y), (foot_x, foot_y) = self.place, self.board.pole_foot
        return math.atan2(y - foot_y, x - foot_x)

    @cached_property
    def under_obstacle(self) -> Array:
        """Each half cell's share of the light, if the leaf or the pole were taken away."""
        return np.where(self.painted, 1 - self.blocked, self.given)

    @cached_property
    def light(self) -> Array:
        """Each cell's share of the light, in wiring order."""
        return self.light_on(self.board)

    @cached_property
    def _passed(self) -> Array:
        return 1 - self.blocked * np.round(self._covered(), 2)

    def on(self, board: Board) -> "Shade":
        """The same shade on the same cells, whole or cut."""
        moves = self.position is not None and self.tool != "pole"
        return replace(
            self, board=board, position=board.moved_from(self.board, self.place) if moves else self.position
        )

    def light_on(self, board: Board) -> Array:
        """Each cell's share of exactly this light, in the wiring order of the same cells, whole or cut."""
        return np.round(board.by_cell(self.under_obstacle * self._passed), 12)

    def is_shaded(self, cell: int) -> bool:
        return bool((self.painted | (self.given < 1))[self.board.wiring == cell].any())

    def with_cell(self, cell: int, shaded: bool) -> "Shade":
        """With one cell painted, or wiped clean."""
        here = self.board.wiring == cell
        return replace(
            self, painted=np.where(here, shaded, self.painted), given=np.where(here, 1.0, self.given)
        )

    def _covered(self) -> Array:
        """The share of each half cell that the leaf or the shadow covers."""
        board = self.board
        if self.tool == "paint" or self.position is None:
            return np.zeros(self.painted.shape)
        step = 0.5 / _SAMPLES
        x = (board.halves[:, None] + (np.arange(_SAMPLES) + 0.5) * step - 0.25).ravel()
        y = (np.arange(2 * _SAMPLES * board.rows)[:, None] + 0.5) * step
        (x_0, y_0), angle = (
            (self.position, LEAF_TILT) if self.tool == "leaf" else (board.pole_foot, self.pole_angle)
        )
        along = (x - x_0) * math.cos(angle) + (y - y_0) * math.sin(angle)
        across = abs((y - y_0) * math.cos(angle) - (x - x_0) * math.sin(angle))
        depth = leaf_width(along) - across if self.tool == "leaf" else np.minimum(POLE_WIDTH - across, along)
        # An edge as wide as the samples' spacing makes the shade change smoothly during a drag.
        inside = np.clip(depth / step + 0.5, 0, 1)
        return np.asarray(inside.reshape(board.rows, 2 * _SAMPLES, -1, _SAMPLES).mean(axis=(1, 3)))


def leaf_width(along: Array) -> Array:
    """Half the leaf's width, at a distance along it from its middle. It is negative beyond the tips."""
    return np.asarray(LEAF_WIDTH * (1 - abs(along / LEAF_LENGTH) ** 2.6))
