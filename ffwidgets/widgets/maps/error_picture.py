"""One method's error as a picture: a log colour scale, the 1% and 5% contours, and the stated range."""

import math

import numpy as np
from scipy.ndimage import convolve

from ffwidgets.core.constants import Array, Values
from ffwidgets.methods.method import Method
from ffwidgets.widgets.maps import svg
from ffwidgets.widgets.maps.error_survey import Survey
from ffwidgets.widgets.maps.grid import PIXELS, contour, enlarged, refined
from ffwidgets.widgets.maps.picture import NO_SUCH_CELL, Picture, blend, key_line, swatch
from ffwidgets.widgets.maps.png import CLEAR

#: Stops of viridis (van der Walt and Smith, CC0), which is perceptually even and colour-blind-safe.
_VIRIDIS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725")
_DECADES, _STEPS = 6, 96  # from an error of 10⁻⁶ to 1
_CONTOURS = {0.01: "#ffffff", 0.05: "#000000"}
_RANGE_COLOR, _NO_VALUE, _NO_VALUE_DOTS = "#ff5fa2", "#c4c6cb", "#55585e"

_ROWS, _COLUMNS = np.indices((PIXELS, PIXELS))
_STRIPES = (_ROWS - _COLUMNS) % 12 < 2
_DOTS = (_ROWS % 8 < 3) & (_COLUMNS % 8 < 2)


_SCALE = blend(_VIRIDIS, np.linspace(0, 1, _STEPS))
_PALETTE = [*_SCALE, *(blend((color, "#ffffff"), [0.42])[0] for color in _SCALE)]
_PALETTE += [_NO_VALUE, _NO_VALUE_DOTS, CLEAR]


def error_color(error: float) -> str:
    return _NO_VALUE if math.isnan(error) else _SCALE[int(_step(error))]


def error_picture(survey: Survey, method: Method) -> Picture:
    # Across a pole the error changes sign without passing 0, so nothing is interpolated from a wild value.
    wild = abs(survey.errors[method]) > 1
    error, exists = np.where(wild, np.nan, survey.errors[method]), survey.exists
    # A slight blur takes the steps out of the range's edge, and leaves it where it was.
    inside = convolve(survey.in_range[method] * 1.0, np.outer([1, 3, 1], [1, 3, 1]) / 25, mode="nearest")
    fine = refined(error)
    fine[enlarged(wild)] = 1
    pixels = _step(np.nan_to_num(fine)) + np.uint8(_STEPS) * (_STRIPES & (refined(inside) < 0.5))
    missing = np.isnan(fine)
    pixels[missing] = _PALETTE.index(_NO_VALUE) + _DOTS[missing]
    pixels[~enlarged(exists)] = _PALETTE.index(CLEAR)
    lines, names = svg.segments(contour(np.where(exists, inside, np.nan), 0.5), _RANGE_COLOR), ""
    for (level, color), near in zip(_CONTOURS.items(), ((0.75, 0.75), (0.35, 0.25)), strict=True):
        segments = np.concatenate([contour(error, level), contour(error, -level)])
        lines += svg.segments(segments, color)
        names += _name_on(segments, f"{level:.0%}", near)
    return Picture(pixels, _PALETTE, _key(survey, method), lines + names)


def _step(error: Values) -> Values:
    """The place of an error's size on the colour scale."""
    decades = np.log10(np.clip(abs(error), 10.0**-_DECADES, 1)) + _DECADES
    return np.clip(decades * (_STEPS / _DECADES), 0, _STEPS - 1).astype(np.uint8)


def _name_on(segments: Array, text: str, near: tuple[float, float]) -> str:
    """A name on the part of a line that is nearest to a place, unless the line keeps to the map's rim."""
    points = segments[:, 0][(abs(segments[:, 0] - 0.5) < 0.47).all(axis=1)]
    if not len(points):
        return ""
    x, y = points[np.argmin(((points - near) ** 2).sum(axis=1))]
    return svg.name(x, y, text)


def _key(survey: Survey, method: Method) -> str:
    ticks = "".join(
        f'<span style="left:{k / 3:.1%};translate:-{shift}%">{text}</span>'
        for k, (shift, text) in enumerate([(0, "≤ 0.0001%"), (50, "0.01%"), (50, "1%"), (100, "≥ 100%")])
    )
    bar = f'<i style="background:linear-gradient(90deg,{",".join(_VIRIDIS)})"></i>'
    scale = f'<div class="ffw-scale" role="img" aria-label="Size of error, in colour">{bar}{ticks}</div>'
    entries = [
        swatch(f"linear-gradient(#0000 38%,{color} 0 62%,#0000 0) {error_color(level)}", f"{level:.0%}")
        for level, color in _CONTOURS.items()
    ]
    if (survey.exists & ~survey.in_range[method]).any():
        stripes = f"repeating-linear-gradient(135deg,#fff8 0 1.5px,{_VIRIDIS[3]} 0 5px)"
        entries.append(swatch(f"{stripes};border:2px solid {_RANGE_COLOR}", "Outside the stated range"))
    if (survey.exists & np.isnan(survey.errors[method])).any():
        dots = f"radial-gradient({_NO_VALUE_DOTS} 1px,{_NO_VALUE} 1.5px) 0 0/5px 5px"
        entries.append(swatch(dots, "Formula has no value"))
    if not survey.exists.all():
        entries.append(NO_SUCH_CELL)
    return f"{scale}{key_line(entries)}<p>{_summary(survey, method)}</p>"


def _summary(survey: Survey, method: Method) -> str:
    sizes = abs(survey.errors[method][survey.in_range[method]])
    if not sizes.size:
        return "" if method in survey.problems else "No part of this map is inside the stated range."
    where = "this map" if sizes.size == survey.exists.sum() else "the area inside the stated range"
    # Rounded down, so that 100% means all of it.
    first, second = (100 * np.count_nonzero(sizes <= level) // sizes.size for level in _CONTOURS)
    return f"The error is within 1% on {first}% of {where}, and within 5% on {second}%."
