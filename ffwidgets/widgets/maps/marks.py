"""The marks that maps are made of: a picture that can be clicked, names on it, and the cell's marker."""

import struct
import zlib
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
import numpy as np
import traitlets

from ffwidgets.core.constants import Values
from ffwidgets.widgets.kit.chart import Chart, Dots, bqplot, send

CLEAR = "#00000000"
MAP_CSS = """
.ffw .ffw-map { container-type: inline-size; max-width: 56em; }
.ffw .ffw-map :is(path, text) { pointer-events: none !important; }
.ffw .ffw-map image { pointer-events: all; cursor: crosshair; }
.ffw .ffw-map.bqplot text.label {
  fill: var(--ffw-text) !important; stroke: var(--ffw-page); stroke-width: 3.5px; stroke-linejoin: round;
  paint-order: stroke; font-family: var(--jp-ui-font-family, sans-serif);
  font-size: min(1em, 3.2cqw) !important;
}
.ffw .ffw-map .dot { filter: drop-shadow(0 0 1px #fff) drop-shadow(0 0 1px #fff) drop-shadow(0 0 1px #fff); }
"""


class _Image(bqplot.Image):
    """bqplot redraws for another image widget, but not for new content in the same one. So two take turns."""

    spare = traitlets.Instance(ipywidgets.Image).tag(sync=True, **ipywidgets.widget_serialization)


class Raster:
    """A picture that fills the axes. `on_click` hears (x, y) in data units.

    A browser draws a PNG far quicker than a heat map, and only in the colours that it is given.
    """

    def __init__(self, chart: Chart, on_click: Callable[[float, float], None]) -> None:
        self._chart, self._on_click = chart, on_click
        first, second = ipywidgets.Image(value=_BLANK), ipywidgets.Image(value=_BLANK)
        self.mark = _Image(image=first, spare=second, scales=chart.scales, pixelated=False)
        self.mark.on_element_click(self._clicked)
        chart.figure.add_class("ffw-map")
        chart.add(self.mark)

    def draw(self, pixels: Values, palette: Sequence[str]) -> None:
        """Show pixels, bottom row first. Each is an index into the palette."""
        self.mark.spare.value = png(pixels[::-1], palette)
        x, y = np.array(self._chart.x.limits), np.array(self._chart.y.limits)
        send(self.mark, image=self.mark.spare, spare=self.mark.image, x=x, y=y)

    def _clicked(self, _mark: object, event: dict[str, Any]) -> None:
        place = event["data"]
        self._on_click(self._chart.x.value_at(place["click_x"]), self._chart.y.value_at(place["click_y"]))


class Names:
    """Short plain texts on a map, each with a halo so that it reads on any colour."""

    def __init__(self, chart: Chart, **style: object) -> None:
        self._chart = chart
        style = {"align": "middle", "apply_clip": False, **style}
        self.mark = bqplot.Label(scales=chart.scales, **style)
        chart.add(self.mark)

    def draw(self, names: Sequence[tuple[float, float, str]]) -> None:
        """Show (x, y, text) entries."""
        x, y, text = ([name[k] for name in names] for k in range(3))
        send(self.mark, x=self._chart.x.place(x), y=self._chart.y.place(y), text=np.array(text, str))


class Marker(Dots):
    """The state's cell: a circle where it is, or a diamond on the nearest edge when it is off the map."""

    def __init__(self, chart: Chart) -> None:
        super().__init__(chart, size=190, stroke="#000", stroke_width=2.5, apply_clip=False)

    def place(self, x: float, y: float, color: str) -> bool:
        """Move the marker, and say whether the cell is on the map. NaN hides it."""
        across, up = self._chart.x, self._chart.y
        nearest = float(np.clip(x, across.low, across.high)), float(np.clip(y, up.low, up.high))
        inside = bool(np.allclose(nearest, (x, y), rtol=1e-9, atol=0))
        with self.mark.hold_sync():
            self.mark.marker = "circle" if inside else "diamond"
            self.draw([(*nearest, color)])
        return inside


def png(pixels: Values, palette: Sequence[str]) -> bytes:
    """A PNG file of indices into up to 256 colours, each `#rrggbb` or `#rrggbbaa`."""
    colors = [bytes.fromhex(f"{color[1:]}ff"[:8]) for color in palette]
    height, width = pixels.shape
    rows = np.pad(pixels.astype(np.uint8), ((0, 0), (1, 0)))  # each starts with 0, for "no filter"
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, 3, 0, 0, 0),
        b"PLTE": b"".join(color[:3] for color in colors),
        b"tRNS": b"".join(color[3:] for color in colors),
        b"IDAT": zlib.compress(rows.tobytes(), 1),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )


_BLANK = png(np.zeros((1, 1)), [CLEAR])
