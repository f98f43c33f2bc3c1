"""The simplest method that is accurate enough: a hue for each hardest operation, a shade for each method."""

from itertools import cycle

import numpy as np

from ffwidgets.methods.claims.sampling import percent
from ffwidgets.methods.method import OPERATIONS, Method
from ffwidgets.scenes import ColorKey, KeyEntry, Scene, literal
from ffwidgets.scenes.colors import BLUE, GREEN, GREY, ORANGE, PAGE, PURPLE
from ffwidgets.scenes.maps.contours import Mask, extended, region_within
from ffwidgets.scenes.maps.error import LARGEST_ERROR
from ffwidgets.scenes.maps.error_grid import ErrorGrid
from ffwidgets.scenes.maps.parts import HEIGHT, block, filled, named
from ffwidgets.scenes.scene import Mark

_HUES = dict(zip(OPERATIONS, (GREEN, BLUE, ORANGE, PURPLE), strict=True))
_TICKS = {**OPERATIONS, "arithmetic": "+ − × ÷"}  # its label is too long for a phone
#: From black at 0 to white at 1, with the hue itself at 0.5. Neighbours in the list are far apart.
_LIGHTNESS = (0.56, 0.8, 0.34, 0.92, 0.68, 0.22, 0.45)


def by_simplicity(grid: ErrorGrid, accuracy: float) -> list[Method]:
    """The methods from the simplest. Among equals, the one that serves most of the map leads."""

    def rank(method: Method) -> tuple[int, int]:
        served = np.count_nonzero(abs(grid.errors[method]) <= accuracy)
        return list(OPERATIONS).index(method.needs), -int(served)

    return sorted(grid.errors, key=rank)


def simplest_scene(grid: ErrorGrid, accuracy: float) -> Scene:
    """The map without the cell's marker. Each method's area has its name as its id."""
    x, y, unserved = grid.x, grid.y, grid.exists.copy()
    regions: dict[Method, Mask] = {}
    for method in by_simplicity(grid, accuracy):
        if (region := unserved & (abs(grid.errors[method]) <= accuracy)).any():
            regions[method] = region
            unserved = unserved & ~region
    colors = _shades(list(regions))
    marks: list[Mark] = [block(x.low, y.low, x.high, y.high, GREY, opacity=0.35, id="none")]
    for method in reversed(regions):  # each is painted over those less simple
        error = np.nan_to_num(np.clip(grid.errors[method], -LARGEST_ERROR, LARGEST_ERROR), nan=-LARGEST_ERROR)
        served = region_within(extended(error, grid.exists), accuracy)
        marks += filled(served, x, y, colors[method], 1, method.name)
    marks += filled(grid.no_cell, x, y, PAGE, 1, "no cell")

    key: list[KeyEntry] = []
    names = [(literal(method.name), region, colors[method]) for method, region in regions.items()]
    for name, region, color in (
        *names,
        ("none is that close", unserved, GREY),
        ("no such cell", ~grid.exists, PAGE),
    ):
        labels, entries = named(
            _with_equation_whole(name), region, x, y, color, "area" if color == GREY else "fill"
        )
        marks += labels
        key += entries
    ticks = [((k + 0.5) / len(_TICKS), label) for k, label in enumerate(_TICKS.values())]
    return Scene(
        x,
        y,
        marks,
        title=f"Simplest method within {percent(accuracy)}",
        key=key,
        color_key=ColorKey(
            "Its hardest operation", [_shade(hue, _LIGHTNESS[0]) for hue in _HUES.values()], ticks
        ),
        height=HEIGHT,
        caption="A formula counts wherever it is that close, even outside its stated range.",
    )


def _with_equation_whole(name: str) -> str:
    """No line may end between "Eq." and its number."""
    return name.replace(". ", ".\xa0").replace("Table ", "Table\xa0")


def _shades(methods: list[Method]) -> dict[Method, str]:
    return {
        method: _shade(hue, lightness)
        for operation, hue in _HUES.items()
        for method, lightness in zip((m for m in methods if m.needs == operation), cycle(_LIGHTNESS))
    }


def _shade(hue: str, lightness: float) -> str:
    channels = (np.interp(lightness, (0, 0.5, 1), (0, channel, 255)) for channel in bytes.fromhex(hue[1:]))
    return "#" + bytes(round(float(channel)) for channel in channels).hex()
