"""A scene at one size: its frame, its names in their places, and a key for the rest."""

import re
from dataclasses import dataclass

from ffwidgets.scenes.colors import INK
from ffwidgets.scenes.frame import Frame, fit_frame
from ffwidgets.scenes.placing import Placed, place_names, text_of
from ffwidgets.scenes.scene import Area, Curve, KeyEntry, Label, Mark, Marker, Points, Region, Scene, Swatch


@dataclass(frozen=True)
class Layout:
    """All that a renderer needs. Lengths are in ems."""

    scene: Scene
    frame: Frame
    labels: tuple[Placed, ...]
    key: tuple[KeyEntry, ...]
    #: The marks on show whose names have no place.
    unplaced: tuple[Mark, ...] = ()


def lay_out(
    scene: Scene,
    width: float = 42,
    height: float | None = None,
    *,
    titled: bool = False,
    least_sides: tuple[float, float] = (0, 0),
    before: Layout | None = None,
    quick: bool = False,
) -> Layout:
    """Lay a scene out in `width` by `height` ems, which include the axes but not the key.

    `titled` makes room for the scene's title. `least_sides` widens the left and right margins, to line up
    with another plot. Names stay where they were in the layout `before`, while that is still a good place.
    With `quick` they stay while it is clear, even if a better one has opened, and those that had no
    place still have none.
    """
    title = scene.title if titled else ""
    height = height or usual_height(scene, width)
    frame = fit_frame(scene.x, scene.y, scene.right, title, width, height, least_sides)
    quick = quick and before is not None and before.frame == frame
    waiting = before.unplaced if before and quick else ()
    labels, left_over = place_names(
        scene.marks, frame, before.labels if before else (), quick=quick, waiting=waiting
    )
    key = [*(_key_entry(mark) for mark in left_over if mark.keyed), *scene.key]
    return Layout(scene, frame, tuple(labels), tuple(dict.fromkeys(key)), tuple(left_over))


def usual_height(scene: Scene, width: float) -> float:
    """A wide plot is a little taller, and a narrow one a little shorter. `plot.css` has the same rule."""
    return scene.height * min(max(width / 42, 0.9), 1.25)


def _key_entry(mark: Mark) -> KeyEntry:
    if isinstance(mark, Label) and mark.key:
        return mark.key
    swatch: Swatch = "none"
    if isinstance(mark, Curve):
        solid: Swatch = "band" if mark.width == "band" else "thin" if mark.width == "thin" else "line"
        swatch = solid if mark.dash == "solid" else mark.dash
    elif isinstance(mark, Marker):
        swatch = mark.shape
    elif isinstance(mark, Region):
        swatch = "hatch" if mark.hatch else "fill"
    elif isinstance(mark, Area | Points):
        swatch = "area" if isinstance(mark, Area) else "dot"
    # A line that gives a value is a statement of its own.
    text = re.sub(r"(= [^\n,]+)\n", r"\1, ", text_of(mark)).replace("\n", " ")
    return KeyEntry(swatch, getattr(mark, "color", INK), text)
