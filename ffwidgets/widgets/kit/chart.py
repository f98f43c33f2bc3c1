"""The one door to bqplot: a figure with fixed axes, and the few kinds of mark that views draw.

Each mark that changes costs the browser several milliseconds. So one `Curves` holds all the lines that
move together, and a mark sends nothing when it is drawn as it already is.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets
import numpy as np
from numpy.typing import ArrayLike

from ffwidgets.widgets.kit.axis import Axis

with warnings.catch_warnings():
    # bqplot 0.13 and its scales use features that traitlets has deprecated.
    warnings.simplefilter("ignore", DeprecationWarning)
    import bqplot as bqplot

_OLD_BQPLOT = bqplot.__version__.startswith("0.12")
_TICK_GAPS = {"bottom": "0 4px", "left": "-5px 0", "right": "5px 0"}


class Chart:
    """A figure. Add marks to it from the bottom up, call `set_axes`, then draw the marks in data units."""

    def __init__(self, *, height_em: float = 24, right_axis: bool = False) -> None:
        self.x = self.y = Axis("", 0, 1)
        self.has_right_axis = right_axis
        self._axes = {"bottom": _bqplot_axis("bottom", "39px"), "left": _bqplot_axis("left", "52px")}
        if right_axis:
            self._axes["right"] = _bqplot_axis("right", "46px", grid_lines="none")
        self.scales = {"x": self._axes["bottom"].scale, "y": self._axes["left"].scale}
        margins = {"top": 10, "right": 64 if right_axis else 18, "bottom": 50, "left": 68}
        #: The room around the plotting area, as CSS.
        self.padding = " ".join(f"{pixels}px" for pixels in margins.values())
        self.figure = bqplot.Figure(
            axes=list(self._axes.values()),
            scale_x=self.scales["x"],
            scale_y=self.scales["y"],
            fig_margin=margins,
            padding_y=0,
            layout={"width": "100%", "height": f"{height_em}em"},
            **({} if _OLD_BQPLOT else {"display_toolbar": False}),
        )

    def add(self, mark: Any) -> None:
        self.figure.marks = [*self.figure.marks, mark]

    def set_axes(self, x: Axis, y: Axis, right: Axis | None = None) -> None:
        """Fix the axes. The right one only labels: marks are placed by `x` and `y`. Redraw them after."""
        self.x, self.y = x, y
        for side, drawn in self._axes.items():
            axis = {"bottom": x, "left": y, "right": right}[side]
            if axis is None:
                send(drawn, visible=False)
                continue
            ticks = axis.ticks()
            # The labels must arrive first: bqplot writes new ticks a frame late, with the labels it had.
            send(drawn, tick_labels={_as_javascript(place): label for place, label in ticks.items()})
            send(drawn, visible=True, label=axis.label, tick_values=np.array(list(ticks)))
            send(drawn.scale, min=axis.limits[0], max=axis.limits[1])

    def on_click(self, callback: Callable[[float, float], None]) -> None:
        """Hear clicks on the plotting area, as fractions of it from the bottom left corner."""

        def clicked(_mark: object, event: dict[str, Any]) -> None:
            callback(*(min(max(event["data"][key], 0), 1) for key in ("click_x", "click_y")))

        # Of bqplot's marks, only an image says where it was clicked.
        scales = {name: bqplot.LinearScale(min=0.0, max=1.0, allow_padding=False) for name in self.scales}
        empty = ipywidgets.Image(value=b'<svg xmlns="http://www.w3.org/2000/svg"/>', format="svg+xml")
        mark = bqplot.Image(image=empty, scales=scales)
        mark.on_element_click(clicked)
        self.add(mark)

    def save_image(self, file_name: str) -> None:
        """Have the browser download the figure as a PNG."""
        self.figure.save_png(file_name, scale=2)


@dataclass(frozen=True)
class Curve:
    """A line through points, broken wherever one is NaN. `fill` is the opacity of its inside."""

    x: ArrayLike
    y: ArrayLike
    color: str
    opacity: float = 1.0
    fill: float = 0.0


class Curves:
    """Any number of lines of one width and dash, drawn in order."""

    def __init__(self, chart: Chart, *, width: float = 2.5, dashed: bool = False) -> None:
        self._chart = chart
        style = "dashed" if dashed else "solid"
        self.mark = bqplot.Lines(scales=chart.scales, stroke_width=width, line_style=style, fill="inside")
        chart.add(self.mark)

    def draw(self, curves: Sequence[Curve]) -> None:
        if not curves:
            send(self.mark, visible=False)
            return
        # bqplot flattens a single row, and wants rows of one length: spare places are left as NaN.
        x, y = np.full((2, max(len(curves), 2), max(2, *(np.size(curve.x) for curve in curves))), np.nan)
        for k, curve in enumerate(curves):
            x[k, : np.size(curve.x)] = self._chart.x.place(curve.x)
            y[k, : np.size(curve.y)] = self._chart.y.place(curve.y)
        y[np.isnan(x)] = np.nan
        colors = [curve.color for curve in curves]
        send(
            self.mark,
            visible=True,
            x=x,
            y=y,
            colors=colors,
            fill_colors=colors,
            opacities=[curve.opacity for curve in curves],
            fill_opacities=[curve.fill for curve in curves],
        )


def specks(x: ArrayLike, y: ArrayLike, color: str, opacity: float = 1.0) -> Curve:
    """Many points as one `Curve` of round dots as wide as its line. Far quicker to draw than `Dots`."""
    x, y = (np.outer(np.asarray(values, float), [1, 1, np.nan]).ravel() for values in (x, y))
    return Curve(x, y, color, opacity)


class Dots:
    """A few markers. Points that are NaN are left out."""

    def __init__(self, chart: Chart, *, size: int = 70, shape: str = "circle", **style: object) -> None:
        self._chart = chart
        self.mark = bqplot.Scatter(scales=chart.scales, default_size=size, marker=shape, **style)
        chart.add(self.mark)

    def draw(self, points: Sequence[tuple[float, float, str]]) -> None:
        """Show (x, y, colour) points."""
        x = self._chart.x.place([point[0] for point in points])
        y = self._chart.y.place([point[1] for point in points])
        real = ~np.isnan(x + y)
        colors = [point[2] for point, keep in zip(points, real, strict=True) if keep]
        send(self.mark, x=x[real], y=y[real], colors=colors or self.mark.colors)


class Handle(Dots):
    """A ring to drag. `on_drag` hears (x, y) in data units, within the axes.

    The ring follows the pointer, and on release goes to wherever it was last told to be.
    """

    def __init__(self, chart: Chart, color: str, on_drag: Callable[[float, float], None]) -> None:
        # Unlike drag events, changes of position wait for the kernel, so a fast drag builds no backlog.
        super().__init__(chart, size=250, enable_move=True, update_on_move=True, stroke=color, stroke_width=2)
        self.mark.apply_clip = False  # so that the ring is whole at an edge
        self._color, self._on_drag = color, on_drag
        self._points: list[tuple[float, float, str]] = []
        self._dragging = self._placing = False
        self.mark.observe(self._moved, ["x", "y"])
        self.mark.on_drag_start(lambda *_: setattr(self, "_dragging", True))
        self.mark.on_drag_end(self._released)

    def place(self, point: tuple[float, float] | None, *, fill: str | None = None) -> None:
        """Move the ring, or hide it."""
        self._points = [] if point is None else [(*point, fill or f"{self._color}30")]
        self._settle()

    def _settle(self) -> None:
        if not self._dragging:
            self._placing = True
            try:
                self.draw(self._points)
            finally:
                self._placing = False

    def _moved(self, _change: object) -> None:
        if not self._placing and len(self.mark.x) and len(self.mark.y):
            self._report(self.mark.x[0], self.mark.y[0])

    def _released(self, _mark: object, event: dict[str, Any]) -> None:
        self._dragging = False
        self._report(event["point"]["x"], event["point"]["y"])

    def _report(self, x: float, y: float) -> None:
        self._on_drag(self._chart.x.value_at(x), self._chart.y.value_at(y))
        self._settle()


def send(widget: Any, **values: Any) -> None:
    """Set those traits of a bqplot widget that differ, in one message."""
    changed = {name: value for name, value in values.items() if not _same(getattr(widget, name), value)}
    if changed:
        with widget.hold_sync():
            for name, value in changed.items():
                setattr(widget, name, value)


def _same(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return isinstance(old, np.ndarray) and old.shape == new.shape and old.tobytes() == new.tobytes()
    return bool(old == new)


def _bqplot_axis(side: str, label_offset: str, **style: object) -> Any:
    # bqplot 0.12 needs the orientation that 0.13 warns of.
    if side != "bottom" and _OLD_BQPLOT:
        style["orientation"] = "vertical"
    scale = bqplot.LinearScale(min=0.0, max=1.0, allow_padding=False)
    return bqplot.Axis(
        scale=scale, side=side, tick_style={"translate": _TICK_GAPS[side]}, label_offset=label_offset, **style
    )


def _as_javascript(number: float) -> str:
    """A number spelt as JavaScript spells it, which is how bqplot looks up a tick's label."""
    if number == 0 or 1e-6 <= abs(number) < 1e21:
        return np.format_float_positional(number + 0.0, trim="-")
    return np.format_float_scientific(number, trim="-", exp_digits=1)
