"""A module's picture that hears the pointer and the keyboard.

A `Canvas` stretches its scene, and knows only handles and clicks. This keeps the cells square, and
reports whole strokes.
"""

import json
import math
from collections.abc import Callable, Sequence
from html import escape
from importlib.resources import files
from typing import NamedTuple

import ipywidgets
import numpy as np

from ffwidgets.scenes import Area, Curve, Label, Mark, Scene
from ffwidgets.scenes.module.board import Shade
from ffwidgets.scenes.text import FONT
from ffwidgets.widgets.kit.script import run_when_shown

_SCRIPT = files("ffwidgets.widgets.module_view").joinpath("surface.js").read_text("utf-8")
#: A cell's side in the SVG's units. It is large, so that whole numbers place everything well enough.
_CELL = 100
_HINTS = {
    "leaf": "Drag the leaf on to the cells →",
    "pole": "Drag to swing the pole's shadow",
    "paint": "Drag to shade cells, or to wipe them",
}
SURFACE_CSS = """
.ffw-surface { border-radius: .5em; touch-action: none; user-select: none; -webkit-user-select: none;
  outline: none; }
.ffw-surface[data-keys]:focus { outline: 2px solid var(--ffw-accent); }
.ffw-surface svg { display: block; width: 100%; max-height: 68vh; cursor: grab; }
.ffw-surface:active svg { cursor: grabbing; }
.ffw-surface svg[data-tool=paint] { cursor: crosshair; }
.ffw-surface polyline { fill: none; stroke-linecap: round; stroke-linejoin: round; }
.ffw-surface text { text-anchor: middle; dominant-baseline: central; }
.ffw-surface .ffw-hint { fill: var(--ffw-soft); }
.ffw-surface .ffw-cursor { display: none; fill: none; stroke: #ffd54a; stroke-width: 9; }
.ffw-surface[data-keys]:focus .ffw-cursor { display: inline; }
.ffw-surface .ffw-leaf { filter: drop-shadow(3px 6px 5px #0006);
  transform: translate(calc((var(--hand-x, var(--x)) - var(--x)) * 1px),
    calc((var(--hand-y, var(--y)) - var(--y)) * 1px)); }
[data-jp-theme-light="false"] .ffw-surface .ffw-shadow { stroke: var(--ffw-soft); stroke-width: 3; }
.ffw-surface .ffw-shadow { transform-origin: calc(var(--foot-x) * 1px) calc(var(--foot-y) * 1px);
  transform: rotate(calc(
    atan2(var(--hand-y, var(--y)) - var(--foot-y), var(--hand-x, var(--x)) - var(--foot-x))
    - atan2(var(--y) - var(--foot-y), var(--x) - var(--foot-x)))); }
"""


class Event(NamedTuple):
    """A `press` or `move` of the pointer at a point, a `step` by an arrow key, or a `toggle` by Space."""

    kind: str
    x: float
    y: float


class Surface(ipywidgets.VBox):
    """Shows a module's scene. `on_events` hears all that has happened since it was last called."""

    def __init__(self, on_events: Callable[[Sequence[Event]], None]) -> None:
        self._on_events = on_events
        #: Which showing of this widget spoke last, and the number of its last event.
        self._seen = ("", 0)
        self._picture = ipywidgets.HTML()
        box = ipywidgets.Text(layout={"display": "none"}, _dom_classes=("ffw-events",))
        box.observe(lambda change: self._heard(change.new), "value")
        script = ipywidgets.HTML(run_when_shown(_SCRIPT), layout={"display": "none"})
        super().__init__([self._picture, box, script], _dom_classes=("ffw-surface",))

    def draw(self, scene: Scene, shade: Shade) -> None:
        """Show the scene of this shade."""
        (left, right), (bottom, top) = scene.x.limits, scene.y.limits
        box = " ".join(f"{_CELL * n:.0f}" for n in (left, -top, right - left, top - bottom))
        places = zip(("x", "y", "foot-x", "foot-y"), (*shade.place, *shade.board.pole_foot), strict=True)
        style = ";".join(f"--{name}:{_CELL * value:.1f}" for name, value in places)
        leaf = [mark for mark in scene.marks if mark.id.startswith("leaf")]
        shapes = [
            f'<g class="ffw-leaf">{"".join(map(_shape, leaf))}</g>' if mark.id == "leaf" else _shape(mark)
            for mark in scene.marks
            if not mark.id.startswith("leaf ")
        ]
        board, resting = shade.board, shade.position is None
        words = _HINTS[shade.tool] if resting else scene.caption
        middle = (board.width - (2.7 if resting and shade.tool == "leaf" else 0)) / 2
        hint = (
            f'<text class="ffw-hint" x="{_CELL * middle:.0f}" y="{_CELL * board.leaf_rest[1]:.0f}" '
            f'font-size="{min(42, 4 * board.width)}">{escape(words)}</text>'
        )
        self._picture.value = (
            f'<svg viewBox="{box}" style="{style}" data-tool="{shade.tool}" role="img" '
            f'aria-label="{escape(scene.description)}" data-cell-size="{_CELL}" '
            f'data-seen="{escape(self._seen[0])} {self._seen[1]}">'
            f"{hint}{''.join(shapes)}{_cursor(shade)}</svg>"
        )

    def _heard(self, report: str) -> None:
        try:
            page, events = json.loads(report)
            last = self._seen[1] if page == self._seen[0] else 0
            new = [Event(str(kind), float(x), float(y)) for number, kind, x, y in events if number > last]
            seen = str(page), int(events[-1][0])
        except (ValueError, TypeError, IndexError):
            return
        if new and all(math.isfinite(event.x + event.y) for event in new):
            self._seen = seen
            self._on_events(new)


def _shape(mark: Mark) -> str:
    if isinstance(mark, Label):
        x, y = _CELL * np.asarray(mark.x), -_CELL * np.asarray(mark.y)
        font = (
            f'font-family="{FONT}" font-size="{38 * mark.size:.0f}" font-weight="{700 if mark.bold else 500}"'
        )
        return f'<text x="{x:.0f}" y="{y:.0f}" fill="{mark.color}" {font}>{escape(mark.text)}</text>'
    assert isinstance(mark, Area | Curve)
    pairs = zip(np.asarray(mark.x).tolist(), np.asarray(mark.y).tolist(), strict=True)
    points = " ".join([f"{_CELL * x:.0f},{-_CELL * y:.0f}" for x, y in pairs])
    more = f' opacity="{mark.opacity:.2f}"' if mark.opacity < 1 else ""
    more += ' class="ffw-shadow"' if mark.id == "shadow" else ""
    if isinstance(mark, Area):
        return f'<polygon points="{points}" fill="{mark.color}"{more}/>'
    width = 6 if mark.width == "bold" else 3.5
    return f'<polyline points="{points}" stroke="{mark.color}" stroke-width="{width}"{more}/>'


def _cursor(shade: Shade) -> str:
    """A frame round the cell that Space would paint."""
    cell = shade.board.cell_at(*shade.place)
    if shade.tool != "paint" or cell is None:
        return ""
    (x, y), width = _CELL * shade.board.centers[cell], _CELL * shade.board.cell_width
    return (
        f'<rect class="ffw-cursor" x="{x - width / 2:.0f}" y="{y - _CELL / 2:.0f}" width="{width:.0f}" '
        f'height="{_CELL}" rx="10"/>'
    )
