"""Taretto's plane of the two resistances: which of them limits a cell, and where the light carries it."""

import math
from collections.abc import Collection
from functools import lru_cache

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.text import format_number, power_of_ten
from ffwidgets.methods.regimes import (
    LIMITING_LOSS,
    REGIME_RULE,
    REGIMES,
    power_losses,
    scaled_resistances,
    with_scaled_resistances,
)
from ffwidgets.methods.taretto2012 import a3_max_series, a3_min_shunt
from ffwidgets.scenes import Axis, Curve, KeyEntry, Label, Marker, Scene
from ffwidgets.scenes.colors import BLUE, GREEN, INK, ORANGE, PAGE, PURPLE, RED
from ffwidgets.scenes.maps.contours import along, nodes, region_above
from ffwidgets.scenes.maps.parts import block, cell_handle, filled, named
from ffwidgets.scenes.scene import Mark

LAYERS = ("path", "assumptions")
#: The light along a path, from indoors to a concentrator, a hundred steps to the decade.
PATH_SUNS = np.logspace(-3, 3, 601)

# No log axis reaches R_s = 0 or no shunt, so each has a lane of its own beyond the end of the scale.
_LEAST_SERIES, _ZERO_LANE = 1e-5, 10**-5.3
_MOST_SHUNT, _INFINITE_LANE = 1e6, 10**6.4
X = Axis(
    "Series resistance, R_s ÷ (V_oc/I_L)",
    10**-5.6,
    10**2.8,
    log=True,
    named_ticks=((_ZERO_LANE, "0"), (1e-4, power_of_ten(-4)), (0.01, "0.01"), (1, "1"), (100, "100")),
    grid=False,
)
Y = Axis(
    "Shunt resistance, R_sh ÷ (V_oc/I_L)",
    10**-0.6,
    10**6.8,
    log=True,
    named_ticks=(
        *((10.0**k, str(10**k) if k < 4 else power_of_ten(k)) for k in range(6)),
        (_INFINITE_LANE, "∞"),
    ),
    grid=False,
)
#: The least scaled shunt resistance that is drawn. At 1 the shunt would take the whole photocurrent.
LEAST_SHUNT = 1.01
_NODES = 75
_COLORS = dict(zip(REGIMES, (BLUE, RED, GREEN, PURPLE), strict=True))
_NAMES = {**REGIMES, "both": "both"}
_GAPS = (
    block(_LEAST_SERIES / 1.07, Y.low, _LEAST_SERIES * 1.07, Y.high, PAGE),
    block(X.low, _MOST_SHUNT / 1.12, X.high, _MOST_SHUNT * 1.12, PAGE),
    block(X.low, Y.low, X.high, 1, PAGE, id="no cell"),
    Label([30, 3, 0.1, 1e-4], [0.5] * 4, "no such cell", side="center"),
)
_A3_SERIES, _A3_SHUNT = a3_max_series(1.0, 1.0), a3_min_shunt(1.0, 1.0)
_ASSUMPTIONS = (
    Curve.guide([_A3_SERIES, _A3_SERIES, X.low], [Y.high, _A3_SHUNT, _A3_SHUNT], INK, name="A3", name_at=0.1),
    Curve.guide([1, X.high], [1, X.high], INK, dash="dotted", width="normal", name="A2", name_at=0.8),
)
_ASSUMPTIONS_KEY = (
    KeyEntry("dotted", INK, "Taretto's A2: R_sh > R_s"),
    KeyEntry("dashed", INK, "A3: 3·I_L·R_s < V_oc < ⅔·I_L·R_sh"),
)


