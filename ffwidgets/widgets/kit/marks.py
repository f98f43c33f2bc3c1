"""The one door to bqplot: a figure that draws a scene's curves, areas and points, and takes drags and clicks.

Each mark that changes costs the browser several milliseconds. So all curves and areas share one mark, and a
mark sends nothing when it is drawn as it already is. bqplot's scales run from 0 to 1 whatever the axes are.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import ipywidgets
import numpy as np
import traitlets

from ffwidgets.core.constants import Array
from ffwidgets.scenes.scene import DASHES, LINE_WIDTHS, POINT_RADIUS, Area, Curve, Points, Scene

with warnings.catch_warnings():
    # bqplot 0.13 and its scales use features that traitlets has deprecated.
    warnings.simplefilter("ignore", DeprecationWarning)
    import bqplot

_WIDTHS = [*LINE_WIDTHS.items(), ("dots", 2 * POINT_RADIUS), ("none", 0)]
#: bqplot gives all the lines of a mark one width and dash, but each its own colour. So a line's colour is
#: written as an undefined CSS variable with a fallback, and these rules style it by that variable's name.
LINE_CSS = "".join(
    f'.ffw-canvas .line[style*="--ffw-{name}-"]{{stroke-width:{width}em!important}}'
    for name, width in _WIDTHS
) + "".join(
    f'.ffw-canvas .line[style*="-{name}-line"]{{stroke-dasharray:{dash[0]}em {dash[1]}em!important}}'
    for name, dash in DASHES.items()
    if dash
)


class _Lines(bqplot.Lines):
    """ipywidgets' check of colours refuses one CSS variable inside another."""

    colors = traitlets.List(["none"]).tag(sync=True)
    fill_colors: "traitlets.List[str]" = traitlets.List([]).tag(sync=True)


class _Row(NamedTuple):
    x: Array
    y: Array
    style: str
    color: str
    opacity: float
    fill: float = 0.0


class Marks:
    """`on_drag` hears a handle's index and its place, and `on_click` a place, as shares of the axes."""

    def __init__(
        self,
        on_drag: Callable[[int, float, float], None] | None,
        on_click: Callable[[float, float], None] | None,
    ) -> None:
        scales = {name: bqplot.LinearScale(min=0.0, max=1.0, allow_padding=False) for name in "xy"}
        self._lines, self._points = (_Lines(scales=scales, fill="inside", visible=False) for _ in range(2))
        marks = [self._lines, self._points]
        if on_click:
            marks.append(_click_target(scales, on_click))
        self._on_drag = on_drag
        self._held: int | None = None
        self._places = np.empty((2, 0))
        if on_drag:
            self._handles = bqplot.Scatter(
                scales=scales, default_size=250, enable_move=True, update_on_move=True, apply_clip=False
            )
            # Unlike drag events, changes of position wait for the kernel, so a fast drag builds no backlog.
            self._handles.observe(self._moved, ["x", "y"])
            self._handles.on_drag_start(self._taken)
            self._handles.on_drag_end(self._released)
            marks.append(self._handles)
        self._heard: tuple[float, float] | None = None
        self.figure = bqplot.Figure(
            marks=marks,
            scale_x=scales["x"],
            scale_y=scales["y"],
            fig_margin=dict.fromkeys(("top", "right", "bottom", "left"), 0),
            padding_y=0,
            **({} if bqplot.__version__.startswith("0.12") else {"display_toolbar": False}),
        )

    def draw(self, scene: Scene) -> None:
        lines, dots = [], []
        for mark in scene.marks:
            if not isinstance(mark, Curve | Area | Points):
                continue
            x, y = scene.x.fraction(mark.x).ravel(), scene.y.fraction(mark.y).ravel()
            if isinstance(mark, Curve):
                lines.append(_Row(x, y, f"{mark.width}-{mark.dash}", mark.color, mark.opacity))
            elif isinstance(mark, Area):
                style = f"thin-{mark.outline}" if mark.outline else "none-solid"
                lines.append(
                    _Row(np.append(x, x[:1]), np.append(y, y[:1]), style, mark.color, 1, mark.opacity)
                )
            else:  # lines of no length have round ends, and are far quicker to draw than bqplot's dots
                x, y = (np.outer(values, [1, 1, np.nan]).ravel() for values in (x, y))
                dots.append(_Row(x, y, "dots-solid", mark.color, mark.opacity))
        _draw_rows(self._lines, lines)
        _draw_rows(self._points, dots)

    def place_handles(self, places: Array) -> None:
        """Put the handles at a row of x and a row of y. One that is held goes there when it is let go."""
        self._places = places
        if self._on_drag and self._held is None:
            _send(self._handles, x=places[0], y=places[1])

    def _taken(self, _mark: object, event: dict[str, Any]) -> None:
        self._held, self._heard = int(event["index"]), None

    def _moved(self, _change: object) -> None:
        if self._held is not None:
            self._report(self._held, self._handles.x[self._held], self._handles.y[self._held])

    def _released(self, _mark: object, event: dict[str, Any]) -> None:
        self._report(int(event["index"]), event["point"]["x"], event["point"]["y"])
        self._held = self._heard = None
        self.place_handles(self._places)

    def _report(self, index: int, x: float, y: float) -> None:
        if self._on_drag and (x, y) != self._heard:  # a move changes x and y, and is heard for each
            self._heard = (x, y)
            self._on_drag(index, float(x), float(y))


def _click_target(scales: dict[str, Any], on_click: Callable[[float, float], None]) -> Any:
    """Of bqplot's marks, only an image says where it was clicked."""
    empty = ipywidgets.Image(value=b'<svg xmlns="http://www.w3.org/2000/svg"/>', format="svg+xml")
    mark = bqplot.Image(image=empty, scales=scales)
    mark.on_element_click(lambda _, event: on_click(event["data"]["click_x"], event["data"]["click_y"]))
    return mark


def _draw_rows(mark: Any, rows: Sequence[_Row]) -> None:
    if not rows:
        _send(mark, visible=False)
        return
    # bqplot flattens a single row, and wants rows of one length: spare places are left as NaN.
    x, y = np.full((2, max(len(rows), 2), max(2, *(len(row.x) for row in rows))), np.nan, np.float32)
    for k, row in enumerate(rows):
        x[k, : len(row.x)], y[k, : len(row.y)] = row.x, row.y
    y[np.isnan(x)] = np.nan
    _send(
        mark,
        visible=True,
        x=x,
        y=y,
        colors=[f"var(--ffw-{row.style}-line, {row.color})" for row in rows],
        fill_colors=[row.color if row.fill else "none" for row in rows],
        opacities=[float(row.opacity) for row in rows],
        fill_opacities=[float(row.fill) for row in rows],
    )


def _send(widget: Any, **values: Any) -> None:
    """Set those traits that differ, in one message."""
    changed = {name: value for name, value in values.items() if not _same(getattr(widget, name), value)}
    if changed:
        with widget.hold_sync():
            for name, value in changed.items():
                setattr(widget, name, value)


def _same(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return isinstance(old, np.ndarray) and old.shape == new.shape and old.tobytes() == new.tobytes()
    return bool(old == new)
