"""Seeking the best place for one name.

A name may go beside its mark, on its own curve, or further off with a leader line, and each such box has a
cost. It takes the cheapest that is inside the frame, covers no other name or marker, and cannot be taken for
the name of another curve.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.constants import Array
from ffwidgets.scenes.placing import boxes as places
from ffwidgets.scenes.placing.boxes import Boxes, bounds, gaps, leaders, nearest
from ffwidgets.scenes.placing.names import (
    Choice,
    Manner,
    Placed,
    Point,
    half_size,
    pair,
    placed,
    settings,
)
from ffwidgets.scenes.placing.obstacles import (
    CLEARANCE,
    DOUBT,
    FURTHEST,
    STEP,
    Obstacles,
    Role,
    half_width,
    is_main,
    is_rival,
)
from ffwidgets.scenes.scene import (
    Area,
    Arrow,
    Curve,
    Label,
    Mark,
    Marker,
    Points,
)
from ffwidgets.scenes.text import text_width

# Costs. For scale, 1 is the cost of being a whole curve's length from where a name was wanted.
_ON_CURVE, _LEADER, _BESIDE_AREA, _LEADER_TO_AREA = 0.55, 0.6, 1.5, 2.5
_NARROWER_SETTING, _SMALLER_AREA_NAME = 0.35, 0.7
_CROSSING_LINE, _CROSSING_EDGE, _LEADER_CROSSING_LINE, _COVERING_RIVAL = 0.9, 0.8, 0.4, 2.0
#: A label that may be left out is not worth a place that costs more than this.
_NOT_WORTH_IT = 0.75
#: A curve's name, or a marker's long one, that would cost more than this is easier to read in the key.
_BETTER_IN_KEY = 1.9
#: A stray name beside the fill factor reads as a remark on it, as in "FF = 0.71, no resistances".
_IN_MAIN_AREA = _BETTER_IN_KEY
#: So does a wide one next to the fill factor's name, or up to this many ems above or below it.
_HEADING_GAP = 3.0
#: Right beside a marker or another name, a name seems to belong to that. The cost is for each em too near.
_CROWDING, _ELBOW_ROOM = 0.4, 1.0
#: On a map, a name beside a contour reads as the value of the band that it lies in.
_BESIDE_CONTOUR = 1.3
#: A marker's name that is longer than this, in ems, is mostly far from the marker, so it needs a leader.
_LONG_NAME = 11
#: A name keeps its last place unless another is this much better, so that it does not flicker.
_LOYALTY = 0.3

_FIRST_BATCH = 12  # boxes tried at once: the first few usually hold the answer
_POINT = np.zeros(2)  # the half size of a box that is only a point


class _Verdict(NamedTuple):
    """For each of some boxes: a cost, which is infinite if it will not do, and what it lies on."""

    costs: Array
    crosses: NDArray[np.bool_]
    hides: NDArray[np.bool_]


def search(plot: Obstacles, mark: Mark, last: Placed | None) -> Placed | None:
    """The cheapest place that will do, if there is one."""
    roles = np.repeat(np.array(plot.roles(mark), int), plot.counts)
    optional = isinstance(mark, Label) and not mark.keyed and mark.side != "center"
    suits_key = isinstance(mark, Curve) or (isinstance(mark, Marker) and text_width(mark.name) > _LONG_NAME)
    best, lowest = None, _NOT_WORTH_IT if optional else _BETTER_IN_KEY if suits_key else math.inf
    for setting, lines in enumerate(settings(mark)):
        half = half_size(lines)
        surcharge = setting * (_SMALLER_AREA_NAME if isinstance(mark, Area) else _NARROWER_SETTING)
        for manner, least, list_boxes in _manners(plot, mark, half):
            again = last if last and last.choice[:2] == (manner, setting) else None
            if least + surcharge - (_LOYALTY if again else 0) >= lowest:
                continue
            boxes = list_boxes()
            costs = boxes.costs + least + surcharge
            if again and len(costs):
                moves = np.hypot(*(boxes.centers - again.center).T)
                costs[moves.argmin()] -= _LOYALTY if moves.min() < 2 else 0
            order = np.flatnonzero((costs < lowest) & plot.has_room(boxes.centers, half, CLEARANCE))
            for batch in _batches(order[np.argsort(costs[order], kind="stable")]):
                if costs[batch[0]] >= lowest:
                    break
                verdict = _judge(plot, mark, manner, boxes, batch, half, roles)
                totals = costs[batch] + verdict.costs
                if totals[k := int(totals.argmin())] < lowest:
                    lowest, center, anchor = totals[k], boxes.centers[batch[k]], boxes.anchors[batch[k]]
                    along = _along(plot, mark, anchor)
                    choice = Choice(manner, setting, bool(verdict.crosses[k]), along, boxes.inset)
                    best = placed(mark, lines, center, anchor, bool(verdict.hides[k]) or plot.is_map, choice)
    return best


def _batches(order: NDArray[np.intp]) -> Iterator[NDArray[np.intp]]:
    start, size = 0, _FIRST_BATCH
    while start < len(order):
        yield order[start : start + size]
        start, size = start + size, 3 * size


def _manners(plot: Obstacles, mark: Mark, half: Array) -> Iterator[tuple[Manner, float, Callable[[], Boxes]]]:
    """The manners in which a mark can be named. Each has its cost, and a way to list its boxes."""
    if isinstance(mark, Marker):
        spot = plot.markers[mark][None]
        # A name keeps outside the largest marker on its point.
        radius = max(m.radius for m, at in plot.markers.items() if math.dist(at, spot[0]) <= m.radius)
        if text_width(mark.name) <= _LONG_NAME:
            yield "beside", 0, lambda: places.around(spot, half, radius, mark.side)
        yield "leader", _LEADER, lambda: places.led_from_marker(spot, half, radius, mark.side, plot.size)
    elif isinstance(mark, Label):
        spots = plot.frame.locate(mark.x, mark.y)
        spots = spots[plot.frame.holds(spots)]
        if mark.side == "center":
            yield "on", 0, lambda: Boxes(spots, spots, np.linspace(0, 1, len(spots)))
            return
        yield "beside", 0, lambda: places.around(spots, half, 0.0, mark.side)
        if mark.keyed:
            yield "leader", _LEADER, lambda: places.led(spots[:1], np.zeros(1), half, 0.0, mark.side)
    elif isinstance(mark, Area):
        outline = plot.frame.locate(mark.x, mark.y)
        yield "on", 0, lambda: places.within(outline, half, plot.size)
        if len(outline) == 4 and mark.name_size <= 1:
            yield "beside", _BESIDE_AREA, lambda: places.next_to_bar(outline, half, plot.size)
        yield "leader", _LEADER_TO_AREA, lambda: places.led_from_area(outline, half, plot.size)
    elif isinstance(mark, Curve | Points | Arrow):
        line, radius = plot.lines[mark], half_width(mark)
        wanted = 0.5 if isinstance(mark, Arrow) else mark.name_at
        beside, on = (_BESIDE_CONTOUR, 0.0) if plot.is_map else (0.0, _ON_CURVE)
        yield "beside", beside, lambda: places.beside_line(line, wanted, half, radius)
        if isinstance(mark, Curve) and len(line) * STEP > 8 * half[0]:  # it hides under a quarter
            yield "on", on, lambda: places.on_line(line, wanted)
        yield "leader", _LEADER, lambda: places.led_from_line(line, wanted, half, radius, _others(plot, mark))


def _others(plot: Obstacles, mark: Mark) -> Array:
    """The points of the lines that a leader from `mark` would seem to name, if it ended on one."""
    found = [np.empty((0, 2))]
    for other, line in plot.lines.items():
        named = isinstance(other, Curve) and other.name and other.width != "band" and other is not mark
        if named or is_rival(other, mark):
            found.append(line)
    return np.concatenate(found)


def _judge(
    plot: Obstacles,
    mark: Mark,
    manner: Manner,
    boxes: Boxes,
    batch: NDArray[np.intp],
    half: Array,
    roles: NDArray[np.int_],
) -> _Verdict:
    """How some of the boxes stand to the lines. `roles` has the role of each of the plot's points."""
    centers, anchors = boxes.centers[batch], boxes.anchors[batch]
    reach = half + (9 if manner == "leader" else 1.6)
    (left, top), (right, bottom) = centers.min(axis=0) - reach, centers.max(axis=0) + reach
    x, y = plot.points.T
    near = np.flatnonzero((x > left) & (x < right) & (y > top) & (y < bottom))
    near = near[np.argsort(roles[near], kind="stable")]
    by_role = [slice(*ends) for ends in pairwise(np.searchsorted(roles[near], range(len(Role) + 1)).tolist())]
    points = plot.points[near]
    own_points, rival_points = points[by_role[Role.OWN]], points[by_role[Role.RIVAL]]
    distances = gaps(centers, half, points) - plot.radii[near]
    own, rival, faint, edge = (distances[:, part].min(axis=1, initial=9) for part in by_role)

    costs = _CROSSING_LINE * (faint < CLEARANCE) + _CROSSING_EDGE * (edge < CLEARANCE)
    if isinstance(mark, Curve) or is_main(mark):
        costs += _CROWDING * np.maximum(_ELBOW_ROOM - plot.room_around(centers, half), 0)
    good = rival >= CLEARANCE
    if plot.main and "=" not in mark.name:  # a name with a value of its own is no remark on another
        good &= ~_heads(plot.main, centers, half)
    if manner == "leader":
        paths = leaders(centers, anchors, half, boxes.inset)[:, :-1].reshape(-1, 2)
        good &= (own >= CLEARANCE) | isinstance(mark, Area)
        good &= ~_blocked(plot, mark, paths, anchors[0]).reshape(len(batch), -1).any(axis=1)
        crossed = nearest(paths, _POINT, rival_points) < 0.25
        costs += _LEADER_CROSSING_LINE * crossed.reshape(len(batch), -1).any(axis=1)
        if isinstance(mark, Curve):
            costs += _IN_MAIN_AREA * _in_areas(plot, centers, is_main)
    elif isinstance(mark, Curve | Points | Arrow):
        if manner == "beside":
            good &= (own >= 0.1) & (own <= FURTHEST) & (rival >= own + DOUBT)
            # A long name may touch its curve with one corner, and yet lie along another.
            good &= nearest(centers, _POINT, own_points) <= nearest(centers, _POINT, rival_points)
            costs += _CROSSING_LINE * (faint < own - 0.25)  # a faint line lies between the two
            costs += _CROSSING_EDGE * (edge < own - 0.1)
        costs += 0.2 * np.maximum(1.5 - rival, 0)
    elif isinstance(mark, Area) and manner == "beside":
        good &= ~_in_areas(plot, centers, lambda other: bool(other.name))
    elif isinstance(mark, Label) and mark.side == "center":
        costs, good = costs + _COVERING_RIVAL * ~good, np.full(len(batch), True)
    elif isinstance(mark, Marker):
        others = [spot for other, spot in plot.markers.items() if other.name and other is not mark]
        to_others = nearest(centers, half, np.reshape(others, (-1, 2)))
        good &= to_others >= nearest(centers, half, anchors[:1]) - 0.05
    hides = np.minimum(np.minimum(9 if isinstance(mark, Area) else own, rival), faint) < 0.05
    return _Verdict(np.where(good, costs, np.inf), np.minimum(faint, edge) < CLEARANCE, hides)


