"""An error map's samples, kept until something that they depend on changes."""

import math
import time
from typing import Literal

import numpy as np

from ffwidgets.methods.method import Method
from ffwidgets.scenes import Axis
from ffwidgets.scenes.maps.error_grid import FULL_DETAIL, ErrorGrid, sample_grid
from ffwidgets.widgets.maps.plane import Plane

#: A draft keeps up with a drag. The usual detail is full, unless a learner's function is slow.
Detail = Literal["draft", "usual", "full"]
#: Nodes along each axis: in a draft, and at the least for a slow function.
_DRAFT, _FEWEST = 41, 8
#: Seconds that a learner's function may take: while a slider moves, and for a new map.
_WHILE_MOVING, _AT_FIRST = 0.04, 1.0


class GridCache:
    """Samples a plane again only when the result would differ, and a slow function more coarsely."""

    def __init__(self) -> None:
        self._grid: ErrorGrid | None = None
        self._is_draft = False
        self._subject: object = None
        self._fingerprint: list[float] = []
        self._seconds_per_cell = math.inf

    @property
    def is_coarse(self) -> bool:
        """Whether a slow function has left the latest grid short of full detail."""
        return self._grid is not None and self._grid.count < FULL_DETAIL and not self._is_draft

    def get(self, plane: Plane, x: Axis, y: Axis, methods: tuple[Method, ...], detail: Detail) -> ErrorGrid:
        """The grid as things stand: the very same object as last time, if that still serves."""
        is_learners = any(method.paper is None for method in methods)
        subject, fingerprint = (plane, x, y, methods), plane.fingerprint(x, y, every_field=is_learners)
        same_subject = subject == self._subject
        # Normalised values come back from a solve with their last digits changed.
        unchanged = same_subject and np.allclose(fingerprint, self._fingerprint, 1e-9, 0)
        if self._grid and unchanged and (detail == "draft" or (detail == "usual" and not self._is_draft)):
            return self._grid
        is_draft = detail == "draft" and not is_learners
        count = _DRAFT if is_draft else FULL_DETAIL
        if is_learners and detail != "full":
            if not same_subject:
                self._timed(plane, x, y, methods, _FEWEST)
            affordable = (_WHILE_MOVING if same_subject else _AT_FIRST) / self._seconds_per_cell
            count = int(np.clip(math.sqrt(affordable), _FEWEST, FULL_DETAIL))
        self._grid, self._is_draft = self._timed(plane, x, y, methods, count), is_draft
        self._subject, self._fingerprint = subject, fingerprint
        return self._grid

    def _timed(self, plane: Plane, x: Axis, y: Axis, methods: tuple[Method, ...], count: int) -> ErrorGrid:
        start = time.process_time()  # not the clock, so that a busy machine makes no function look slow
        grid = sample_grid(plane, x, y, methods, count)
        self._seconds_per_cell = max(time.process_time() - start, 1e-6) / count**2
        return grid
