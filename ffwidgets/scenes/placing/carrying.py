"""Moving names along with their marks during a drag, which is far quicker than seeking places afresh."""

import math
from collections.abc import Sequence
from itertools import accumulate, islice

import numpy as np

from ffwidgets.core.constants import Array
from ffwidgets.scenes.placing.boxes import bounds, gaps, holds_boxes
from ffwidgets.scenes.placing.names import (
    Placed,
    half_size,
    placed,
    settings,
)
from ffwidgets.scenes.placing.obstacles import (
    CLEARANCE,
    DOUBT,
    FURTHEST,
    Obstacles,
    Role,
)
from ffwidgets.scenes.scene import (
    Area,
    Arrow,
    Curve,
    Label,
    Mark,
    Marker,
    Points,
    Region,
)


def carry(plot: Obstacles, pairs: Sequence[tuple[Mark, Placed]]) -> dict[Mark, Placed]:
    """Move names along with their marks, and keep those that are still as clear as they were."""
    moved = [label for mark, last in pairs if (label := _carried(plot, mark, last))]
    if not moved:
        return {}
    probes = [_probes(label) for label in moved]
    rows = iter(_distances(plot, np.array([box for boxes in probes for box in boxes])))
    kept = {}
    for label, boxes in zip(moved, probes, strict=True):
        roles = plot.roles(label.mark)
        distances = [_by_role(next(rows), roles) for _ in boxes]
        if _is_free(plot, label) and _is_still_clear(label, *distances):
            plot.add(label)
            kept[label.mark] = label
    return kept


def _carried(plot: Obstacles, mark: Mark, last: Placed) -> Placed | None:
    choice = last.choice
    lines = next(islice(settings(mark), choice.setting, None), None)
    if lines is None or isinstance(mark, Region) or (isinstance(mark, Label) and np.size(mark.x) > 1):
        return None
    half = half_size(lines)
    if isinstance(mark, Marker):
        anchor = plot.markers[mark]
    elif isinstance(mark, Label):
        anchor = plot.frame.locate(mark.x, mark.y)[0]
    elif isinstance(mark, Area):
        outline = plot.frame.locate(mark.x, mark.y)
        low, high = bounds(outline, plot.size)
        anchor = low + choice.along * (high - low)
        if choice.manner != "on" or not holds_boxes(outline, anchor[None], half)[0]:
            return None
    else:
        line = plot.lines[mark]
        anchor = line[round(choice.along[0] * (len(line) - 1))]
    # As its text changes, a box grows away from its anchor.
    center = anchor.tolist()
    for k, size in enumerate(half.tolist()):
        offset = last.center[k] - last.anchor[k]
        center[k] += offset + math.copysign(1, offset) * (abs(offset) >= last.half[k]) * (size - last.half[k])
    return placed(mark, lines, np.array(center), anchor, last.backed, choice)


def _probes(label: Placed) -> list[tuple[float, ...]]:
    """A name's box. For a name off its line, also the point that must tell which line that is."""
    box, manner = (*label.center, *label.half), label.choice.manner
    if not isinstance(label.mark, Curve | Points | Arrow) or manner == "on":
        return [box]
    return [box, (*(label.anchor if manner == "leader" else label.center), 0, 0)]


def _distances(plot: Obstacles, boxes: Array) -> list[list[float]]:
    """From each box, a row of centre and half size, to each line."""
    found = np.full((len(boxes), len(plot.counts)), 9.0)
    if drawn := [k for k, count in enumerate(plot.counts) if count]:
        apart = gaps(boxes[:, :2], boxes[:, 2:].T[..., None], plot.points) - plot.radii
        starts = [0, *accumulate(plot.counts)]
        found[:, drawn] = np.minimum.reduceat(apart, [starts[k] for k in drawn], axis=1)
    return list(found.tolist())


def _is_free(plot: Obstacles, label: Placed) -> bool:
    left, top, right, bottom = label.box
    (x, y), (across, down) = label.center, label.half
    return min(left, top, plot.frame.width - right, plot.frame.height - bottom) >= 0 and all(
        max(abs(x - i) - across - wide, abs(y - j) - down - tall) >= CLEARANCE / 2
        for i, j, wide, tall in plot.taken.tolist()
    )


def _by_role(distances: Sequence[float], roles: Sequence[int]) -> list[float]:
    least = [9.0] * len(Role)
    for distance, role in zip(distances, roles, strict=True):
        least[role] = min(least[role], distance)
    return least


def _is_still_clear(label: Placed, box: list[float], point: list[float] | None = None) -> bool:
    """The search's rules, a little eased. The lists hold the distance to the nearest line in each role."""
    if box[Role.RIVAL] < CLEARANCE / 2 or (
        min(box[Role.FAINT], box[Role.EDGE]) <= 0 and not label.choice.crosses
    ):
        return False
    if point is None:
        return True
    if label.choice.manner == "leader":
        return box[Role.OWN] > 0 and point[Role.RIVAL] > 0.28
    near_own = 0 < box[Role.OWN] <= FURTHEST + 0.1
    return near_own and box[Role.RIVAL] >= box[Role.OWN] + DOUBT / 2 and point[Role.OWN] <= point[Role.RIVAL]