def _heads(main: Placed, centers: Array, half: Array) -> NDArray[np.bool_]:
    """Which boxes would read as a heading or a footnote of the main name."""
    across, down = (np.abs(centers - main.center) - half - main.half).T
    return np.asarray((2 * half[0] > main.half[0]) & (across < 1) & (down < _HEADING_GAP))


def _in_areas(plot: Obstacles, points: Array, counts: Callable[[Area], bool]) -> NDArray[np.bool_]:
    """Which points lie within the bounds of an area that counts."""
    inside = np.zeros(len(points), bool)
    for area, outline in plot.lines.items():
        if isinstance(area, Area) and counts(area) and len(outline):
            inside |= ((points > outline.min(axis=0)) & (points < outline.max(axis=0))).all(axis=1)
    return inside


def _blocked(plot: Obstacles, mark: Mark, points: Array, anchor: Array) -> NDArray[np.bool_]:
    """Which points of leader lines are on a name or a marker."""
    taken = plot.taken
    if isinstance(mark, Marker | Label):  # the line may start within a ring around its own point
        taken = taken[~(np.abs(anchor - taken[:, :2]) <= taken[:, 2:]).all(axis=1)]
    across, down = (np.abs(points[:, k, None] - taken[:, k]) - taken[:, k + 2] for k in (0, 1))
    return np.asarray((np.maximum(across, down) < 0.05).any(axis=1))


def _along(plot: Obstacles, mark: Mark, anchor: Array) -> Point:
    """Where on its mark an anchor is, so that it can be found again when the mark has moved."""
    if isinstance(mark, Area):
        low, high = bounds(plot.frame.locate(mark.x, mark.y), plot.size)
        return pair((anchor - low) / (high - low + 1e-9))
    if (line := plot.lines.get(mark)) is None:
        return 0, 0
    return int(np.abs(line - anchor).sum(axis=1).argmin()) / max(len(line) - 1, 1), 0
