"""The few shapes that everything but a plot's data is made of, so that all renderers draw the same picture.

Lengths are in ems, with y downwards.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ffwidgets.scenes.colors import GREY, INK, PAGE
from ffwidgets.scenes.frame import TICK_GAP, TICK_SIZE, Frame
from ffwidgets.scenes.layout import Layout
from ffwidgets.scenes.placing import Placed, Point
from ffwidgets.scenes.scene import (
    LINE_WIDTHS,
    MARKER_RADIUS,
    Arrow,
    ColorKey,
    Dash,
    Handle,
    KeyEntry,
    Marker,
    Shape,
)
from ffwidgets.scenes.text import LINE_HEIGHT, text_width, wrap

Align = Literal["start", "middle", "end"]

SWATCH_WIDTH = 1.7
GRID_OPACITY, AREA_OPACITY, BAND_OPACITY, BACKING_OPACITY = 0.2, 0.25, 0.45, 0.85
COLOR_KEY_HEIGHT = 3.8
_OUTLINES: dict[Shape, tuple[Point, ...]] = {
    "diamond": ((0, -1.35), (1.15, 0), (0, 1.35), (-1.15, 0)),
    "square": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "triangle": ((0, -1.25), (1.2, 0.9), (-1.2, 0.9)),
}


@dataclass(frozen=True)
class Text:
    """One line of text, whose middle is `offset` from `at`. An `upright` one reads upwards."""

    at: Point
    offset: Point
    text: str
    color: str = INK
    size: float = 1.0
    bold: bool = False
    align: Align = "middle"
    upright: bool = False


@dataclass(frozen=True)
class Line:
    start: Point
    end: Point
    color: str
    width: float = 0.07
    dash: Dash = "solid"
    opacity: float = 1.0


@dataclass(frozen=True)
class Glyph:
    """A polygon around `at`, or a circle if it has a `radius`. It keeps its size as the plot stretches."""

    at: Point
    corners: tuple[Point, ...] = ()
    radius: float = 0.0
    fill: str | None = None
    opacity: float = 1.0
    edge: str | None = None
    edge_width: float = 0.08


Drawn = Text | Line | Glyph


def grid(frame: Frame) -> Iterator[Drawn]:
    """The grid and the lines of the axes."""
    wide, tall = frame.width, frame.height
    for share, _ in frame.x_ticks if frame.x.grid else ():
        yield Line((share * wide, 0), (share * wide, tall), GREY, opacity=GRID_OPACITY)
    for share, _ in frame.y_ticks if frame.y.grid else ():
        yield Line((0, (1 - share) * tall), (wide, (1 - share) * tall), GREY, opacity=GRID_OPACITY)
    yield from zero_lines(frame)
    # An axis with nothing written on it has no line, so a scene can be a plain drawing.
    if frame.x_ticks or frame.x.label:
        yield Line((0, tall), (wide, tall), GREY, 0.09)
    if frame.y_ticks or frame.y.label:
        yield Line((0, 0), (0, tall), GREY, 0.09)
    if frame.second:
        yield Line((wide, 0), (wide, tall), GREY, 0.09)


def zero_lines(frame: Frame) -> Iterator[Line]:
    """A darker line of the grid, where an axis passes through zero."""
    for axis, across in ((frame.x, False), (frame.y, True)):
        if axis.grid and axis.low < 0 < axis.high:
            share = float(axis.fraction(0))
            x, y = share * frame.width, (1 - share) * frame.height
            start, end = ((0.0, y), (frame.width, y)) if across else ((x, 0.0), (x, frame.height))
            yield Line(start, end, GREY, opacity=0.7)


def axis_texts(frame: Frame) -> Iterator[Drawn]:
    """The ticks and titles of the axes."""
    wide, tall = frame.width, frame.height
    for share, text in frame.x_ticks:
        at = (share * wide, tall)
        if frame.upright:
            yield Text(at, (0, TICK_GAP), text, size=TICK_SIZE, align="end", upright=True)
        else:
            yield from paragraph(at, (0, TICK_GAP), text, size=TICK_SIZE)
    depth = LINE_HEIGHT * (frame.x.label.count("\n") + 1)
    yield from paragraph((wide / 2, tall), (0, frame.bottom - depth - 0.2), frame.x.label)
    sides = (
        (frame.y, frame.y_ticks, 0, -1, frame.left),
        (frame.second, frame.second_ticks, wide, 1, frame.right),
    )
    for axis, ticks, x, outwards, margin in sides:
        for share, text in ticks:
            rise = TICK_SIZE * LINE_HEIGHT * (text.count("\n") + 1) / 2
            align: Align = "end" if outwards < 0 else "start"
            at = (x, (1 - share) * tall)
            yield from paragraph(at, (outwards * TICK_GAP, -rise), text, size=TICK_SIZE, align=align)
        lines = axis.label.split("\n") if axis and axis.label else []
        first = -margin + 0.1 if outwards < 0 else margin - 0.1 - LINE_HEIGHT * len(lines)
        for k, line in enumerate(lines):
            yield Text((x, tall / 2), (first + LINE_HEIGHT * (k + 0.5), 0), line, upright=True)


def title(frame: Frame) -> Iterator[Drawn]:
    yield from paragraph((0, 0), (0.1 - frame.left, 0.1 - frame.top), frame.title, bold=True, align="start")


def paragraph(
    at: Point, offset: Point, text: str, *, size: float = 1.0, bold: bool = False, align: Align = "middle"
) -> Iterator[Text]:
    """Lines whose top is `offset` from `at`."""
    for k, line in enumerate(text.split("\n") if text else ()):
        yield Text(at, (offset[0], offset[1] + size * LINE_HEIGHT * (k + 0.5)), line, INK, size, bold, align)


def annotations(layout: Layout) -> Iterator[Drawn]:
    """What lies over the curves: arrows, markers, names and any message."""
    frame, scene = layout.frame, layout.scene
    for arrow in scene.all(Arrow):
        yield from _arrow(arrow, frame)
    markers = scene.all(Marker)
    spots = frame.locate([mark.x for mark in markers], [mark.y for mark in markers])
    for mark, (x, y), shown in zip(markers, spots.tolist(), frame.holds(spots), strict=True):
        if shown and isinstance(mark, Handle):
            yield Glyph((x, y), radius=mark.radius - 0.1, edge=PAGE, edge_width=0.36)
            yield Glyph((x, y), (), mark.radius - 0.1, mark.color, 0.2, mark.color, 0.2)
            if mark.fill:
                yield Glyph((x, y), radius=MARKER_RADIUS, fill=mark.fill)
        elif shown:
            yield from _symbol((x, y), mark.shape, mark.color, mark.radius)
    for label in layout.labels:
        yield from _label(label)
    lines = wrap(scene.message, frame.width - 2)
    middle = (frame.width / 2, frame.height / 2)
    yield from paragraph(middle, (0, -LINE_HEIGHT * len(lines) / 2), "\n".join(lines))


def swatch(at: Point, entry: KeyEntry) -> Iterator[Drawn]:
    """The sample of a key's entry. `at` is the middle of its left end."""
    (x, y), kind, color = at, entry.swatch, entry.color
    start, end, middle = (x + 0.1, y), (x + SWATCH_WIDTH - 0.3, y), (x + SWATCH_WIDTH / 2 - 0.1, y)
    if kind == "line" or kind == "thin":
        yield Line(start, end, color, LINE_WIDTHS["bold" if kind == "line" else kind])
    elif kind == "dashed" or kind == "dotted":
        yield Line(start, end, color, LINE_WIDTHS["normal"], kind)
    elif kind == "band":
        yield Glyph(middle, _box(0.7, 0.3), fill=color, opacity=BAND_OPACITY)
    elif kind == "area" or kind == "fill":
        opacity, edge = (AREA_OPACITY, color) if kind == "area" and color != PAGE else (1, GREY)
        yield Glyph(middle, _box(0.65, 0.42), fill=color, opacity=opacity, edge=edge, edge_width=0.06)
    elif kind == "hatch":
        yield Glyph(middle, _box(0.65, 0.42), edge=GREY, edge_width=0.06)
        for shift in (-0.35, 0, 0.35):
            yield Line((middle[0] + shift - 0.25, y + 0.38), (middle[0] + shift + 0.25, y - 0.38), color)
    elif kind != "none":
        yield from _symbol(middle, kind, color, MARKER_RADIUS)