def regime_scene(cell: Cell, path: Cell | None, layers: Collection[str], *, suns_mark: str = "") -> Scene:
    """The regimes of a cell's diode, with the cell's own place.

    `path` is the same device under `PATH_SUNS`, or None if nothing says what light would do to it.
    `suns_mark` follows each number of suns, to flag a guess.
    """
    # In the dark the regimes are those of one sun.
    lit = cell.photocurrent or (0 if path is None else path.photocurrent[len(PATH_SUNS) // 2])
    marks, key = _regimes(float(lit / cell.saturation_current)) if lit else ((), ())
    if "assumptions" in layers:
        marks, key = (*marks, *_ASSUMPTIONS), (*key, *_ASSUMPTIONS_KEY)
    if "path" in layers and path is not None:
        marks = (*marks, *_path(path, suns_mark))
    return Scene(
        X,
        Y,
        [*marks, *cell_handle(position(cell), X, Y)],
        title="Which resistance limits the cell",
        caption=REGIME_RULE,
        key=key,
        height=27,
        message="" if lit else "No light",
        description="A map of the four regimes over the two resistances, described in the text below.",
    )


def position(cell: Cell) -> tuple[float, float]:
    """Where a cell is on the map: NaN in the dark."""
    series, shunt = scaled_resistances(cell)
    x, y = _into_lanes(series, shunt)
    # A value beyond the scale goes off the map, so that it is not taken for one in a lane.
    return 0.0 if 0 < series < _LEAST_SERIES else float(
        x
    ), math.inf if _MOST_SHUNT < shunt < math.inf else float(y)


def cell_at(cell: Cell, x: Values, y: Values) -> Cell:
    """The same lit diode, with the resistances that put it at a point of the map."""
    series, shunt = np.where(x < _LEAST_SERIES, 0.0, x), np.where(y > _MOST_SHUNT, np.inf, y)
    return with_scaled_resistances(cell, series[()], np.maximum(shunt, LEAST_SHUNT)[()])


def path_points(path: Cell) -> tuple[Values, Values]:
    """Where the cells of a path are on the map. x is NaN for those beyond its scales."""
    series, shunt = scaled_resistances(path)
    beyond = ((series > 0) & (series < _LEAST_SERIES)) | (series > X.high)
    beyond |= (shunt > _MOST_SHUNT) & (shunt < np.inf)
    x, y = _into_lanes(series, shunt)
    return np.where(beyond, np.nan, x), y


def _into_lanes(series: Values, shunt: Values) -> tuple[Values, Values]:
    return np.where(series == 0, _ZERO_LANE, series), np.where(shunt == np.inf, _INFINITE_LANE, shunt)


@lru_cache(maxsize=8)
def _regimes(current_ratio: float) -> tuple[tuple[Mark, ...], tuple[KeyEntry, ...]]:
    """The four regions and their names. In these units they depend on I_L/I_0 alone."""
    x, y = np.meshgrid(along(X, nodes(_NODES)), along(Y, nodes(_NODES)))
    diode = Cell(photocurrent=1.0, saturation_current=1 / min(current_ratio, 1e300))
    # A loss is nearly a power of its resistance, so its logarithm interpolates well.
    series, shunt = (
        np.log(np.maximum(loss, 1e-9) / LIMITING_LOSS) for loss in power_losses(cell_at(diode, x, y))
    )
    on_scale = (y < _MOST_SHUNT) & (y > 1)
    areas: list[Mark] = []
    labels: list[Label] = []
    key: list[KeyEntry] = []
    # Each region is painted over those before it, so that no gap can open where the four meet.
    depths = (np.ones_like(series), series, shunt, np.minimum(series, shunt))
    for number, (code, depth) in enumerate(zip(REGIMES, depths, strict=True)):
        outline = region_above(depth, 0)
        areas += filled(outline, X, Y, PAGE, 1) + filled(outline, X, Y, _COLORS[code], 0.3, code)
        own = (series > 0) + 2 * (shunt > 0) == number
        label, entry = named(_NAMES[code], own & on_scale, X, Y, _COLORS[code])
        labels += label
        key += entry
    return (*areas, *_GAPS, *labels), tuple(key)


def _path(path: Cell, mark: str) -> list[Mark]:
    """A line along `PATH_SUNS`, with a dot and a name at each decade."""
    x, y = path_points(path)
    dots: list[Marker] = []
    for k in np.flatnonzero(~np.isnan(x[::100])) * 100:
        name = f"{format_number(PATH_SUNS[k])}{mark} {'sun' if k == len(PATH_SUNS) // 2 else 'suns'}"
        # Where several decades fall together, the last one's name covers them.
        if dots and math.hypot(math.log10(x[k] / dots[-1].x), math.log10(y[k] / dots[-1].y)) < 0.4:
            name = f"≤ {name}"
            dots.pop()
        dots.append(Marker(float(x[k]), float(y[k]), ORANGE, name=name, keyed=False, side="right"))
    return [Curve(x[::10], y[::10], ORANGE, width="bold", id="path"), *dots]
