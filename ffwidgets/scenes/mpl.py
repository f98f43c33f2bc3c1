"""Scenes as a matplotlib figure. Importing this module imports matplotlib."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.text import Annotation
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform
from numpy.typing import ArrayLike

from ffwidgets.core.constants import Array
from ffwidgets.scenes import shapes
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.colors import GREY, INK, label_color, on_paper
from ffwidgets.scenes.frame import TICK_GAP, TICK_SIZE, Tick
from ffwidgets.scenes.layout import Layout
from ffwidgets.scenes.scene import DASHES, LINE_WIDTHS, POINT_RADIUS, Area, Curve, Dash, Points, Region
from ffwidgets.scenes.sheet import Sheet
from ffwidgets.scenes.text import Level, plain, runs

_EM = 14  # points
#: matplotlib's own typeface is the one that every installation has. It is wide, so it is set smaller.
_FONT, _FONT_SIZE = "DejaVu Sans", 0.86 * _EM
_ALIGN = {"start": "left", "middle": "center", "end": "right"}
_SCRIPTS = {"sub": "$_{%s}$", "sup": "$^{%s}$", "sup sub": "$^{_{%s}}$"}


def to_figure(sheet: Sheet) -> Figure:
    """A figure with an `Axes` for each plot, whose data are in the units written on the axes."""
    figure = Figure(figsize=(sheet.width * _EM / 72, sheet.height * _EM / 72), facecolor="white")
    figure.set_layout_engine("none")  # whatever the user's settings say, since the names are placed already
    for (x, y), layout in sheet.panels:
        wide, tall = layout.frame.width / sheet.width, layout.frame.height / sheet.height
        _panel(figure.add_axes((x / sheet.width, 1 - y / sheet.height - tall, wide, tall)), layout)
    _draw(figure, figure, _from_ems(sheet.width, sheet.height) + figure.transFigure, sheet.shapes)
    return figure


def _panel(axes: Axes, layout: Layout) -> None:
    scene, frame = layout.scene, layout.frame
    axes.set(facecolor="none", axisbelow=True)
    axes.spines[:].set(color=GREY, linewidth=0.09 * _EM)
    axes.spines[["top", "right"]].set_visible(False)
    for order, mark in enumerate(scene.marks):
        if not isinstance(mark, Area | Curve | Points | Region):
            continue
        x, y, color = _shown(scene.x, mark.x), _shown(scene.y, mark.y), on_paper(mark.color)
        style: dict[str, Any] = {"label": plain(mark.name), "zorder": 1 + order / len(scene.marks)}
        if isinstance(mark, Curve):
            axes.plot(
                x, y, color=color, alpha=mark.opacity, **_stroke(LINE_WIDTHS[mark.width], mark.dash), **style
            )
        elif isinstance(mark, Points):
            style |= {"zorder": 2, "markersize": 2 * POINT_RADIUS * _EM, "markeredgewidth": 0}
            axes.plot(x, y, "o", color=color, alpha=mark.opacity, **style)
        elif isinstance(mark, Area):
            edge = _stroke(LINE_WIDTHS["thin"], mark.outline or "solid")
            style |= {
                "linewidth": edge["linewidth"] if mark.outline else 0,
                "linestyle": edge["linestyle"] if mark.outline else "-",
            }
            axes.fill(x, y, facecolor=to_rgba(color, mark.opacity), edgecolor=color, **style)
        else:
            paint = to_rgba(color, mark.opacity * to_rgba(color)[3])
            style |= (
                {"hatch": "///", "fill": False, "edgecolor": paint} if mark.hatch else {"facecolor": paint}
            )
            axes.add_patch(PathPatch(_rings(x, y), linewidth=0, **style | {"zorder": 0.1}))
    _set_axis(axes, "x", frame.x, frame.x_ticks)
    _set_axis(axes, "y", frame.y, frame.y_ticks)
    if frame.upright:
        axes.tick_params("x", labelrotation=90)
    if frame.second:
        second = axes.twinx()
        second.spines[:].set(visible=False, color=GREY, linewidth=0.09 * _EM)
        second.spines["right"].set_visible(True)
        _set_axis(second, "y", frame.second, frame.second_ticks)
        second.grid(False)
    to_axes = _from_ems(frame.width, frame.height) + axes.transAxes
    _draw(axes.figure, axes, to_axes, shapes.zero_lines(frame), order=0.6)
    _draw(axes.figure, axes, to_axes, [*shapes.title(frame), *shapes.annotations(layout)])


def _set_axis(axes: Any, name: str, axis: Axis, ticks: tuple[Tick, ...]) -> None:
    low, high = axis.limits
    places = np.array([low + tick.share * (high - low) for tick in ticks])
    axes.set(**{f"{name}scale": "log" if axis.log else "linear"})
    drawn = getattr(axes, f"{name}axis")
    if not (ticks or axis.label):
        axes.spines["bottom" if name == "x" else "left"].set_visible(False)
    font = {"fontfamily": _FONT, "color": on_paper(INK)}
    texts = [_markup(tick.text) for tick in ticks]
    drawn.set_ticks(10**places if axis.log else places, texts, fontsize=TICK_SIZE * _FONT_SIZE, **font)
    drawn.set_ticks([], minor=True)
    drawn.set_tick_params(length=0, pad=TICK_GAP * _EM)
    drawn.set_label_text(_markup(axis.label), fontsize=_FONT_SIZE, **font)
    drawn.grid(
        axis.grid, **({"color": GREY, "alpha": shapes.GRID_OPACITY, "linewidth": 1} if axis.grid else {})
    )
    axes.set(**{f"{name}lim": (axis.low / axis.size, axis.high / axis.size)})


def _draw(
    figure: Any, owner: Any, transform: Transform, drawn: Iterable[shapes.Drawn], order: float = 3
) -> None:
    """Add shapes to a figure or its axes. `transform` takes their positions to the display's."""
    artist: Any
    for one in drawn:
        if isinstance(one, shapes.Text):
            artist = Annotation(
                _markup(one.text),
                one.at,
                (one.offset[0] * _EM, -(one.offset[1] + 0.32 * one.size) * _EM),
                xycoords=transform,
                textcoords="offset points",
                annotation_clip=False,
                ha=_ALIGN[one.align],
                va="baseline",
                color=label_color(one.color, themed=False),
                fontfamily=_FONT,
                fontsize=one.size * _FONT_SIZE * (0.96 if one.bold else 1),
                fontweight="bold" if one.bold else "normal",
            )
        elif isinstance(one, shapes.Line):
            x, y = zip(one.start, one.end, strict=True)
            line = _stroke(one.width, one.dash)
            artist = Line2D(x, y, color=on_paper(one.color), alpha=one.opacity, transform=transform, **line)
        else:
            artist = Circle((0, 0), one.radius) if one.radius else Polygon(one.corners)
            fill = to_rgba(on_paper(one.fill or "none"))
            around = Affine2D().scale(_EM / 72, -_EM / 72) + figure.dpi_scale_trans
            artist.set(
                facecolor=(*fill[:3], fill[3] * one.opacity),
                edgecolor=on_paper(one.edge or "none"),
                linewidth=one.edge_width * _EM,
                transform=around + ScaledTranslation(*one.at, transform),  # type: ignore[arg-type]
            )
        owner.add_artist(artist).set(clip_on=False, zorder=order)


