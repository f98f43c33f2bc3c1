"""Scenes as SVG, with no library: whole files, and the layers around bqplot's marks on the screen."""

import re
import zlib
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from ffwidgets.core.constants import Array
from ffwidgets.scenes import shapes
from ffwidgets.scenes.colors import label_color, on_paper
from ffwidgets.scenes.layout import Layout
from ffwidgets.scenes.placing import Point
from ffwidgets.scenes.scene import (
    DASHES,
    LINE_WIDTHS,
    POINT_RADIUS,
    Area,
    Curve,
    Dash,
    Points,
    Region,
    Scene,
)
from ffwidgets.scenes.sheet import Sheet, compose
from ffwidgets.scenes.text import FONT, SIZES, runs

#: Pixels to the em in a file.
EM = 16
_BASELINE = 0.34  # ems from the middle of a line of text down to its baseline
_SHIFTS = {"base": 0.0, "sub": 0.2, "sup": -0.36, "sup sub": -0.22}


def to_svg(
    scenes: Sequence[Scene],
    *,
    title: str = "",
    caption: str = "",
    width: float | None = None,
    themed: bool = False,
    bare: bool = False,
) -> str:
    """A complete picture, `width` ems wide. `title`, `caption` and `bare` are as for `compose`.

    A `themed` one is for use inside a web page. It has no background, and takes its colours of text and
    page from the CSS variables `--ffw-text` and `--ffw-page`.
    """
    return sheet_svg(compose(scenes, title=title, caption=caption, width=width, bare=bare), themed=themed)


def sheet_svg(sheet: Sheet, *, themed: bool = False) -> str:
    pen = Pen(themed=themed)
    wide, tall = round(sheet.width * EM), round(sheet.height * EM)
    parts = [] if themed else [f'<rect width="{wide}" height="{tall}" fill="#ffffff"/>']
    for (x, y), layout in sheet.panels:
        parts.append(f'<g transform="translate({x * EM:.1f} {y * EM:.1f})">{_panel(pen, layout)}</g>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide}" '
        f'height="{tall}" viewBox="0 0 {wide} {tall}" role="img" aria-label="{escape(sheet.description)}" '
        f'font-family="{FONT}" font-size="{EM}">{"".join(parts)}{pen.draw(sheet.shapes)}</svg>'
    )


class Pen:
    """Writes shapes as SVG elements, in pixels that any drawing program can read.

    Given a frame to `stretch` over, it writes positions as shares of that and sizes in ems. The drawing then
    stays true while the browser resizes it.
    """

    def __init__(self, *, themed: bool, stretch: Point | None = None) -> None:
        self._themed, self._stretch = themed, stretch

    def draw(self, drawn: Iterable[shapes.Drawn]) -> str:
        return "".join(
            self._text(one)
            if isinstance(one, shapes.Text)
            else self._line(one)
            if isinstance(one, shapes.Line)
            else self._glyph(one)
            for one in drawn
        )

    def paint(self, **colors: str | None) -> str:
        """Attributes for `fill` and `stroke`. Only a style can hold a CSS variable."""
        if self._themed:
            return (
                'style="'
                + ";".join(f"{part}:{escape(color or 'none')}" for part, color in colors.items())
                + '"'
            )
        attributes = []
        for part, color in colors.items():
            solid = escape(on_paper(color or "none"))
            attributes.append(f'{part}="{solid[:7]}"')
        return " ".join(attributes)

    def stroke(self, width: float, dash: Dash = "solid") -> str:
        dashes = " ".join(map(self._length, DASHES[dash]))
        return f'stroke-width="{self._length(width)}" stroke-linecap="round" stroke-linejoin="round"' + (
            dashes and f' stroke-dasharray="{dashes}"'
        )

    def _length(self, ems: float) -> str:
        return f"{ems:.2f}em" if self._stretch else f"{ems * EM:.1f}"

    def _position(self, at: Point, suffix: str = "") -> str:
        if self._stretch:
            return f'x{suffix}="{at[0] / self._stretch[0]:.2%}" y{suffix}="{at[1] / self._stretch[1]:.2%}"'
        return f'x{suffix}="{at[0] * EM:.1f}" y{suffix}="{at[1] * EM:.1f}"'

    def _line(self, line: shapes.Line) -> str:
        ends = f"{self._position(line.start, '1')} {self._position(line.end, '2')}"
        look = f"{self.paint(stroke=line.color)} {self.stroke(line.width, line.dash)}"
        return f'<line {ends} {look} opacity="{line.opacity:g}"/>'

    def _glyph(self, glyph: shapes.Glyph) -> str:
        x, y = (0, 0) if self._stretch else glyph.at
        if glyph.radius:
            shape = f'circle cx="{x * EM:.1f}" cy="{y * EM:.1f}" r="{glyph.radius * EM:.1f}"'
        else:
            corners = " ".join(f"{(x + i) * EM:.1f},{(y + j) * EM:.1f}" for i, j in glyph.corners)
            shape = f'polygon points="{corners}"'
        # Drawing programs do not read `#rrggbbaa`, so a file has the last two digits in its opacity.
        alpha = "" if self._themed else on_paper(glyph.fill or "")[7:]
        opacity = glyph.opacity * int(alpha or "ff", 16) / 255
        element = (
            f'<{shape} {self.paint(fill=glyph.fill, stroke=glyph.edge)} fill-opacity="{opacity:.3g}" '
            f'stroke-width="{glyph.edge_width * EM:.1f}"/>'
        )
        if not self._stretch:
            return element
        one_em = f'width="1em" height="1em" viewBox="0 0 {EM} {EM}"'
        return f"<svg {self._position(glyph.at)} {one_em}>{element}</svg>"

    def _text(self, text: shapes.Text) -> str:
        x, y = text.offset if self._stretch else np.add(text.at, text.offset)
        if text.upright:
            x, y = -y, x
        # An em in a text's own attributes is an em of its own size.
        unit = text.size if self._stretch else 1
        spans, shift = [], 0.0
        for run, level in runs(text.text):
            size = SIZES[level]
            drop, shift = (_SHIFTS[level] - shift) * text.size / unit, _SHIFTS[level]
            if self._stretch:
                drop /= size
            font = "" if size == 1 else f' font-size="{self._length(size * text.size / unit)}"'
            # A space at either end of a run would be dropped by some programs.
            words = re.sub("^ | $", "\xa0", escape(run, quote=False))
            spans.append(f'<tspan dy="{self._length(drop)}"{font}>{words}</tspan>' if drop or font else words)
        element = (
            f'<text x="{self._length(x / unit)}" y="{self._length((y + _BASELINE * text.size) / unit)}" '
            f'text-anchor="{text.align}" {self.paint(fill=label_color(text.color, themed=self._themed))}'
            + (f' font-size="{self._length(text.size)}"' if text.size != 1 else "")
            + (' font-weight="bold"' if text.bold else "")
            + (' transform="rotate(-90)"' if text.upright else "")
            + f">{''.join(spans)}</text>"
        )
        return f"<svg {self._position(text.at)}>{element}</svg>" if self._stretch else element


