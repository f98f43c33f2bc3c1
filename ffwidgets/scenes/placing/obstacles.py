"""What a name must keep clear of: lines as rows of close points, and markers and other names as boxes."""

from collections.abc import Sequence
from enum import IntEnum
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.constants import Array
from ffwidgets.scenes.frame import Frame
from ffwidgets.scenes.placing.boxes import inside_polygon
from ffwidgets.scenes.placing.names import (
    Placed,
)
from ffwidgets.scenes.scene import (
    LINE_WIDTHS,
    POINT_RADIUS,
    Area,
    Arrow,
    Curve,
    Label,
    Mark,
    Marker,
    Points,
    Region,
)

STEP = 0.3  # between the points that stand for a line
CLEARANCE = 0.16  # between a name and anything else
FURTHEST = 0.9  # from a name to its curve, with no leader line
DOUBT = 0.45  # how much nearer a name must be to its own curve than to another
_MOST_POINTS = 500
#: Each line's last frame and its points there. A map's lines stay while its marker moves.
_TRACED: WeakKeyDictionary[Mark, tuple[Frame, Array]] = WeakKeyDictionary()


class Role(IntEnum):
    """What a line is to the name being placed."""

    OWN = 0
    #: A line that the name must not touch, or be nearer to than to its own.
    RIVAL = 1
    #: A line that it may cross if it must.
    FAINT = 2
    #: The edge of an area.
    EDGE = 3


def is_rival(other: Mark, mark: Mark) -> bool:
    """Whether the name of `mark`, written too near `other`, would be misread or would hide it."""
    if other is mark or not isinstance(other, Curve | Points | Arrow):
        return False
    if isinstance(other, Curve) and (other.background or other.width == "band"):
        return False
    # A nameless line of the same colour is another part of the same thing.
    return not (isinstance(mark, Curve | Points | Arrow) and other.color == mark.color and not other.name)


def is_main(mark: Mark) -> bool:
    """Whether a mark is an area with a large name."""
    return isinstance(mark, Area) and mark.name_size > 1


class Obstacles:
    """All that is on a plot so far."""

    def __init__(self, marks: Sequence[Mark], frame: Frame) -> None:
        self.frame, self.size = frame, np.array([frame.width, frame.height])
        if frame.y.grid and frame.y.low < 0 < frame.y.high:  # the grid's line at zero is darker than the rest
            marks = [*marks, Curve.guide([frame.x.low, frame.x.high], 0)]
        self.lines: dict[Mark, Array] = {
            mark: _traced(mark, frame) for mark in marks if isinstance(mark, Curve | Points | Arrow | Area)
        }
        #: The points of all the lines in turn, how many each has, and half the width of the line at each.
        self.points = np.concatenate([np.empty((0, 2)), *self.lines.values()])
        self.counts = np.array([len(points) for points in self.lines.values()], int)
        self.radii = np.repeat([half_width(mark) for mark in self.lines], self.counts)
        markers = [mark for mark in marks if isinstance(mark, Marker)]
        spots = frame.locate([mark.x for mark in markers], [mark.y for mark in markers])
        shown = frame.holds(spots)
        self.markers = {mark: spot for mark, spot, keep in zip(markers, spots, shown, strict=True) if keep}
        boxes = [(*spot, mark.radius, mark.radius) for mark, spot in self.markers.items()]
        #: Rows of centre and half size.
        self.taken = np.array(boxes).reshape(-1, 4)
        #: The large name, such as the fill factor's, once it has a place.
        self.main: Placed | None = None
        self.is_map = any(isinstance(mark, Region) for mark in marks)

    def shows(self, mark: Mark) -> bool:
        """Whether any of a mark is on the axes."""
        if isinstance(mark, Marker):
            return mark in self.markers
        if isinstance(mark, Label):
            return bool(self.frame.holds(self.frame.locate(mark.x, mark.y)).any())
        if isinstance(mark, Area) and not len(self.lines[mark]):
            return bool(inside_polygon(self.size[None] / 2, self.frame.locate(mark.x, mark.y))[0])
        return isinstance(mark, Region) or len(self.lines[mark]) > 0

    def roles(self, mark: Mark) -> list[Role]:
        """What each line is to the name of `mark`."""
        return [_role(other, mark) for other in self.lines]

    def add(self, label: Placed) -> None:
        if is_main(label.mark):
            self.main = label
        # Names side by side need more than a space between them, or they read as one.
        boxes = [(*label.center, label.half[0] + 0.4, label.half[1])]
        if label.leader:
            boxes += [(x, y, 0, 0) for x, y in np.linspace(*label.leader, 10)]
        self.taken = np.concatenate([self.taken, boxes])

    def has_room(self, centers: Array, half: Array, clearance: float) -> NDArray[np.bool_]:
        """Which boxes are inside the frame, and clear of the markers and the names so far."""
        inside = (centers >= half + 0.05) & (centers <= self.size - half - 0.05)
        return np.asarray(inside[:, 0] & inside[:, 1] & (self.room_around(centers, half) >= clearance))

    def room_around(self, centers: Array, half: Array) -> Array:
        """The gap between each box and the nearest marker or name."""
        across = np.abs(centers[:, :1] - self.taken[:, 0]) - self.taken[:, 2] - half[0]
        down = np.abs(centers[:, 1:] - self.taken[:, 1]) - self.taken[:, 3] - half[1]
        return np.asarray(np.maximum(across, down).min(axis=1, initial=99))


