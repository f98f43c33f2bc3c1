"""Finding a clear place for each name on a plot.

A name may go beside its mark, on its own curve, or further off with a leader line, and each such box has a
cost. It takes the cheapest that is inside the frame, covers no other name or marker, and cannot be taken for
the name of another curve. All lengths are in ems.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.constants import Array
from ffwidgets.scenes.boxes import (
    Boxes,
    around,
    beside_line,
    bounds,
    gaps,
    holds_boxes,
    inside_polygon,
    leaders,
    led,
    led_from_area,
    led_from_line,
    nearest,
    next_to_bar,
    on_line,
    within,
)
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
from ffwidgets.scenes.text import LINE_HEIGHT, text_width, words

Point = tuple[float, float]
Manner = Literal["beside", "on", "leader"]

_STEP = 0.3  # between the points that stand for a curve
_CLEARANCE = 0.16  # between a name and anything else
_FURTHEST = 0.9  # from a name to its curve, with no leader line
_DOUBT = 0.45  # how much nearer a name must be to its own curve than to another
_LOYALTY = 0.3  # a name keeps its last place unless another is this much better, so that it does not flicker
_FIRST_BATCH = 12  # boxes tried at once: the first few usually hold the answer
_MOST_POINTS = 500
#: What a line is to the name being placed.
_OWN, _RIVAL, _FAINT, _EDGE = range(4)
_POINT = np.zeros(2)  # the half size of a box that is only a point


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
    #: How it was placed, to do the same next time.
    choice: "Choice"

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        (x, y), (across, down) = self.center, self.half
        return x - across, y - down, x + across, y + down


class Choice(NamedTuple):
    """A manner and one of the name's settings. `crosses` says that it had to lie on a faint line."""

    manner: Manner
    setting: int
    crosses: bool
    #: Where its anchor is, as shares of its mark's length, or of an area's width and height.
    along: Point
    inset: float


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


def _is_other_line(other: Mark, mark: Mark) -> bool:
    """Whether a leader line that ended on `other` would seem to name it."""
    named = isinstance(other, Curve) and other.name and other.width != "band" and other is not mark
    return bool(named) or is_rival(other, mark)


def place_names(
    marks: Sequence[Mark], frame: Frame, before: Sequence[Placed] = (), *, quick: bool = False
) -> tuple[list[Placed], list[Mark]]:
    """The names that have a place, and the marks on show whose names have none.

    Names prefer the places that they had `before`. With `quick`, a name moves along with its mark for as
    long as that keeps it clear, and no better place is sought.
    """
    named = [mark for mark in marks if text_of(mark)]
    if not named:
        return [], []
    placer, last = _Placer(marks, frame), {_identity(label.mark): label for label in before}
    shown = sorted(filter(placer.shows, named), key=_urgency)
    placed = placer.carry([(m, last[_identity(m)]) for m in shown if _identity(m) in last]) if quick else {}
    for mark in shown:
        if mark not in placed and (found := placer.place(mark, last.get(_identity(mark)))):
            placed[mark] = found
    return [placed[m] for m in shown if m in placed], [m for m in named if m in shown and m not in placed]


def _identity(mark: Mark) -> tuple[type, str]:
    """What tells that a mark is the one from the last drawing."""
    return type(mark), mark.id or text_of(mark)


def _urgency(mark: Mark) -> int:
    """The main name chooses first, then those with few good places, and last those that may be left out."""
    if isinstance(mark, Area) and mark.name_size > 1:
        return 0
    if not mark.keyed:
        return 2 if isinstance(mark, Label) and mark.side == "center" else 5
    return (
        1
        if isinstance(mark, Marker)
        else 2
        if isinstance(mark, Label)
        else 4
        if isinstance(mark, Area)
        else 3
    )