def regions(pen: Pen, layout: Layout) -> str:
    """The regions of a map, in pixels and not yet clipped to the frame."""
    frame, parts = layout.frame, []
    for region in layout.scene.all(Region):
        outline, opacity = (
            _path(frame.locate(region.x, region.y), closed=True),
            f'opacity="{region.opacity:g}"',
        )
        if region.hatch:
            tall, starts = round(frame.height * EM), np.arange(-frame.height, frame.width, 0.6) * EM
            stripes = "".join(f"M{x:.1f} {tall}l{tall} -{tall}" for x in starts)
            look = f"{pen.paint(stroke=region.color)} {pen.stroke(LINE_WIDTHS['thin'])}"
            lines = f'<path d="{stripes}" {look} {opacity}/>'
            parts.append(_clipped(lines, f'<path d="{outline}" clip-rule="evenodd"/>'))
        else:
            parts.append(
                f'<path d="{outline}" {pen.paint(fill=region.color)} fill-rule="evenodd" {opacity}/>'
            )
    return "".join(parts)


def curves(pen: Pen, layout: Layout) -> str:
    """The areas, curves and points, in pixels and not yet clipped to the frame."""
    frame, parts = layout.frame, []
    for mark in layout.scene.marks:
        if isinstance(mark, Area):
            edge = pen.stroke(LINE_WIDTHS["thin"], mark.outline or "solid")
            paint = pen.paint(fill=mark.color, stroke=mark.color if mark.outline else None)
            outline = _path(frame.locate(mark.x, mark.y), closed=True)
            parts.append(f'<path d="{outline}" {paint} fill-opacity="{mark.opacity:g}" {edge}/>')
        elif isinstance(mark, Curve):
            line = (
                f"{pen.paint(fill=None, stroke=mark.color)} {pen.stroke(LINE_WIDTHS[mark.width], mark.dash)}"
            )
            parts.append(
                f'<path d="{_path(frame.locate(mark.x, mark.y))}" {line} opacity="{mark.opacity:g}"/>'
            )
    for points in layout.scene.all(Points):
        spots = frame.locate(points.x, points.y)
        dots = "".join(f"M{x:.1f} {y:.1f}h.1" for x, y in (spots[frame.holds(spots)] * EM).tolist())
        line = f"{pen.paint(fill=None, stroke=points.color)} {pen.stroke(2 * POINT_RADIUS)}"
        parts.append(f'<path d="{dots}" {line} opacity="{points.opacity:g}"/>')
    return "".join(parts)


def _panel(pen: Pen, layout: Layout) -> str:
    frame = layout.frame
    area = f'<rect width="{frame.width * EM:.1f}" height="{frame.height * EM:.1f}"/>'
    return (
        _clipped(regions(pen, layout), area)
        + pen.draw([*shapes.grid(frame), *shapes.axis_texts(frame), *shapes.title(frame)])
        + _clipped(curves(pen, layout), area)
        + pen.draw(shapes.annotations(layout))
    )


def _clipped(elements: str, outline: str) -> str:
    # Ids are shared by a whole page, so each drawing is given its own.
    name = f"ffw{zlib.crc32((outline + elements).encode()):x}"
    return (
        elements and f'<clipPath id="{name}">{outline}</clipPath><g clip-path="url(#{name})">{elements}</g>'
    )


def _path(points: Array, *, closed: bool = False) -> str:
    """Path data, which starts afresh after each NaN."""
    steps, drawing = [], False
    for x, y in (points * EM).tolist():
        if real := x == x and y == y:
            steps.append(f"{'L' if drawing else 'M'}{x:.1f} {y:.1f}")
        elif drawing and closed:
            steps.append("Z")
        drawing = real
    return "".join(steps) + ("Z" if drawing and closed else "")