def _role(other: Mark, mark: Mark) -> Role:
    if other is mark:
        return Role.OWN
    if isinstance(other, Area):
        return Role.EDGE
    return Role.RIVAL if is_rival(other, mark) else Role.FAINT


def _traced(mark: Curve | Points | Arrow | Area, frame: Frame) -> Array:
    known = _TRACED.get(mark)
    if not known or known[0] is not frame:
        known = _TRACED[mark] = frame, _trace(mark, frame)
    return known[1]


def _trace(mark: Curve | Points | Arrow | Area, frame: Frame) -> Array:
    """Evenly spaced points along the part of a mark that is on show."""
    points = frame.locate(mark.x, mark.y)
    if isinstance(mark, Points):
        points = points[frame.holds(points)]
        return points[:: len(points) // _MOST_POINTS + 1]
    if isinstance(mark, Area):
        points = np.concatenate([points, points[:1]])
    if len(points) > 1 and frame.holds(points).all():  # as most are, and then nothing need be cut away
        across, down = points.T
        passed = np.zeros(len(points))
        passed[1:] = np.hypot(across[1:] - across[:-1], down[1:] - down[:-1]).cumsum()
        count = int(passed[-1] / STEP) + 1
        wanted = np.arange(count + 1) * (passed[-1] / count)
        return np.array([np.interp(wanted, passed, across), np.interp(wanted, passed, down)]).T
    starts, ends = points[:-1], points[1:]
    size = (frame.width + 1e-6, frame.height + 1e-6)
    seen = ((np.maximum(starts, ends) >= -1e-6) & (np.minimum(starts, ends) <= size)).all(axis=1)
    starts, steps = starts[seen], (ends - starts)[seen]
    if not len(starts):
        return np.empty((0, 2))
    lengths = np.hypot(*steps.T) + 1e-12
    passed = np.cumsum(lengths)
    wanted = np.linspace(0, passed[-1], int(passed[-1] / STEP) + 2)
    k = np.searchsorted(passed, wanted)
    points = starts[k] + steps[k] * (1 - (passed[k] - wanted) / lengths[k])[:, None]
    return np.asarray(points[frame.holds(points)])


def half_width(mark: Mark) -> float:
    if isinstance(mark, Curve):
        return LINE_WIDTHS[mark.width] / 2
    return POINT_RADIUS if isinstance(mark, Points) else 0.15 if isinstance(mark, Arrow) else 0.0
