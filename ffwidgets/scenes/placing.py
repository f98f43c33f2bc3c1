"""Finding a clear place for each name on a plot.

Each name tries a list of boxes, the most natural first: beside its mark, then on its own curve, then
further off with a leader line. It takes the first box that is inside the frame, covers no other name or
marker, and cannot be taken for the name of another curve. All lengths are in ems.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.constants import Array
from ffwidgets.scenes.frame import Frame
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
from ffwidgets.scenes.text import LINE_HEIGHT, text_width

Point = tuple[float, float]
Manner = Literal["beside", "on", "leader"]

_STEP = 0.3  # between the points that stand for a curve
_CLEARANCE = 0.16  # between a name and anything else
_FURTHEST = 0.9  # from a name to its curve, with no leader line
_DOUBT = 0.45  # how much nearer a name must be to its own curve than to another
_LOYALTY = 0.3  # a name keeps its last place unless another is this much better, so that it does not flicker
_BATCH = 24  # boxes tried at once: the first few usually hold the answer
_MOST_POINTS = 500
_SHARES = np.linspace(0.02, 0.98, 33)
_COMPASS = np.array([(1, -1), (1, 0), (0, -1), (-1, -1), (-1, 0), (1, 1), (0, 1), (-1, 1)], float)
_HEADINGS = _COMPASS / np.hypot(*_COMPASS.T)[:, None]
_SIDES = {"above": (0, -1), "below": (0, 1), "left": (-1, 0), "right": (1, 0)}
_GRID = np.stack(np.meshgrid(*[np.linspace(0.06, 0.94, 13)] * 2), axis=-1).reshape(-1, 2)


class TextLine(NamedTuple):
    text: str
    size: float = 1.0
    bold: bool = False


@dataclass(frozen=True)
class Placed:
    """A name in its place. `anchor` is the point that it names, and `backed` says that it covers a line."""

    mark: Mark
    lines: tuple[TextLine, ...]
    center: Point
    half: Point
    anchor: Point
    leader: tuple[Point, Point] | None
    backed: bool
    #: Which of its boxes it took, to prefer the same one next time.
    choice: tuple[str, int]

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        (x, y), (across, down) = self.center, self.half
        return x - across, y - down, x + across, y + down


class _Boxes(NamedTuple):
    """Places to try in one manner. `inset` is how far short of its anchor a leader line stops."""

    manner: Manner
    centers: Array
    anchors: Array
    costs: Array
    inset: float = 0.0


def text_of(mark: Mark) -> str:
    return mark.text if isinstance(mark, Label) else mark.name


def is_rival(other: Mark, mark: Mark) -> bool:
    """Whether the name of `mark`, written too near `other`, would be misread or would hide it."""
    if other is mark or not isinstance(other, Curve | Points | Arrow):
        return False
    if isinstance(other, Curve) and (other.background or other.width == "band"):
        return False
    # A nameless line of the same colour is another part of the same thing.
    return not (isinstance(mark, Curve | Points | Arrow) and other.color == mark.color and not other.name)


def place_names(
    marks: Sequence[Mark], frame: Frame, before: Mapping[str, tuple[str, int]]
) -> tuple[list[Placed], list[Mark]]:
    """The names that have a place, and the marks on show whose names have none.

    `before` gives the `choice` that each mark, by its id or else its text, made in the last drawing.
    """
    named = [mark for mark in marks if text_of(mark)]
    if not named:
        return [], []
    placer = _Placer(marks, frame)
    placed, left_over = [], []
    for mark in sorted(named, key=_urgency):
        if placer.shows(mark):
            found = placer.place(mark, before.get(mark.id or text_of(mark)))
            if found:
                placed.append(found)
            else:
                left_over.append(mark)
    return placed, [mark for mark in named if mark in left_over]


def _urgency(mark: Mark) -> int:
    """Those with the fewest good places choose first, and those that may be left out last."""
    if isinstance(mark, Area):
        return 1 if mark.name_size > 1 else 4
    return 0 if isinstance(mark, Marker) else 2 if isinstance(mark, Label) else 3 if mark.keyed else 5


def _lines_of(mark: Mark) -> tuple[TextLine, ...]:
    first, *rest = text_of(mark).split("\n")
    if isinstance(mark, Label):
        return tuple(TextLine(line, mark.size, mark.bold) for line in (first, *rest))
    size = mark.name_size if isinstance(mark, Area) else 1.0
    return (TextLine(first, size, size > 1), *map(TextLine, rest))


class _Placer:
    """What is on the plot so far: lines as rows of close points, and markers and names as boxes."""

    def __init__(self, marks: Sequence[Mark], frame: Frame) -> None:
        self._frame, self._size = frame, np.array([frame.width, frame.height])
        self._traced = {
            mark: _trace(mark, frame) for mark in marks if isinstance(mark, Curve | Points | Arrow | Area)
        }
        self._points = np.concatenate([np.empty((0, 2)), *self._traced.values()])
        self._counts = [len(points) for points in self._traced.values()]
        self._radii = np.repeat([_half_width(mark) for mark in self._traced], self._counts)
        self._owners = np.repeat(np.arange(len(self._counts)), self._counts)
        markers = [mark for mark in marks if isinstance(mark, Marker)]
        spots = frame.locate([mark.x for mark in markers], [mark.y for mark in markers])
        shown = frame.holds(spots)
        self._markers = {mark: spot for mark, spot, keep in zip(markers, spots, shown, strict=True) if keep}
        #: Rows of centre and half size.
        self._taken = np.array([(*spot, m.radius, m.radius) for m, spot in self._markers.items()]).reshape(
            -1, 4
        )
        self._on_map = any(isinstance(mark, Region) for mark in marks)

    def shows(self, mark: Mark) -> bool:
        if isinstance(mark, Marker):
            return mark in self._markers
        if isinstance(mark, Label):
            return bool(self._frame.holds(self._frame.locate(mark.x, mark.y)).any())
        if isinstance(mark, Area) and not len(self._traced[mark]):
            return bool(_inside(self._size[None] / 2, self._frame.locate(mark.x, mark.y))[0])
        return isinstance(mark, Region) or len(self._traced[mark]) > 0

    def place(self, mark: Mark, last: tuple[str, int] | None) -> Placed | None:
        lines = _lines_of(mark)
        wide = max(line.size * text_width(line.text, line.bold) for line in lines)
        half = np.array([wide + 0.2, LINE_HEIGHT * sum(line.size for line in lines)]) / 2
        kinds = [0 if other is mark else 1 if is_rival(other, mark) else 2 for other in self._traced]
        roles = np.array(kinds, int)[self._owners]
        for boxes in self._boxes(mark, half):
            if last and last[0] == boxes.manner and last[1] < len(boxes.costs):
                boxes.costs[last[1]] -= _LOYALTY
            if found := self._best(mark, boxes, half, roles):
                k, backed = found
                center, anchor, leader = boxes.centers[k], boxes.anchors[k], None
                taken = [np.array([[*center, *half]])]
                if boxes.manner == "leader":
                    path = _leaders(center[None], anchor[None], half, boxes.inset)[0]
                    leader = _pair(path[0]), _pair(path[-1])
                    taken.append(np.pad(path, ((0, 0), (0, 2))))
                self._taken = np.concatenate([self._taken, *taken])
                backed |= self._on_map
                return Placed(
                    mark, lines, _pair(center), _pair(half), _pair(anchor), leader, backed, (boxes.manner, k)
                )
        return None

    def _best(
        self, mark: Mark, boxes: _Boxes, half: Array, roles: NDArray[np.int_]
    ) -> tuple[int, bool] | None:
        """The cheapest box that will do, and whether it covers a line. One that covers none is preferred."""
        centers = boxes.centers
        fits = ((centers >= half + 0.1) & (centers <= self._size - half - 0.1)).all(axis=1)
        apart = np.abs(centers[:, None] - self._taken[:, :2]) - half - self._taken[:, 2:]
        fits &= (np.maximum(apart[..., 0], apart[..., 1]) >= _CLEARANCE).all(axis=1)
        order = np.flatnonzero(fits)
        order = order[np.argsort(boxes.costs[order], kind="stable")]
        best, least = None, np.inf
        for start in range(0, len(order), _BATCH):
            batch = order[start : start + _BATCH]
            if boxes.costs[batch[0]] >= least:
                break
            penalty, backed = self._judge(mark, boxes, batch, half, roles)
            costs = boxes.costs[batch] + penalty
            if costs[k := int(costs.argmin())] < least:
                best, least = (int(batch[k]), bool(backed[k])), costs[k]
        return best

    def _judge(
        self, mark: Mark, boxes: _Boxes, batch: NDArray[np.int_], half: Array, roles: NDArray[np.int_]
    ) -> tuple[Array, NDArray[np.bool_]]:
        """For some boxes, a cost that is infinite where one will not do, and whether each covers a line."""
        centers, anchors = boxes.centers[batch], boxes.anchors[batch]
        low, high = centers.min(axis=0) - half - 2, centers.max(axis=0) + half + 2
        near = np.flatnonzero(((self._points > low) & (self._points < high)).all(axis=1))
        points, role = self._points[near], roles[near]
        gaps = _gaps(centers, half, points) - self._radii[near]
        own, rival, faint = (gaps[:, role == k].min(axis=1, initial=9) for k in range(3))
        backed = np.minimum(np.minimum(own, rival), faint) < 0.05
        penalty = 0.6 * (faint < _CLEARANCE)
        good = rival >= _CLEARANCE
        if boxes.manner == "leader":
            good &= (own >= _CLEARANCE) | isinstance(mark, Area)
            path = _leaders(centers, anchors, half, boxes.inset)[:, :-1].reshape(-1, 2)
            apart = np.abs(path[:, None] - self._taken[:, :2]) - self._taken[:, 2:]
            # The line may start within a marker that shares its point, such as a ring around a dot.
            shared = (np.abs(anchors[0] - self._taken[:, :2]) <= self._taken[:, 2:]).all(axis=1)
            crosses = (apart.max(axis=2) < 0.05)[:, ~(shared & isinstance(mark, Marker | Label))]
            good &= ~crosses.reshape(len(batch), -1).any(axis=1)
            crossed = _gaps(path, np.zeros(2), points[role == 1]).min(axis=1, initial=9) < 0.25
            penalty = penalty + 0.4 * crossed.reshape(len(batch), -1).any(axis=1)
        elif isinstance(mark, Curve | Points | Arrow):
            if boxes.manner == "beside":
                good &= (own >= 0.1) & (own <= _FURTHEST) & (rival >= own + _DOUBT)
                from_middle = _gaps(centers, np.zeros(2), points)
                to_own, to_rival = (from_middle[:, role == k].min(axis=1, initial=99) for k in (0, 1))
                good &= to_own <= to_rival
            penalty = penalty + 0.25 * np.maximum(1.5 - rival, 0)
        elif isinstance(mark, Label) and mark.side == "center":
            penalty, good = penalty + 2.0 * ~good, np.full(len(batch), True)
        elif isinstance(mark, Marker):
            others = [spot for other, spot in self._markers.items() if other.name and other is not mark]
            to_others = _gaps(centers, half, np.reshape(others, (-1, 2))).min(axis=1, initial=9)
            good &= to_others >= _gaps(centers, half, anchors[:1])[:, 0] - 0.05
        return np.where(good, penalty, np.inf), backed

    def _boxes(self, mark: Mark, half: Array) -> Iterator[_Boxes]:
        if isinstance(mark, Marker):
            spot = self._markers[mark][None]
            # A name keeps outside the largest marker on its point.
            radius = max(m.radius for m, at in self._markers.items() if np.abs(at - spot).max() < m.radius)
            yield _around(spot, half, radius, mark.side)
            yield _led(spot, np.zeros(1), half, radius, mark.side)
        elif isinstance(mark, Label):
            spots = self._frame.locate(mark.x, mark.y)
            spots = spots[self._frame.holds(spots)]
            if mark.side == "center":
                yield _Boxes("on", spots, spots, np.linspace(0, 1, len(spots)))
            else:
                yield _around(spots, half, 0.0, mark.side)
                yield _led(spots[:1], np.zeros(1), half, 0.0, mark.side)
        elif isinstance(mark, Area):
            yield from self._within(mark, half)
        elif isinstance(mark, Curve | Points | Arrow):
            yield from self._along(mark, half)

    def _along(self, mark: Curve | Points | Arrow, half: Array) -> Iterator[_Boxes]:
        points = self._traced[mark]
        at = (_SHARES * (len(points) - 1)).round().astype(int)
        spots, costs = points[at], np.abs(_SHARES - (0.5 if isinstance(mark, Arrow) else mark.name_at))
        tangents = points[np.minimum(at + 2, len(points) - 1)] - points[np.maximum(at - 2, 0)] + (1e-9, 0)
        normals = tangents[:, ::-1] * (1, -1) / np.hypot(*tangents.T)[:, None]
        reach = np.abs(normals) @ half + _half_width(mark)
        tries = [(1, 0.22, 0), (-1, 0.22, 0.04), (1, 0.55, 0.1), (-1, 0.55, 0.14)]
        yield _Boxes(
            "beside",
            np.concatenate([spots + side * normals * (reach + gap)[:, None] for side, gap, _ in tries]),
            np.tile(spots, (len(tries), 1)),
            np.concatenate([costs + extra for _, _, extra in tries]),
        )
        if isinstance(mark, Curve) and len(points) * _STEP > 8 * half[0]:  # it hides under a quarter
            yield _Boxes("on", spots, spots, costs.copy())
        rivals = [trace for other, trace in self._traced.items() if is_rival(other, mark)]
        distinct = _gaps(spots, np.zeros(2), np.concatenate([np.empty((0, 2)), *rivals])).min(
            axis=1, initial=9
        )
        chosen = np.flatnonzero(distinct > 0.4)
        chosen = chosen[:: len(chosen) // 9 + 1]
        if len(chosen):
            yield _led(spots[chosen], costs[chosen], half, _half_width(mark), "any")

    def _within(self, area: Area, half: Array) -> Iterator[_Boxes]:
        outline = self._frame.locate(area.x, area.y)
        seen = np.clip(outline[~np.isnan(outline).any(axis=1)], 0, self._size)
        low, high = seen.min(axis=0), seen.max(axis=0)
        spots = low + half + _GRID * np.maximum(high - low - 2 * half, 0)
        corners = spots[:, None] + (half + 0.05) * _COMPASS[[0, 3, 5, 7]]
        spots = spots[_inside(corners.reshape(-1, 2), outline).reshape(-1, 4).all(axis=1)]
        middle = spots.mean(axis=0) if len(spots) else (low + high) / 2
        yield _Boxes("on", spots, spots, np.hypot(*(spots - middle).T) / 8)
        if len(outline) == 4:
            centers = middle + _COMPASS[[2, 1, 6, 4]] * ((high - low) / 2 + half + 0.2)
            yield _Boxes("beside", centers, np.tile(middle, (4, 1)), np.arange(4) / 20)
        spots = low + _GRID * (high - low)
        spots = spots[_inside(spots, outline)]
        if len(spots):
            yield _led(spots[[np.hypot(*(spots - middle).T).argmin()]], np.zeros(1), half, 0.0, "any")


def _around(spots: Array, half: Array, radius: float, side: str) -> _Boxes:
    """Boxes next to points, on all eight sides, and a little further off."""
    offsets = np.concatenate([_COMPASS * (half + radius + gap) for gap in (0.2, 0.5)])
    costs = np.concatenate([_turns(side), _turns(side) + 0.12])
    centers = (spots[:, None] + offsets).reshape(-1, 2)
    ranks = np.arange(len(spots))[:, None] / len(spots)
    return _Boxes("beside", centers, np.repeat(spots, len(offsets), axis=0), (ranks + costs).ravel())


def _led(spots: Array, costs: Array, half: Array, radius: float, side: str) -> _Boxes:
    """Boxes at the end of a leader line from each point."""
    lengths = (1.1, 2.2, 3.6, 5.5)
    offsets = np.concatenate([_HEADINGS * (radius + length) + _COMPASS * half for length in lengths])
    extra = np.concatenate([_turns(side) / 2 + length / 5 for length in lengths])
    centers = (spots[:, None] + offsets).reshape(-1, 2)
    return _Boxes(
        "leader", centers, np.repeat(spots, len(offsets), axis=0), (costs[:, None] + extra).ravel(), radius
    )


def _turns(side: str) -> Array:
    """The cost of each point of the compass."""
    usual = np.arange(8) / 40
    return np.asarray(1 - _HEADINGS @ _SIDES[side] + usual / 10) if side in _SIDES else usual


def _leaders(centers: Array, anchors: Array, half: Array, inset: float) -> Array:
    """For each box, points along the line from its nearest edge to its anchor."""
    starts = np.clip(anchors, centers - half, centers + half)
    along = anchors - starts
    along = along * (1 - (inset + 0.05) / np.hypot(*along.T))[:, None]
    return np.asarray(starts[:, None] + np.linspace(0, 1, 10)[:, None] * along[:, None])


def _gaps(centers: Array, half: Array, points: Array) -> Array:
    """The distance from each box to each point."""
    across = np.maximum(np.abs(centers[:, :1] - points[:, 0]) - half[0], 0)
    down = np.maximum(np.abs(centers[:, 1:] - points[:, 1]) - half[1], 0)
    return np.asarray(np.sqrt(across * across + down * down))


def _inside(points: Array, polygon: Array) -> NDArray[np.bool_]:
    """By the number of edges that a ray to the right crosses."""
    (x0, y0), (x1, y1) = polygon.T, np.roll(polygon, 1, axis=0).T
    x, y = points[:, :1], points[:, 1:]
    with np.errstate(all="ignore"):
        crosses = ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return np.asarray(crosses.sum(axis=1) % 2 == 1)


def _trace(mark: Curve | Points | Arrow | Area, frame: Frame) -> Array:
    """Evenly spaced points along the part of a mark that is on show."""
    points = frame.locate(mark.x, mark.y)
    if isinstance(mark, Points):
        points = points[frame.holds(points)]
        return points[:: len(points) // _MOST_POINTS + 1]
    if isinstance(mark, Area):
        points = np.concatenate([points, points[:1]])
    starts, ends = points[:-1], points[1:]
    size = (frame.width + 1e-6, frame.height + 1e-6)
    seen = ((np.maximum(starts, ends) >= -1e-6) & (np.minimum(starts, ends) <= size)).all(axis=1)
    starts, steps = starts[seen], (ends - starts)[seen]
    if not len(starts):
        return np.empty((0, 2))
    lengths = np.hypot(*steps.T) + 1e-12
    passed = np.cumsum(lengths)
    wanted = np.linspace(0, passed[-1], int(passed[-1] / _STEP) + 2)
    k = np.searchsorted(passed, wanted)
    points = starts[k] + steps[k] * (1 - (passed[k] - wanted) / lengths[k])[:, None]
    return np.asarray(points[frame.holds(points)])


def _half_width(mark: Mark) -> float:
    if isinstance(mark, Curve):
        return LINE_WIDTHS[mark.width] / 2
    return POINT_RADIUS if isinstance(mark, Points) else 0.15 if isinstance(mark, Arrow) else 0.0


def _pair(point: Array) -> Point:
    return float(point[0]), float(point[1])
