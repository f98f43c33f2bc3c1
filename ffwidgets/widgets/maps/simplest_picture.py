"""The simplest method that is accurate enough, as a picture: a hue for each need, a shade for each name."""

from html import escape
from itertools import cycle

import numpy as np
from scipy.ndimage import distance_transform_edt

from ffwidgets.core.constants import Values
from ffwidgets.methods.method import NEEDS, Method
from ffwidgets.widgets.kit.theme import BLUE, GREEN, ORANGE, PURPLE
from ffwidgets.widgets.maps import svg
from ffwidgets.widgets.maps.error_survey import Survey
from ffwidgets.widgets.maps.grid import PIXELS, centers, enlarged, refined
from ffwidgets.widgets.maps.picture import NO_SUCH_CELL, Picture, blend, key_line, swatch
from ffwidgets.widgets.maps.png import CLEAR

_HUES = dict(zip(dict(NEEDS), (GREEN, BLUE, ORANGE, PURPLE), strict=True))
#: From black to white, with the hue itself at 0.5. Neighbours in the list are far apart.
_LIGHTNESS = (0.5, 0.76, 0.32, 0.9, 0.63, 0.22, 0.83, 0.41)
NONE_COLOR = "#55585e"
#: The room that a name needs to each side for every letter, as a fraction of the map's width.
_ROOM_PER_LETTER = 0.009


def _ranked(survey: Survey, accuracy: float) -> list[Method]:
    """The methods from the simplest. Among equals, the one that serves most of the map leads."""

    def rank(method: Method) -> tuple[int, int]:
        served = np.count_nonzero(abs(survey.errors[method]) <= accuracy)
        return list(_HUES).index(method.needs), -int(served)

    return sorted(survey.errors, key=rank)


def simplest_picture(survey: Survey, accuracy: float) -> tuple[Picture, dict[Method, str]]:
    """The picture, and every method in its order of preference with its colour."""
    order = _ranked(survey, accuracy)
    regions = _regions(survey, order, accuracy)
    shades = _shades(list(regions))
    side = PIXELS // 2 if survey.is_draft else PIXELS
    pixels = np.full((side, side), len(regions), np.uint8)
    for index, method in reversed(list(enumerate(regions))):
        error = survey.errors[method]
        # Interpolation smooths the edge of a region, but may not invent one between two poor samples.
        pixels[(abs(refined(error, side)) <= accuracy) & enlarged(abs(error) <= 3 * accuracy, side)] = index
    pixels[~enlarged(survey.exists, side)] = len(regions) + 1
    names = "".join(_name_in(region, method.name) for method, region in regions.items())
    palette = [*(shades[method] for method in regions), NONE_COLOR, CLEAR]
    key = _key(shades, unserved=bool((pixels == len(regions)).any()), holes=not survey.exists.all())
    colors = {method: shades.get(method, _HUES[method.needs]) for method in order}
    return Picture(pixels, palette, key, names), colors


def _regions(survey: Survey, order: list[Method], accuracy: float) -> dict[Method, Values]:
    """Where each method is the first to be accurate enough, for those that are so anywhere."""
    left, regions = survey.exists.copy(), {}
    for method in order:
        region = left & (abs(survey.errors[method]) <= accuracy)
        if region.any():
            regions[method] = region
            left &= ~region
    return regions


def _shades(methods: list[Method]) -> dict[Method, str]:
    shades: dict[Method, str] = {}
    for need, hue in _HUES.items():
        alike = [method for method in methods if method.needs == need]
        shades.update(zip(alike, cycle(blend(("#000000", hue, "#ffffff"), _LIGHTNESS))))
    return shades


def _name_in(region: Values, text: str) -> str:
    """A name in the roomiest part of a region, if it has room."""
    count, wanted = len(region), _ROOM_PER_LETTER * max(len(text), 10)
    if region.mean() < wanted**2 / 2:
        return ""
    room = distance_transform_edt(np.pad(region, 1), sampling=(4 / count, 1 / count))[1:-1, 1:-1]
    row, column = np.unravel_index(np.argmax(room), room.shape)
    return svg.name(centers(count)[column], centers(count)[row], text) if room.max() >= wanted else ""


def _key(shades: dict[Method, str], *, unserved: bool, holes: bool) -> str:
    lines = []
    for need, label in NEEDS:
        if entries := [swatch(color, escape(m.name)) for m, color in shades.items() if m.needs == need]:
            lines.append(key_line([f"<b>{label[0].upper()}{label[1:]}</b>", *entries]))
    others = [swatch(NONE_COLOR, "None is accurate enough")] * unserved + [NO_SUCH_CELL] * holes
    remark = (
        '<p class="ffw-soft">A formula counts wherever it is that close, even outside its stated range.</p>'
    )
    return "".join(lines) + key_line(others) + remark