def color_bar(at: Point, key: ColorKey, width: float) -> Iterator[Drawn]:
    """A colour key, `COLOR_KEY_HEIGHT` deep, with its top left corner at `at`."""
    x, y = at
    yield from paragraph(at, (0, 0.1), key.title, align="start")
    step = width / len(key.colors)
    for k, color in enumerate(key.colors):
        yield Glyph((x + step * (k + 0.5), y + 1.9), _box(step / 2 + 0.02, 0.42), fill=color)
    free_from = -math.inf
    for share, text in key.ticks:
        half = TICK_SIZE * text_width(text) / 2
        middle = min(max(share * width, half), width - half)
        if middle - half >= free_from:
            yield Line((x + share * width, y + 2.3), (x + share * width, y + 2.55), GREY)
            yield Text((x + middle, y + 3.15), (0, 0), text, size=TICK_SIZE)
            free_from = middle + half + 0.4


def _box(across: float, down: float, offset: Point = (0, 0)) -> tuple[Point, ...]:
    return tuple(
        (offset[0] + i * across, offset[1] + j * down) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))
    )


def _symbol(at: Point, shape: Shape, color: str, radius: float) -> Iterator[Drawn]:
    if shape == "ring":
        yield Glyph(at, radius=radius, edge=color, edge_width=0.14)
    elif shape == "cross":
        for turn in (1, -1):
            yield Glyph(at, ((-radius, -turn * radius), (radius, turn * radius)), edge=color, edge_width=0.16)
    else:
        corners = tuple((x * radius, y * radius) for x, y in _OUTLINES.get(shape, ()))
        yield Glyph(at, corners, 0 if corners else radius, color, edge=INK if color == PAGE else PAGE)