def _from_ems(width: float, height: float) -> Affine2D:
    return Affine2D().scale(1 / width, -1 / height).translate(0, 1)


def _shown(axis: Axis, values: ArrayLike) -> Array:
    """Values in the unit written on the axis."""
    places = np.ravel(axis.place(values))
    return np.asarray(10 ** np.clip(places, -300, 300)) if axis.log else places


def _stroke(width: float, dash: Dash) -> dict[str, Any]:
    pattern = (0, [length / width for length in DASHES[dash]]) if DASHES[dash] else "-"
    return {
        "linewidth": width * _EM,
        "linestyle": pattern,
        "dash_capstyle": "round",
        "solid_capstyle": "round",
    }


def _rings(x: Array, y: Array) -> Path:
    """matplotlib cuts a hole only where a ring turns the other way from the one around it."""
    points = np.column_stack([x, y])
    pieces = np.split(points, np.flatnonzero(np.isnan(x + y)))
    rings = [ring for piece in pieces if len(ring := piece[~np.isnan(piece).any(axis=1)]) > 2]
    paths = []
    for ring in rings:
        probes = ring[:: len(ring) // 7 + 1]
        depth = sum(Path(other).contains_points(probes).mean() > 0.5 for other in rings if other is not ring)
        turn = np.sum(ring[:, 0] * np.roll(ring[:, 1], -1) - ring[:, 1] * np.roll(ring[:, 0], -1))
        turned = ring if (turn > 0) == (depth % 2 == 0) else ring[::-1]
        paths.append(Path(np.concatenate([turned, turned[:1]]), closed=True))
    return Path.make_compound_path(*paths)


def _markup(text: str) -> str:
    """Text as matplotlib spells it, where a dollar sign would start a formula."""
    return "\n".join(
        "".join(
            run.replace("$", r"\$") if level == "base" else _script(run, level) for run, level in runs(line)
        )
        for line in text.split("\n")
    )


def _script(run: str, level: Level) -> str:
    escaped = re.sub(r"([$%#_{} ])", r"\\\1", re.sub(r"[\\^~]", "", run))
    return _SCRIPTS[level] % rf"\mathregular{{{escaped}}}"
