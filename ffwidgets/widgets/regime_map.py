"""Which resistance limits a cell, and how that changes from a room's light to a concentrator's."""

import math
from functools import partial
from itertools import groupby

import ipywidgets
import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.parameters import RESISTANCES
from ffwidgets.core.text import format_number
from ffwidgets.methods.regimes import (
    LIMITING_LOSS,
    REGIME_RULE,
    REGIMES,
    classify,
    power_losses,
    scaled_resistances,
    with_scaled_resistances,
)
from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.kit.axis import Axis
from ffwidgets.widgets.kit.controls import NumberBox, row, set_visible
from ffwidgets.widgets.kit.markup import guess_footnote, guess_mark, labeled, legend, typeset
from ffwidgets.widgets.kit.parameter_control import CONTROL_CSS, ParameterControl
from ffwidgets.widgets.kit.theme import BLUE, GREY, ORANGE, PARTS, PURPLE
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.maps import svg
from ffwidgets.widgets.maps.canvas import MAP_CSS, MapCanvas
from ffwidgets.widgets.maps.grid import PIXELS, along, centers, fractions_along, refined
from ffwidgets.widgets.maps.png import CLEAR
from ffwidgets.widgets.state import CellState

# No log axis reaches R_s = 0 or no shunt, so each has a lane of its own beyond the end of the scale.
A3_SERIES, A3_SHUNT = 1 / 3, 3 / 2
_LEAST_SERIES, _ZERO_LANE = 1e-5, 10**-5.3
_MOST_SHUNT, _INFINITE_LANE = 1e6, 10**6.4


class _AxisWithLane(Axis):
    def ticks(self) -> dict[float, str]:
        lane, text = (_ZERO_LANE, "0") if self.low < _ZERO_LANE else (_INFINITE_LANE, "∞")
        return {**super().ticks(), math.log10(lane): text}


_X = _AxisWithLane("Scaled series resistance", 10**-5.6, 10**2.8, log=True)
_Y = _AxisWithLane("Scaled shunt resistance", 10**-0.5, 10**6.8, log=True, most_ticks=9)
_SAMPLES = 50
#: From indoors to a concentrator, a hundred steps to the decade.
_SUNS = np.logspace(-3, 3, 601)
#: In the order of `REGIMES`.
_TINTS = [f"{color}54" for color in (BLUE, PARTS["series"], PARTS["shunt"], PURPLE)]
#: Places that lie in their regime whatever the diode.
_NAMES = [
    (5e-4, 2e5, REGIMES["nearly_ideal"]),
    (14, 130, REGIMES["series_limited"]),
    (1.3e-4, 6, REGIMES["shunt_limited"]),
    (0.65, 2.4, "both"),
]
_BOUND_NAMES = [(A3_SERIES, 3e5, "A3"), (0.012, A3_SHUNT, "A3"), (15, 15, "A2"), (5, 0.56, "no such cell")]
_KEY = legend(
    [
        ("line", ORANGE, "This device from 0.001 to 1000 suns"),
        ("dashed", GREY, typeset("Taretto's A2: R_sh > R_s, and A3: 3·I_L·R_s < V_oc < ⅔·I_L·R_sh")),
    ]
)
_SMALL_PRINT = typeset(
    "Both resistances are in units of V_oc/I_L, so light moves the cell and leaves A2 and A3 in place. "
    f"{REGIME_RULE} The shading is for the present light, and shifts a little with it."
)