def _arrow(arrow: Arrow, frame: Frame) -> Iterator[Drawn]:
    wanted = frame.locate(arrow.x, arrow.y)
    ends = np.clip(wanted, 0, (frame.width, frame.height))
    length = float(np.hypot(*(ends[1] - ends[0])))
    if not length > 0.05:
        return
    (x0, y0), (x1, y1) = ends.tolist()
    yield Line((x0, y0), (x1, y1), arrow.color, 0.1)
    size = min(0.6, length / 2)
    for tip, sign, shown in list(zip(((x1, y1), (x0, y0)), (1, -1), frame.holds(wanted)[::-1], strict=True))[
        : arrow.heads
    ]:
        dx, dy = sign * size * (x0 - x1) / length, sign * size * (y0 - y1) / length
        if shown:
            yield Glyph(
                tip,
                ((0, 0), (dx - 0.4 * dy, dy + 0.4 * dx), (dx + 0.4 * dy, dy - 0.4 * dx)),
                fill=arrow.color,
            )


def _label(label: Placed) -> Iterator[Drawn]:
    color = getattr(label.mark, "color", INK)
    across, down = label.center[0] - label.anchor[0], label.center[1] - label.anchor[1]
    if label.leader:
        yield Line(*label.leader, color, LINE_WIDTHS["thin"])
    if label.backed:
        yield Glyph(label.anchor, _box(*label.half, (across, down)), fill=PAGE, opacity=BACKING_OPACITY)
    down -= label.half[1]
    for text, size, bold in label.lines:
        yield Text(label.anchor, (across, down + size * LINE_HEIGHT / 2), text, color, size, bold)
        down += size * LINE_HEIGHT
