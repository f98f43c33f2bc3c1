"""A widget that shows a `Scene`."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from html import escape
from importlib.resources import files

import ipywidgets
import numpy as np

from ffwidgets.scenes import shapes
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.frame import Frame
from ffwidgets.scenes.layout import Layout, lay_out
from ffwidgets.scenes.scene import ColorKey, Handle, KeyEntry, Region, Scene
from ffwidgets.scenes.sheet import describe
from ffwidgets.scenes.svg import EM, Pen, curves, regions
from ffwidgets.scenes.text import to_html
from ffwidgets.widgets.kit.debounce import Debounce
from ffwidgets.widgets.kit.marks import LINE_CSS, Marks
from ffwidgets.widgets.kit.script import run_when_shown
from ffwidgets.widgets.kit.static import element

_STYLES = files("ffwidgets.widgets.kit").joinpath("plot.css").read_text("utf-8") + LINE_CSS
_SCRIPT = files("ffwidgets.widgets.kit").joinpath("canvas.js").read_text("utf-8")
_NARROW_WIDTH, _USUAL_WIDTH = 26, 42


class Canvas(ipywidgets.Box):
    """Shows the scene that it was last given, with its key.

    `on_drag(id, x, y)` hears a `Handle` move, and `on_click(x, y)` a click on the plotting area. Both are in
    data units, within the axes. `titled` shows the scene's title, and `under` is a canvas to line up with.

    There are three layers, and each is sent only when it changes: the axes with any map, bqplot's curves and
    areas, and the markers and names. The last also carries the key and any words under the plot.
    """

    def __init__(
        self,
        scene: Scene | None = None,
        *,
        on_drag: Callable[[str, float, float], None] | None = None,
        on_click: Callable[[float, float], None] | None = None,
        titled: bool = False,
        under: "Canvas | None" = None,
    ) -> None:
        self._on_drag, self._on_click, self._titled, self._under = on_drag, on_click, titled, under
        #: What is on show: the scene, the HTML under it, and where everything went.
        self.scene: Scene | None = None
        self.words = ""
        self.arrangement: Layout | None = None
        self._size: tuple[float, float | None] = (_USUAL_WIDTH, None)
        self._least_left = 0.0  # raised by a canvas under this one, if its axis needs more room
        self._handles: list[Handle] = []
        self._backdrop: object = None  # what the axes' layer was drawn from
        self._marks = Marks(self._dragged if on_drag else None, self._clicked if on_click else None)
        self._debounce = Debounce(self._settle)
        self._axes, self._names = (ipywidgets.HTML(_dom_classes=("ffw-layer",)) for _ in range(2))
        size = ipywidgets.Text(layout={"display": "none"}, _dom_classes=("ffw-size",))
        size.observe(lambda change: self._resized(change.new), "value")
        gauge = ipywidgets.HTML(
            f"<style>{_STYLES}</style>{run_when_shown(_SCRIPT)}", _dom_classes=("ffw-gauge",)
        )
        # MathJax would take a user's dollar signs for a formula.
        classes = ("ffw-canvas", "tex2jax_ignore", "mathjax_ignore")
        super().__init__([size, gauge, self._axes, self._marks.figure, self._names], _dom_classes=classes)
        if scene:
            self.draw(scene)

    def draw(self, scene: Scene, words: str = "") -> None:
        """Show a scene, and HTML under it."""
        self.scene, self.words = scene, words
        self._marks.draw(scene)  # first, so that the browser works on it while the names are placed
        if before := self.arrangement:
            self._debounce.note_change()
            # Names in the key stay there until the drag ends, so that the page below does not jump about.
            before = before if self._debounce.pending else replace(before, unplaced=())
        self._annotate(scene, before, quick=True)
        if not self._debounce.pending:
            self._place_handles()

    def _settle(self) -> None:
        """What can wait for the end of a drag: better places for names, and the unseen handles."""
        if self.scene and self.comm is not None:
            self._annotate(self.scene, self.arrangement)
            self._place_handles()

    def _annotate(self, scene: Scene, before: Layout | None, *, quick: bool = False) -> None:
        self.arrangement = layout = lay_out(
            scene, *self._size, titled=self._titled, least_sides=self._sides(), before=before, quick=quick
        )
        self._marks.figure.layout.margin = _margins(layout.frame)
        if (backdrop := (layout.frame, scene.height, scene.all(Region))) != self._backdrop:
            self._backdrop, self._axes.value = backdrop, _axes_layer(layout)
        self._names.value = _names_layer(layout) + (self.words and f"<div>{self.words}</div>")
        if (above := self._under) and above.scene and layout.frame.left > self._sides()[0]:
            above._least_left = layout.frame.left
            above._annotate(above.scene, above.arrangement)

    def _static_html(self) -> str:
        """The same picture with no bqplot. With no script to measure it, CSS picks one of two layouts."""
        layers = []
        for name, width in (("narrow", _NARROW_WIDTH), ("wide", _USUAL_WIDTH)) if self.scene else ():
            assert self.scene
            layout = lay_out(self.scene, width, titled=self._titled, least_sides=self._sides())
            layers.append(
                f'<div class="ffw-{name}">{_axes_layer(layout, with_curves=True)}{_names_layer(layout)}</div>'
            )
        content = f"<style>{_STYLES}</style>{''.join(layers)}<div class='ffw-words'>{self.words}</div>"
        return element(self, "widget-box", content)

    def _sides(self) -> tuple[float, float]:
        above = self._under.arrangement if self._under else None
        return (above.frame.left, above.frame.right) if above else (self._least_left, 0)

    def _place_handles(self) -> None:
        if self.scene and self._on_drag:
            x, y, handles = self.scene.x, self.scene.y, self.scene.all(Handle)
            places = np.array([x.fraction([h.x for h in handles]), y.fraction([h.y for h in handles])])
            shown = np.asarray((np.abs(places - 0.5) <= 0.5 + 1e-6).all(axis=0))
            self._handles = [handle for handle, keep in zip(handles, shown, strict=True) if keep]
            self._marks.place_handles(places[:, shown])

    def _resized(self, report: str) -> None:
        try:
            width, height = map(float, report.split())
        except ValueError:
            return
        if math.isfinite(width + height) and min(width, height) > 4:
            self._size = (min(width, 400), min(height, 400))
            if self.scene:
                self._annotate(self.scene, None)

    def _dragged(self, index: int, x: float, y: float) -> None:
        if self.scene and self._on_drag and index < len(self._handles):
            self._on_drag(self._handles[index].id, _value(self.scene.x, x), _value(self.scene.y, y))

    def _clicked(self, x: float, y: float) -> None:
        if self.scene and self._on_click:
            self._on_click(_value(self.scene.x, x), _value(self.scene.y, y))


def _value(axis: Axis, share: float) -> float:
    low, high = axis.limits
    return axis.value_at(low + share * (high - low))


def _margins(frame: Frame) -> str:
    return " ".join(f"{margin:.2f}em" for margin in (frame.top, frame.right, frame.bottom, frame.left))


def _stage(name: str, layout: Layout, svg: str) -> str:
    style = f"--h:{layout.scene.height:g};padding:{_margins(layout.frame)}"
    return f'<div class="ffw-stage ffw-{name}" style="{style}">{svg}</div>'


def _axes_layer(layout: Layout, *, with_curves: bool = False) -> str:
    frame = layout.frame
    pen = Pen(themed=True, stretch=(frame.width, frame.height))
    box = f'viewBox="0 0 {frame.width * EM:.1f} {frame.height * EM:.1f}" preserveAspectRatio="none"'
    under, over = (
        paths and f'<svg class="ffw-paths" {box}>{paths}</svg>'
        for paths in (regions(pen, layout), curves(pen, layout) if with_curves else "")
    )
    return _stage("axes", layout, f'<svg aria-hidden="true">{under}{_axes_svg(frame)}{over}</svg>')


def _names_layer(layout: Layout) -> str:
    scene, frame = layout.scene, layout.frame
    names = Pen(themed=True, stretch=(frame.width, frame.height)).draw(shapes.annotations(layout))
    key = "".join(map(_key_entry, layout.key))
    return (
        _stage("names", layout, f'<svg role="img" aria-label="{escape(describe(scene))}">{names}</svg>')
        + (_color_key(scene.color_key, min(frame.width + frame.left, 30)) if scene.color_key else "")
        + (key and f'<div class="ffw-plot-key">{key}</div>')
    )


@lru_cache(maxsize=32)
def _axes_svg(frame: Frame) -> str:
    pen = Pen(themed=True, stretch=(frame.width, frame.height))
    return pen.draw([*shapes.grid(frame), *shapes.axis_texts(frame), *shapes.title(frame)])


@lru_cache(maxsize=128)
def _key_entry(entry: KeyEntry) -> str:
    sample = Pen(themed=True, stretch=(shapes.SWATCH_WIDTH, 1)).draw(shapes.swatch((0, 0.5), entry))
    sample = sample and f'<svg class="ffw-swatch" aria-hidden="true">{sample}</svg>'
    return f"<span>{sample}{to_html(entry.text)}</span>"


@lru_cache(maxsize=16)
def _color_key(key: ColorKey, width: float) -> str:
    height = shapes.COLOR_KEY_HEIGHT
    bar = Pen(themed=True, stretch=(width, height)).draw(shapes.color_bar((0, 0), key, width))
    return f'<svg class="ffw-color-key" style="width:{width:g}em;height:{height}em">{bar}</svg>'
