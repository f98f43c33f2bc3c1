"""Methods' errors sampled over a plane, kept until something that they depend on changes."""

import math
import time
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ffwidgets.core.constants import Values
from ffwidgets.core.solver import solve
from ffwidgets.methods.comparison import errors
from ffwidgets.methods.method import Method
from ffwidgets.widgets.kit.axis import Axis
from ffwidgets.widgets.maps.grid import along, centers
from ffwidgets.widgets.maps.plane import DARK, Plane

#: Samples along each axis: in full, in a draft, and at the least for a learner's slow function.
FULL, _DRAFT, _FEWEST = 100, 50, 8
#: Seconds that a learner's function may take: while a slider moves, and for a new map.
_WHILE_MOVING, _AT_FIRST = 0.04, 1.0
#: A draft keeps up with a drag. The usual detail is full, but for a slow function.
Need = Literal["draft", "usual", "full"]


@dataclass(frozen=True, eq=False)
class Survey:
    """Grids of where a lit cell exists, of each method's error (NaN if it has no value), and of its range."""

    exists: Values
    errors: dict[Method, Values]
    in_range: dict[Method, Values]
    problems: dict[Method, str]
    is_draft: bool = False

    @property
    def is_coarse(self) -> bool:
        """Whether a slow function has left it short of full detail."""
        return len(self.exists) < FULL and not self.is_draft


def survey(plane: Plane, x: Axis, y: Axis, methods: tuple[Method, ...], count: int = FULL) -> Survey:
    """Try the methods on `count` × `count` cells. A ValueError says why there is nothing to map."""
    across, up = np.meshgrid(along(x, centers(count)), along(y, centers(count)))
    exists = plane.exists(across, up)
    if not exists.any():
        raise ValueError("No cell can exist anywhere on this map: it needs r_s < 1 < r_s + r_sh.")
    cells = plane.cells(across[exists], up[exists])
    solution = solve(cells)
    if np.isnan(solution.ff).all():
        raise ValueError(DARK)

    def on_grid(values: Values, elsewhere: float) -> Values:
        grid = np.full(exists.shape, elsewhere)
        grid[exists] = values
        return grid

    results = errors(cells, methods, solution)
    return Survey(
        exists,
        {result.method: on_grid(np.clip(result.error, -2, 2), np.nan) for result in results},
        {result.method: on_grid(result.in_range, False) for result in results},
        {result.method: result.problem for result in results if result.problem},
    )


class Surveyor:
    """Repeats a survey only when it would differ, and samples a slow function more coarsely."""

    def __init__(self) -> None:
        self.latest: Survey | None = None
        self._subject: object = None
        self._fingerprint: list[float] = []
        self._seconds_per_cell = math.inf

    def update(
        self, plane: Plane, x: Axis, y: Axis, methods: tuple[Method, ...], need: Need = "usual"
    ) -> Survey:
        """The survey as things stand: the very same object if that still serves."""
        own = any(method.paper is None for method in methods)
        subject, fingerprint = (plane, x, y, methods), plane.fingerprint(x, y, every_field=own)
        same = subject == self._subject
        # Normalised values come back from a solve with their last digits changed.
        latest = self.latest if same and np.allclose(fingerprint, self._fingerprint, 1e-9, 0) else None
        if latest and (need == "draft" or (need == "usual" and not latest.is_draft)):
            return latest
        is_draft = need == "draft" and not own
        count = _DRAFT if is_draft else FULL
        if own and need != "full":
            if not same:
                self._timed(plane, x, y, methods, _FEWEST)
            affordable = (_WHILE_MOVING if same else _AT_FIRST) / self._seconds_per_cell
            count = int(np.clip(math.sqrt(affordable), _FEWEST, FULL))
        self.latest = replace(self._timed(plane, x, y, methods, count), is_draft=is_draft)
        self._subject, self._fingerprint = subject, fingerprint
        return self.latest

    def _timed(self, plane: Plane, x: Axis, y: Axis, methods: tuple[Method, ...], count: int) -> Survey:
        start = time.process_time()  # not the clock, so that a busy machine makes no function look slow
        result = survey(plane, x, y, methods, count)
        self._seconds_per_cell = max(time.process_time() - start, 1e-6) / count**2
        return result