def _settings(mark: Mark) -> Iterator[tuple[TextLine, ...]]:
    """The ways to set a name: as it is, then narrower, in two lines or without the small print."""
    first, *rest = text_of(mark).split("\n")
    size, bold = (mark.size, mark.bold) if isinstance(mark, Label) else (1.0, False)
    if isinstance(mark, Area) and mark.name_size > 1:
        yield (TextLine(first, mark.name_size, True), *map(TextLine, rest))
        yield (TextLine(first, mark.name_size, True),)
        yield (TextLine(first, 1.0, True),)
        return
    yield tuple(TextLine(line, size, bold) for line in (first, *rest))
    pieces = words(first)
    splits = [(" ".join(pieces[:k]), " ".join(pieces[k:])) for k in range(1, len(pieces))]
    if len(pieces) == 1 and " = " in first:
        splits = [first.partition(" = ")[::2]]
    if splits and not rest and text_width(first) > 4.5:
        narrowest = min(splits, key=lambda pair: max(map(text_width, pair)))
        yield tuple(TextLine(line, size, bold) for line in narrowest)


def _half_size(lines: Sequence[TextLine]) -> Array:
    wide = max(line.size * text_width(line.text, line.bold) for line in lines)
    return np.array([wide + 0.2, LINE_HEIGHT * sum(line.size for line in lines)]) / 2


def _placed(
    mark: Mark, lines: tuple[TextLine, ...], center: Array, anchor: Array, backed: bool, choice: Choice
) -> Placed:
    half, leader = _half_size(lines), None
    if choice.manner == "leader":
        path = leaders(center[None], anchor[None], half, choice.inset)[0]
        leader = _pair(path[0]), _pair(path[-1])
    return Placed(mark, lines, _pair(center), _pair(half), _pair(anchor), leader, backed, choice)


def _by_role(distances: Sequence[float], roles: Sequence[int]) -> list[float]:
    least = [9.0] * 4
    for distance, role in zip(distances, roles, strict=True):
        least[role] = min(least[role], distance)
    return least


