"""A check on a scene's names, for tests. It measures the marks' true outlines, apart from the placer."""

from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np

from ffwidgets.core.constants import Array
from ffwidgets.scenes.layout import Layout, lay_out
from ffwidgets.scenes.placing import Placed, is_rival
from ffwidgets.scenes.scene import Arrow, Curve, Marker, Points, Scene

#: In ems: a 400 px phone, a laptop or a slide, and a wide screen.
WIDTHS = (26, 42, 70)
_SMALLEST_TYPE = 0.85


def label_faults(scene: Scene, widths: Iterable[float] = WIDTHS) -> list[str]:
    """What is wrong with the names at each width, in words. It is empty if all is well.

    A name must be inside the frame and of legible size. It must cover no other name and no marker, and a
    curve's name, or the tip of its leader line, must be nearer to that curve than to any other.
    """
    return [f"At {width} em, {fault}" for width in widths for fault in layout_faults(lay_out(scene, width))]


def layout_faults(layout: Layout) -> Iterator[str]:
    """The faults of one layout."""
    frame, scene = layout.frame, layout.scene
    for first, second in combinations(layout.labels, 2):
        if (np.abs(np.subtract(first.center, second.center)) < np.add(first.half, second.half)).all():
            yield f"{first.text!r} covers {second.text!r}"
    lines = {mark: _dense(mark, layout) for mark in scene.marks if isinstance(mark, Curve | Points | Arrow)}
    for label in layout.labels:
        left, top, right, bottom = label.box
        if left < 0 or top < 0 or right > frame.width or bottom > frame.height:
            yield f"{label.text!r} leaves the frame"
        if min(line.size for line in label.lines) < _SMALLEST_TYPE:
            yield f"{label.text!r} is too small"
        for marker in scene.all(Marker):
            spot = frame.locate(marker.x, marker.y)
            if frame.holds(spot)[0] and _distance(label, spot, from_tip=False) < marker.radius:
                yield f"{label.text!r} covers the marker at ({marker.x:g}, {marker.y:g})"
        if label.mark in lines:
            own = _distance(label, lines[label.mark])
            if own > 1.3:
                yield f"{label.text!r} is far from its curve"
            for other, points in lines.items():
                if is_rival(other, label.mark) and _distance(label, points) <= own:
                    yield f"{label.text!r} sits on {other.name or other.id or 'another curve'!r}"


def _distance(label: Placed, points: Array, *, from_tip: bool = True) -> float:
    center, half = (label.leader[1], (0.0, 0.0)) if label.leader and from_tip else (label.center, label.half)
    return float(np.hypot(*np.maximum(np.abs(points - center) - half, 0).T).min(initial=np.inf))


def _dense(mark: Curve | Points | Arrow, layout: Layout) -> Array:
    points = layout.frame.locate(mark.x, mark.y)
    if not isinstance(mark, Points) and len(points) > 1:
        counts = np.nan_to_num(np.hypot(*np.diff(points, axis=0).T) / 0.05).astype(int) + 2
        points = np.concatenate(
            [np.linspace(*ends) for ends in zip(points, points[1:], counts, strict=False)]
        )
    return np.asarray(points[layout.frame.holds(points)])
