"""What is drawn on a map, as SVG. Places are fractions of the axes, from the bottom left corner."""

from html import escape

import numpy as np

from ffwidgets.core.constants import Array, Values

#: Lines are rounded to a grid with this many steps a side, finer than any screen's pixels.
_STEPS = 4000


def segments(ends: Array, color: str) -> str:
    """Separate strokes, from an array of shape (strokes, 2 ends, 2). They are cut off at the axes."""
    steps = _on_grid(ends[~np.isnan(ends).any(axis=(1, 2))])
    return _path("M%d %d %d %d" * len(steps) % tuple(steps.ravel().tolist()), color, width=2)


def line(x: Values, y: Values, color: str, *, width: float = 2, dashed: bool = False) -> str:
    """A line through points, broken wherever one is NaN, and cut off at the axes."""
    points = np.column_stack([x, y])
    real = ~np.isnan(points).any(axis=1)
    starts = np.diff(real * 1, prepend=0)[real] == 1
    steps = zip(starts.tolist(), _on_grid(points[real]).tolist(), strict=True)
    path = "".join(f"{'M' if start else 'L'}{across} {down}" for start, (across, down) in steps)
    return _path(path, color, width, ' stroke-dasharray="10 10"' * dashed)


def dot(x: float, y: float, color: str) -> str:
    return f'<circle cx="{x:.10%}" cy="{1 - y:.10%}" r="5" fill="{color}"/>'


def name(x: float, y: float, text: str, *, bold: bool = True, beside: bool = False) -> str:
    """Plain text, centred on a place or just below it to the right."""
    style = 'dx="9" dy="9"' if beside else 'text-anchor="middle"'
    style += ' font-weight="bold"' * bold
    return f'<text x="{x:.3%}" y="{1 - y:.3%}" {style}>{escape(text)}</text>'


def marker(x: float, y: float, color: str, *, diamond: bool) -> str:
    """A circle or a diamond, edged in black and in white so that it shows on any colour."""
    shape = 'polygon points="0,-12 8,0 0,12 -8,0"' if diamond else 'circle r="7.5"'
    return (
        f'<svg class="ffw-marker" x="{x:.10%}" y="{1 - y:.10%}" overflow="visible" stroke-linejoin="round">'
        f'<{shape} stroke="#fff" stroke-width="5.5"/>'
        f'<{shape} fill="{color}" stroke="#000" stroke-width="2.5"/></svg>'
    )


def _on_grid(points: Array) -> Values:
    return np.rint((points * [1, -1] + [0, 1]) * _STEPS).astype(int)


def _path(path: str, color: str, width: float, style: str = "") -> str:
    return (
        f'<svg viewBox="0 0 {_STEPS} {_STEPS}" preserveAspectRatio="none">'
        f'<path d="{path}" stroke="{color}" stroke-width="{width}"{style}/></svg>'
    )
