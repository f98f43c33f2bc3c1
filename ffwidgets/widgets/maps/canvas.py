"""A map: axes, a picture that fills them and can be clicked, a drawing on that, and the cell's marker."""

import math
from collections.abc import Callable, Sequence

import ipywidgets
import numpy as np
import traitlets

from ffwidgets.core.constants import Values
from ffwidgets.widgets.kit.chart import Chart
from ffwidgets.widgets.maps import svg
from ffwidgets.widgets.maps.grid import along, fractions_along
from ffwidgets.widgets.maps.png import CLEAR, png

#: Add this to the `_css` of a view that has a `MapCanvas`.
MAP_CSS = """
.ffw .ffw-map { position: relative; }
.ffw .ffw-map > .bqplot, .ffw .ffw-map .ffw-over { max-width: 56em; }
.ffw .ffw-map > .widget-html, .ffw .ffw-map > .widget-html > .widget-html-content { position: static; }
.ffw .ffw-map image { cursor: crosshair; }
.ffw .ffw-map .ffw-over { position: absolute; top: 0; left: 0; width: 100%; margin: 0; box-sizing: border-box;
  pointer-events: none; contain: strict; container-type: size; }
.ffw-over > svg { display: block; width: 100%; height: 100%; overflow: visible; }
.ffw-over path { fill: none; stroke-linecap: round; stroke-linejoin: round;
  vector-effect: non-scaling-stroke; }
.ffw-over text { fill: var(--ffw-text); stroke: var(--ffw-page); stroke-width: 3.5px; stroke-linejoin: round;
  paint-order: stroke; font-size: min(1em, 4.1cqw); dominant-baseline: central; }
"""
_BLANK = png(np.zeros((1, 1)), [CLEAR])


class _Shading(ipywidgets.Image):
    """An image has no alt text, so a tooltip names it. ipywidgets shows one only if `description` is ""."""

    description = traitlets.Unicode().tag(sync=True)


class MapCanvas(ipywidgets.VBox):
    """`on_click` hears (x, y) in data units. `controls` stand between the key and the words on the cell.

    bqplot draws only the axes. As its marks, a map's parts would each be a message and a redraw of their
    own, too slow for a drag. So the drawing travels with its key, and the marker with its words.
    """

    def __init__(
        self,
        on_click: Callable[[float, float], None],
        *,
        height_em: float,
        controls: Sequence[ipywidgets.Widget] = (),
    ) -> None:
        self.chart = chart = Chart(height_em=height_em)
        chart.on_click(lambda x, y: on_click(float(along(chart.x, x)), float(along(chart.y, y))))
        self._place = f"height:{height_em}em;padding:{chart.padding}"
        self._picture = _Shading(
            value=_BLANK,
            tooltip="A map, described in the text below",
            layout={"height": f"{height_em}em", "padding": chart.padding},
            _dom_classes=("ffw-over",),
        )
        self._key, self._words = ipywidgets.HTML(), ipywidgets.HTML()
        parts = [chart.figure, self._picture, self._key, *controls, self._words]
        super().__init__(parts, _dom_classes=("ffw-map",))

    def shade(self, pixels: Values, palette: Sequence[str]) -> None:
        """Show pixels, bottom row first. Each is an index into the palette."""
        self._picture.value = png(pixels[::-1], palette)

    def draw(self, drawing: str, key: str) -> None:
        """Show SVG elements on the picture, and HTML under it."""
        self._key.value = self._over(drawing) + key

    def holds(self, x: float, y: float) -> bool:
        """Whether a point is on the map."""
        return all(-1e-9 <= share <= 1 + 1e-9 for share in self._fractions(x, y))

    def mark(self, words: str, cell: tuple[float, float] | None = None, color: str = "#ffffff") -> None:
        """Show HTML on the cell, and a circle where it is, or a diamond on the nearest edge."""
        marker = ""
        if cell and not math.isnan(sum(cell)):
            x, y = np.clip(self._fractions(*cell), 0, 1)
            marker = svg.marker(x, y, color, diamond=not self.holds(*cell))
        self._words.value = self._over(marker) + words

    def _fractions(self, x: float, y: float) -> tuple[float, float]:
        return float(fractions_along(self.chart.x, x)), float(fractions_along(self.chart.y, y))

    def _over(self, elements: str) -> str:
        return f'<div class="ffw-over" style="{self._place}" aria-hidden="true"><svg>{elements}</svg></div>'