class RegimeMap(View):
    """Taretto's plane of R_s and R_sh: the regimes, the bounds of A2 and A3, and a cell's path in light.

    The resistances are in units of V_oc/I_L. A click gives the cell those that put it there.
    `toolbar=False` leaves out the slider for the light.
    """

    _watches = ("cell", "reference", "assumed", "generation")
    _css = MAP_CSS + CONTROL_CSS + ".ffw-RegimeMap .ffw-control { max-width: 30em; margin-top: .4em; }"

    def __init__(self, state: CellState | Cell | None = None, *, toolbar: bool = True) -> None:
        super().__init__(state)
        self._shaded: float | None = None
        self._traced: object = None
        self._light = ParameterControl("suns", self.state, self._guarded)
        set_visible(self._light, toolbar)
        self._boxes = {name: NumberBox("", partial(self._typed, name), self._guarded) for name in RESISTANCES}
        controls = [self._message, self._light, row(*(box.widget for box in self._boxes.values()))]
        self._map = MapCanvas(self._guarded(self._move), height_em=27, controls=controls)
        self._map.chart.set_axes(_X, _Y)
        self._start(self._map, ipywidgets.HTML(_SMALL_PRINT, _dom_classes=("ffw-soft",)))

    def _draw(self, changed: set[str]) -> None:
        state, cell = self.state, self.state.cell
        self._light.show(rescale="generation" in changed)
        for name, box in self._boxes.items():
            box.widget.description = labeled(name, state.assumed)
            box.show(getattr(cell, name), 4)
        can_be_lit = state.reference.photocurrent > 0 and state.reference.irradiance_w_m2 > 0
        self._shade(cell if cell.photocurrent > 0 or not can_be_lit else state.preview(suns=1.0))
        if self._traced != (device := (state.reference, cell.temperature_k, state.assumed)):
            self._traced = device
            self._story = self._trace(state.preview(suns=_SUNS) if can_be_lit else None)
        place, words = self._locate()
        self._map.mark(f"<p>{words}</p><p>{self._story}</p>{guess_footnote(state.assumed)}", place)

    def _shade(self, cell: Cell) -> None:
        """Tint each regime. In these units they depend on I_L/I_0 alone."""
        ratio = cell.photocurrent / cell.saturation_current
        if ratio != self._shaded:
            self._shaded = ratio
            self._map.shade(_regime_pixels(cell), [*_TINTS, CLEAR])

    def _trace(self, cells: Cell | None) -> str:
        """Draw the path, and give it in words."""
        if cells is None:
            self._map.draw(_BOUNDS + _REGIME_NAMES, _KEY)
            return "Nothing says how much current other light would give this cell, so it has no path."
        x, y = _in_lanes(*scaled_resistances(cells))
        off_scale = ((x < _LEAST_SERIES) & (x != _ZERO_LANE)) | ((y > _MOST_SHUNT) & (y != _INFINITE_LANE))
        off_scale |= x > _X.high
        x = np.where(off_scale, np.nan, x)
        mark = guess_mark("suns", self.state.assumed)
        self._map.draw(_BOUNDS + _path(x, y, mark) + _REGIME_NAMES, _KEY)
        remark = " Part of the path is off the map." if off_scale.any() else ""
        return (
            f"<b>As the light rises{mark}:</b> {_stages(classify(cells))}.{remark}{_lanes(self.state.cell)}"
        )

    def _locate(self) -> tuple[tuple[float, float] | None, str]:
        """Where the marker goes, and the cell in words."""
        cell = self.state.cell
        if self.state.solution.v_oc == 0:
            return (
                None,
                "In the dark the cell delivers no power, so it has no regime or place on the map.",
            )
        series, shunt = scaled_resistances(cell)
        x, y = _in_lanes(series, shunt)
        # A value beyond the scale goes to the map's rim, so that it is not taken for one in a lane.
        x, y = 0 if 0 < series < _LEAST_SERIES else x, math.inf if _MOST_SHUNT < shunt < math.inf else y
        on_map = self._map.holds(x, y)
        which = "◯ This cell" if on_map else "◇ This cell, off the map beyond the diamond,"
        to_series, to_shunt = (max(loss, 0) for loss in power_losses(cell))
        failed = [text for text in METHODS["taretto2012_eq18"].failed_conditions(cell) if "A1" not in text]
        return (x, y), f"<b>{which} is {REGIMES[classify(cell)]}.</b> " + typeset(
            f"R_s costs {to_series:.1%} of the power and R_sh {to_shunt:.1%}. "
            + (f"It is outside Taretto's range: {'; '.join(failed)}." if failed else "A2 and A3 hold.")
        )

    def _move(self, x: float, y: float) -> None:
        if self.state.solution.v_oc == 0:
            raise ValueError("In the dark the cell has no place on this map. Turn the light up first.")
        if y <= 1:
            raise ValueError("No cell can be there: its shunt would take more than the whole photocurrent.")
        cell = with_scaled_resistances(self.state.cell, *_from_lanes(x, y))
        self.state.update(**{name: getattr(cell, name) for name in RESISTANCES})

    def _typed(self, name: str, ohms: float) -> None:
        self.state.update(**{name: ohms})