def _is_still_clear(label: Placed, box: list[float], middle: list[float], anchor: list[float]) -> bool:
    """The search's rules, a little eased. The lists hold the distance to the nearest line in each role."""
    manner = label.choice.manner
    if box[_RIVAL] < _CLEARANCE / 2 or (min(box[_FAINT], box[_EDGE]) <= 0 and not label.choice.crosses):
        return False
    if not isinstance(label.mark, Curve | Points | Arrow) or manner == "on":
        return True
    if manner == "leader":
        return box[_OWN] > 0 and anchor[_RIVAL] > 0.28
    near_own = 0 < box[_OWN] <= _FURTHEST + 0.1
    return near_own and box[_RIVAL] >= box[_OWN] + _DOUBT / 2 and middle[_OWN] <= middle[_RIVAL]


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
            return bool(inside_polygon(self._size[None] / 2, self._frame.locate(mark.x, mark.y))[0])
        return isinstance(mark, Region) or len(self._traced[mark]) > 0

    def place(self, mark: Mark, last: Placed | None) -> Placed | None:
        """Search for the cheapest box that will do."""
        roles = np.array(self._roles(mark), int)[self._owners]
        # A name that may be left out is not worth a poor place.
        best, ceiling = (
            None,
            0.75 if isinstance(mark, Label) and not mark.keyed and mark.side != "center" else np.inf,
        )
        for setting, lines in enumerate(_settings(mark)):
            half, surcharge = _half_size(lines), setting * (0.7 if isinstance(mark, Area) else 0.35)
            for manner, least, make in self._manners(mark, half):
                loyal = last is not None and last.choice[:2] == (manner, setting)
                limit = ceiling - least - surcharge
                if limit + loyal * _LOYALTY <= 0:
                    continue
                boxes = make()
                if last and loyal and len(boxes.costs):
                    moves = np.hypot(*(boxes.centers - last.center).T)
                    boxes.costs[moves.argmin()] -= _LOYALTY if moves.min() < 2 else 0
                if found := self._best(mark, manner, boxes, half, roles, limit):
                    cost, k, crosses, backed = found
                    choice = Choice(
                        manner, setting, crosses, self._along(mark, boxes.anchors[k]), boxes.inset
                    )
                    ceiling = cost + least + surcharge
                    best = _placed(
                        mark, lines, boxes.centers[k], boxes.anchors[k], backed or self._on_map, choice
                    )
        if best:
            self._take(best)
        return best

    def carry(self, pairs: Sequence[tuple[Mark, Placed]]) -> dict[Mark, Placed]:
        """Move names along with their marks, and keep those that are still as clear as they were."""
        moved = [label for mark, last in pairs if (label := self._carried(mark, last))]
        if not moved:
            return {}
        # One row for each name's box, its middle and its anchor, against one column for each line.
        probes = [
            (*spot, *half)
            for one in moved
            for spot, half in ((one.center, one.half), (one.center, (0, 0)), (one.anchor, (0, 0)))
        ]
        rows = self._distances(np.array(probes))
        kept = {}
        for k, label in enumerate(moved):
            roles = self._roles(label.mark)
            to_box, to_middle, to_anchor = (_by_role(row, roles) for row in rows[3 * k : 3 * k + 3])
            if self._is_free(label) and _is_still_clear(label, to_box, to_middle, to_anchor):
                self._take(label)
                kept[label.mark] = label
        return kept

    def _carried(self, mark: Mark, last: Placed) -> Placed | None:
        choice = last.choice
        lines = next(islice(_settings(mark), choice.setting, None), None)
        if lines is None or isinstance(mark, Region) or (isinstance(mark, Label) and np.size(mark.x) > 1):
            return None
        half = _half_size(lines)
        if isinstance(mark, Marker):
            anchor = self._markers[mark]
        elif isinstance(mark, Label):
            anchor = self._frame.locate(mark.x, mark.y)[0]
        elif isinstance(mark, Area):
            outline = self._frame.locate(mark.x, mark.y)
            low, high = bounds(outline, self._size)
            anchor = low + choice.along * (high - low)
            if choice.manner != "on" or not holds_boxes(outline, anchor[None], half)[0]:
                return None
        else:
            line = self._traced[mark]
            anchor = line[round(choice.along[0] * (len(line) - 1))]
        # As its text changes, a box grows away from its anchor.
        offset = np.subtract(last.center, last.anchor)
        center = anchor + offset + np.sign(offset) * (np.abs(offset) >= last.half) * (half - last.half)
        return _placed(mark, lines, center, anchor, last.backed, choice)

    def _along(self, mark: Mark, anchor: Array) -> Point:
        if isinstance(mark, Area):
            low, high = bounds(self._frame.locate(mark.x, mark.y), self._size)
            return _pair((anchor - low) / (high - low + 1e-9))
        line = self._traced.get(mark)
        return (
            (0, 0)
            if line is None
            else (int(np.abs(line - anchor).sum(axis=1).argmin()) / max(len(line) - 1, 1), 0)
        )

    def _roles(self, mark: Mark) -> list[int]:
        return [
            _OWN
            if other is mark
            else _RIVAL
            if is_rival(other, mark)
            else _EDGE
            if isinstance(other, Area)
            else _FAINT
            for other in self._traced
        ]

    def _distances(self, boxes: Array) -> list[list[float]]:
        """From each box, a row of centre and half size, to each line."""
        found = np.full((len(boxes), len(self._counts)), 9.0)
        if drawn := [k for k, count in enumerate(self._counts) if count]:
            apart = gaps(boxes[:, :2], boxes[:, 2:].T[..., None], self._points) - self._radii
            starts = [0, *accumulate(self._counts)]
            found[:, drawn] = np.minimum.reduceat(apart, [starts[k] for k in drawn], axis=1)
        return list(found.tolist())

    def _is_free(self, label: Placed) -> bool:
        left, top, right, bottom = label.box
        (x, y), (across, down) = label.center, label.half
        return min(left, top, self._frame.width - right, self._frame.height - bottom) >= 0 and all(
            max(abs(x - i) - across - wide, abs(y - j) - down - tall) >= _CLEARANCE / 2
            for i, j, wide, tall in self._taken.tolist()
        )

    def _take(self, label: Placed) -> None:
        # Names side by side need more than a space between them, or they read as one.
        taken = [(*label.center, label.half[0] + 0.4, label.half[1])]
        if label.leader:
            taken += [(x, y, 0, 0) for x, y in np.linspace(*label.leader, 10)]
        self._taken = np.concatenate([self._taken, taken])

    def _best(
        self, mark: Mark, manner: Manner, boxes: Boxes, half: Array, roles: NDArray[np.int_], limit: float
    ) -> tuple[float, int, bool, bool] | None:
        """The cost, index and faults (see `_judge`) of the best box that costs less than `limit`."""
        centers = boxes.centers
        inside = (centers >= half + 0.05) & (centers <= self._size - half - 0.05)
        order = np.flatnonzero(inside[:, 0] & inside[:, 1] & (boxes.costs < limit))
        across = np.abs(centers[order, :1] - self._taken[:, 0]) - self._taken[:, 2] - half[0]
        down = np.abs(centers[order, 1:] - self._taken[:, 1]) - self._taken[:, 3] - half[1]
        order = order[(np.maximum(across, down) >= _CLEARANCE).all(axis=1)]
        order = order[np.argsort(boxes.costs[order], kind="stable")]
        best, start, size = None, 0, _FIRST_BATCH
        while start < len(order) and boxes.costs[order[start]] < limit:
            batch = order[start : start + size]
            penalty, crosses, backed = self._judge(mark, manner, boxes, batch, half, roles)
            costs = boxes.costs[batch] + penalty
            if costs[k := int(costs.argmin())] < limit:
                limit = float(costs[k])
                best = limit, int(batch[k]), bool(crosses[k]), bool(backed[k])
            start, size = start + size, 3 * size
        return best

    def _judge(
        self,
        mark: Mark,
        manner: Manner,
        boxes: Boxes,
        batch: NDArray[np.int_],
        half: Array,
        roles: NDArray[np.int_],
    ) -> tuple[Array, NDArray[np.bool_], NDArray[np.bool_]]:
        """For each box: a cost, infinite if it will not do; if it crosses a faint line; if it hides any."""
        centers, anchors = boxes.centers[batch], boxes.anchors[batch]
        reach = half + (6 if manner == "leader" else 1.6)
        (left, top), (right, bottom) = centers.min(axis=0) - reach, centers.max(axis=0) + reach
        x, y = self._points.T
        near = np.flatnonzero((x > left) & (x < right) & (y > top) & (y < bottom))
        near = near[np.argsort(roles[near], kind="stable")]
        points, ends = self._points[near], np.searchsorted(roles[near], range(5)).tolist()
        lines = [slice(*pair) for pair in pairwise(ends)]
        distances = gaps(centers, half, points) - self._radii[near]
        own, rival, faint, edge = (distances[:, part].min(axis=1, initial=9) for part in lines)
        backed = np.minimum(np.minimum(9 if isinstance(mark, Area) else own, rival), faint) < 0.05
        penalty = 0.9 * (faint < _CLEARANCE) + 0.8 * (edge < _CLEARANCE)
        good = rival >= _CLEARANCE
        if manner == "leader":
            paths = leaders(centers, anchors, half, boxes.inset)[:, :-1].reshape(-1, 2)
            good &= (own >= _CLEARANCE) | isinstance(mark, Area)
            good &= ~self._blocked(mark, paths, anchors[0]).reshape(len(batch), -1).any(axis=1)
            crossed = nearest(paths, _POINT, points[lines[_RIVAL]]) < 0.25
            penalty += 0.3 * crossed.reshape(len(batch), -1).any(axis=1)
        elif isinstance(mark, Curve | Points | Arrow):
            if manner == "beside":
                good &= (own >= 0.1) & (own <= _FURTHEST) & (rival >= own + _DOUBT)
                good &= nearest(centers, _POINT, points[lines[_OWN]]) <= nearest(
                    centers, _POINT, points[lines[_RIVAL]]
                )
                penalty += 0.9 * (faint < own - 0.25)
            penalty += 0.2 * np.maximum(1.5 - rival, 0)
        elif isinstance(mark, Label) and mark.side == "center":
            penalty, good = penalty + 2.0 * ~good, np.full(len(batch), True)
        elif isinstance(mark, Marker):
            others = [spot for other, spot in self._markers.items() if other.name and other is not mark]
            if others:
                good &= nearest(centers, half, np.array(others)) >= nearest(centers, half, anchors[:1]) - 0.05
        return np.where(good, penalty, np.inf), np.minimum(faint, edge) < _CLEARANCE, backed

    def _blocked(self, mark: Mark, points: Array, anchor: Array) -> NDArray[np.bool_]:
        """Which points of leader lines are on a name or a marker."""
        taken = self._taken
        if isinstance(mark, Marker | Label):  # the line may start within a ring around its own point
            taken = taken[~(np.abs(anchor - taken[:, :2]) <= taken[:, 2:]).all(axis=1)]
        across, down = (np.abs(points[:, k, None] - taken[:, k]) - taken[:, k + 2] for k in (0, 1))
        return np.asarray((np.maximum(across, down) < 0.05).any(axis=1))

    def _manners(self, mark: Mark, half: Array) -> Iterator[tuple[Manner, float, Callable[[], Boxes]]]:
        """The manners in which a mark can be named. Each has its cost, and a way to list its boxes."""
        if isinstance(mark, Marker):
            spot = self._markers[mark][None]
            # A name keeps outside the largest marker on its point.
            radius = max(m.radius for m, at in self._markers.items() if math.dist(at, spot[0]) < m.radius)
            yield "beside", 0, lambda: around(spot, half, radius, mark.side)
            yield "leader", 0.6, lambda: led(spot, np.zeros(1), half, radius, mark.side)
        elif isinstance(mark, Label):
            spots = self._frame.locate(mark.x, mark.y)
            spots = spots[self._frame.holds(spots)]
            if mark.side == "center":
                yield "on", 0, lambda: Boxes(spots, spots, np.linspace(0, 1, len(spots)))
                return
            yield "beside", 0, lambda: around(spots, half, 0.0, mark.side)
            if mark.keyed:
                yield "leader", 0.6, lambda: led(spots[:1], np.zeros(1), half, 0.0, mark.side)
        elif isinstance(mark, Area):
            outline = self._frame.locate(mark.x, mark.y)
            yield "on", 0, lambda: within(outline, half, self._size)
            if len(outline) == 4 and mark.name_size <= 1:
                yield "beside", 1.5, lambda: next_to_bar(outline, half, self._size)
            yield "leader", 2.5, lambda: led_from_area(outline, half, self._size)
        elif isinstance(mark, Curve | Points | Arrow):
            line, wanted = self._traced[mark], 0.5 if isinstance(mark, Arrow) else mark.name_at
            yield "beside", 0, lambda: beside_line(line, wanted, half, _half_width(mark))
            if isinstance(mark, Curve) and len(line) * _STEP > 8 * half[0]:  # it hides under a quarter
                yield "on", 0.55, lambda: on_line(line, wanted)
            rivals = [
                np.empty((0, 2)),
                *(trace for other, trace in self._traced.items() if _is_other_line(other, mark)),
            ]
            yield (
                "leader",
                0.55,
                lambda: led_from_line(line, wanted, half, _half_width(mark), np.concatenate(rivals)),
            )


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
