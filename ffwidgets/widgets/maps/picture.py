"""What the two kinds of error map have in common: a picture, its colours, and its key."""

from dataclasses import dataclass

import numpy as np

from ffwidgets.core.constants import Values

KEY_CSS = """
.ffw-key i {
  display: inline-block; width: 1.6em; height: .9em; margin-right: .35em; vertical-align: -.1em;
  border: 1px solid var(--ffw-line);
}
.ffw-scale { position: relative; max-width: 32em; height: 2.5em; font-size: .92em; }
.ffw-scale > i { display: block; height: .9em; border-radius: 2px; }
.ffw-scale > span { position: absolute; white-space: nowrap; }
"""


@dataclass(frozen=True, eq=False)
class Picture:
    """Pixels that index a palette, HTML for their key, and SVG to draw on them."""

    pixels: Values
    palette: list[str]
    key: str
    drawing: str = ""


def blend(stops: tuple[str, ...], fractions: Values) -> list[str]:
    """Colours at fractions of the way along evenly spaced `#rrggbb` stops."""
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    mixed = [np.interp(fractions, np.linspace(0, 1, len(stops)), channel) for channel in channels]
    return [f"#{color.tobytes().hex()}" for color in np.rint(mixed).astype(np.uint8).T]


def swatch(background: str, html: str) -> str:
    """One entry of a key, from a CSS background."""
    return f'<span><i style="background:{background}"></i>{html}</span>'


def key_line(entries: list[str]) -> str:
    return f'<div class="ffw-legend ffw-key">{"".join(entries)}</div>'


NO_SUCH_CELL = swatch("none", "No such cell")