def _in_lanes(series: Values, shunt: Values) -> tuple[Values, Values]:
    return np.where(series == 0, _ZERO_LANE, series), np.where(shunt == np.inf, _INFINITE_LANE, shunt)


def _from_lanes(x: Values, y: Values) -> tuple[Values, Values]:
    return np.where(x < _LEAST_SERIES, 0.0, x), np.where(y > _MOST_SHUNT, np.inf, y)


def _places(x: Values, y: Values) -> tuple[Values, Values]:
    return fractions_along(_X, x), fractions_along(_Y, y)


_BOUNDS = (
    svg.line(*_places([A3_SERIES, A3_SERIES, _X.low], [_Y.high, A3_SHUNT, A3_SHUNT]), GREY, dashed=True)
    + svg.line(*_places([1, _X.high], [1, _X.high]), GREY, dashed=True)
    + "".join(svg.name(*_places(x, y), text, bold=False) for x, y, text in _BOUND_NAMES)
)
_REGIME_NAMES = "".join(svg.name(*_places(x, y), text) for x, y, text in _NAMES)


def _path(x: Values, y: Values, mark: str) -> str:
    """SVG for a path along `_SUNS`, with a dot and a name at each decade."""
    decades = [(x[k], y[k], _SUNS[k]) for k in range(0, len(_SUNS), 100) if not math.isnan(x[k])]
    return (
        svg.line(*_places(x[::5], y[::5]), ORANGE, width=3)
        + "".join(svg.dot(*_places(across, up), ORANGE) for across, up, _ in decades)
        + "".join(
            svg.name(*_places(across, up), text, bold=False, beside=True)
            for across, up, text in _decade_names(decades, mark)
        )
    )


def _regime_pixels(cell: Cell) -> Values:
    """Each pixel's position in `REGIMES`, or the one after those where there is no cell."""
    if cell.photocurrent == 0:
        return np.full((1, 1), len(REGIMES))
    x, y = np.meshgrid(along(_X, centers(_SAMPLES)), along(_Y, centers(_SAMPLES)))
    losses = power_losses(with_scaled_resistances(cell, *_from_lanes(x, np.maximum(y, 1.01))))
    # A loss is nearly a power of its resistance, so its logarithm interpolates well.
    series, shunt = (refined(np.log(np.maximum(loss, 1e-9) / LIMITING_LOSS)) > 0 for loss in losses)
    pixels = series + np.uint8(2) * shunt
    x, y = along(_X, centers(PIXELS)), along(_Y, centers(PIXELS))
    pixels[:, abs(np.log10(x / _LEAST_SERIES)) < 0.03] = len(REGIMES)
    pixels[(y <= 1) | (abs(np.log10(y / _MOST_SHUNT)) < 0.05)] = len(REGIMES)
    return pixels


def _decade_names(decades: list[tuple[float, float, float]], mark: str) -> list[tuple[float, float, str]]:
    """A name for each decade on the map. Where several fall together, one name covers them."""
    names: list[tuple[float, float, str]] = []
    for across, up, light in decades:
        text = f"{format_number(light)}{mark}" + (" sun" if light == 1 else "")
        if names and math.hypot(math.log10(across / names[-1][0]), math.log10(up / names[-1][1])) < 0.4:
            names[-1] = (*names[-1][:2], f"≤ {text}")
        else:
            names.append((across, up, text))
    return names


def _stages(codes: Values) -> str:
    """`shunt-limited up to about 0.3 suns, then nearly ideal`, from the regimes along `_SUNS`."""
    stages, count = [], 0
    for code, run in groupby(codes):
        count += len(list(run))
        stages.append(REGIMES.get(code, "dark"))
        if count < len(_SUNS):
            suns = format_number(math.sqrt(_SUNS[count - 1] * _SUNS[count]), 2)
            stages[-1] += f" up to about {suns} {'sun' if suns == '1' else 'suns'}"
    return ", then ".join(stages) + (" throughout" if len(stages) == 1 else "")


def _lanes(cell: Cell) -> str:
    no_series, no_shunt = cell.resistance_series == 0, cell.resistance_shunt == math.inf
    if no_series and no_shunt:
        return " With neither resistance, it stays in the corner."
    if no_series:
        return " With no series resistance, it keeps to the lane marked 0."
    return " With no shunt, it keeps to the lane marked ∞." if no_shunt else ""
