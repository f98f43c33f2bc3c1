"""Methods' errors, sampled over a plane of cells."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Array, Values
from ffwidgets.core.solver import solve
from ffwidgets.methods.comparison import errors
from ffwidgets.methods.method import Method
from ffwidgets.scenes import Axis
from ffwidgets.scenes.maps.contours import Mask, Outline, along, nodes, region_where

DARK = "With no light a cell has no fill factor, so there is nothing to map."
#: Nodes along each axis, in full detail.
FULL_DETAIL = 81


class CellPlane(Protocol):
    """Cells that depend on two parameters."""

    def exists(self, x: Values, y: Values) -> Values:
        """Whether there is a cell at each point."""

    def cells(self, x: Values, y: Values) -> Cell:
        """The cells at points where they exist."""


@dataclass(frozen=True, eq=False)
class ErrorGrid:
    """Each method's error at the nodes of a grid, NaN where there is no cell or the method has no value.

    `problems` says what went wrong in a learner's function. The last three are the outlines of regions.
    A grid of several methods has only the first of them.
    """

    x: Axis
    y: Axis
    exists: Mask
    errors: dict[Method, Array]
    in_range: dict[Method, Mask]
    problems: dict[Method, str]
    no_cell: Outline
    no_value: Outline | None = None
    out_of_range: Outline | None = None

    @property
    def count(self) -> int:
        """How many nodes there are along each axis."""
        return len(self.exists)

    def rows(self) -> list[list[float]]:
        """For each cell: x, y and each method's error."""
        columns = [*np.meshgrid(*(along(axis, nodes(self.count)) for axis in (self.x, self.y)))]
        table = np.column_stack([values[self.exists] for values in (*columns, *self.errors.values())])
        return list(table.tolist())


def sample_grid(plane: CellPlane, x: Axis, y: Axis, methods: tuple[Method, ...], count: int) -> ErrorGrid:
    """Try the methods on `count` × `count` cells. A ValueError says why there is nothing to map."""

    def exists_at(across: Array, up: Array) -> Mask:
        return np.asarray(plane.exists(along(x, across), along(y, up)))

    def sample(across: Array, up: Array) -> tuple[Mask, dict[Method, Array], dict[Method, Mask]]:
        exists = exists_at(across, up)
        found = {method: np.full(exists.shape, np.nan) for method in methods}
        in_range = {method: np.full(exists.shape, False) for method in methods}
        if exists.any():
            cells = plane.cells(along(x, across[exists]), along(y, up[exists]))
            solution = solve(cells)
            if np.isnan(solution.ff).all():
                raise ValueError(DARK)
            for result in errors(cells, methods, solution):
                found[result.method][exists], in_range[result.method][exists] = result.error, result.in_range
                problems.update({result.method: result.problem} if result.problem else {})
        return exists, found, in_range

    def outline(test: Callable[[Mask, Array, Mask], Mask]) -> Outline | None:
        """Where a test of (exists, error, in range) is true of the only method."""

        def between_nodes(across: Array, up: Array) -> Mask:
            there, error, inside = sample(across, up)
            return test(there, error[methods[0]], inside[methods[0]])

        if len(methods) > 1:
            return None
        return region_where(test(exists, found[methods[0]], in_range[methods[0]]), between_nodes)

    problems: dict[Method, str] = {}
    exists, found, in_range = sample(*np.meshgrid(nodes(count), nodes(count)))
    if not exists.any():
        raise ValueError("No cell can exist anywhere on this map: it needs r_s < 1 < r_s + r_sh.")
    return ErrorGrid(
        x,
        y,
        exists,
        found,
        in_range,
        problems,
        no_cell=region_where(~exists, lambda across, up: ~exists_at(across, up)),
        no_value=outline(lambda exists, error, _: exists & np.isnan(error)),
        out_of_range=outline(lambda exists, _, in_range: exists & ~in_range),
    )
