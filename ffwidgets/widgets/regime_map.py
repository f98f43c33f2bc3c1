"""Which resistance limits a cell, and how that changes from a room's light to a concentrator's."""

import math
from collections.abc import Iterable
from functools import partial
from itertools import groupby

import ipywidgets
import numpy as np

from ffwidgets.core.cell import Cell, NotOneDiode, one_diode
from ffwidgets.core.parameters import RESISTANCES
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_number, to_csv
from ffwidgets.methods.regimes import (
    REGIME_RULE,
    REGIMES,
    broken_assumptions,
    classify,
    power_losses,
    scaled_resistances,
)
from ffwidgets.scenes import Scene
from ffwidgets.scenes.maps.parts import is_on_map
from ffwidgets.scenes.maps.regimes import (
    LAYERS,
    PATH_SUNS,
    X,
    Y,
    cell_at,
    path_points,
    position,
    regime_scene,
)
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.controls import NumberBox, row, set_visible
from ffwidgets.widgets.kit.markup import guess_footnote, guess_mark, labeled, typeset
from ffwidgets.widgets.kit.parameter_control import CONTROL_CSS, ParameterControl
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_SMALL_PRINT = (
    "Both resistances are in units of V_oc/I_L, so light moves the cell across the map. "
    f"{REGIME_RULE} The shading is for the present light, and shifts a little with it."
)


class RegimeMap(Pictures, View):
    """Which resistance limits a cell: the series resistance, the shunt, both or neither.

    The axes are R_s·I_L/V_oc and R_sh·I_L/V_oc, after Taretto, Soldera and Troviano (2012). A resistance
    limits the cell when it costs more than 5% of the power that the cell would give without it.
    Drag the ring, or click, to give the cell the resistances that put it there.

    Parameters
    ----------
    state : CellState or Cell, optional
        A one-diode cell. For any other device the map says why it is blank.
    layers : iterable of str
        What to draw besides the regimes and the cell. "path" is where the same device lies from 0.001 to
        1000 suns. "assumptions" are the bounds of Taretto's formula, A2 and A3.
    toolbar : bool
        False leaves out the controls for the light and the resistances, and the download buttons.
    """

    _watches = ("cell", "reference", "assumed", "generation")
    _css = CONTROL_CSS + ".ffw-RegimeMap .ffw-control { max-width: 30em; margin-top: .4em; }"

    def __init__(
        self, state: CellState | Cell | None = None, *, layers: Iterable[str] = LAYERS, toolbar: bool = True
    ) -> None:
        self._layers = (
            tuple(layers) if isinstance(layers, Iterable) and not isinstance(layers, str) else (layers,)
        )
        if not all(layer in LAYERS for layer in self._layers):
            raise ValueError(f"layers is {layers!r}, but may hold only {' and '.join(map(repr, LAYERS))}.")
        super().__init__(state)
        #: The device under `PATH_SUNS`, that path in words, and what the two were worked out for.
        self._path: Cell | None = None
        self._story = ""
        self._traced: object = None
        self._canvas = Canvas(on_drag=self._guarded(self._dragged), on_click=self._guarded(self._clicked))
        self._light = ParameterControl("suns", self.state, self._guarded)
        self._boxes = {
            name: NumberBox("", partial(self._typed, name), self._guarded, unit="Ω") for name in RESISTANCES
        }
        boxes = (box.widget for box in self._boxes.values())
        self._has_toolbar = toolbar
        self._tools = ipywidgets.VBox(
            [
                self._light,
                row(*boxes, self._downloads("regime-map", csv=self.to_csv)),
                *(box.refusal for box in self._boxes.values()),
                ipywidgets.HTML(typeset(_SMALL_PRINT), _dom_classes=("ffw-soft",)),
            ]
        )
        self._start(self._canvas, self._message, self._tools)

    def to_csv(self) -> str:
        """The device's path across the map.

        Returns
        -------
        str
            CSV text with ten rows to each decade of light: the suns, the two scaled resistances, the FF,
            the fraction of the power that each resistance costs, and the regime.
        """
        if self._path is None:
            raise ValueError("This device has no path across the map, so there are no numbers to give.")
        path = self._path
        header = ["suns", "R_s·I_L/V_oc", "R_sh·I_L/V_oc", "FF", "Lost to R_s", "Lost to R_sh", "Regime"]
        columns = [PATH_SUNS, *scaled_resistances(path), solve(path).ff, *power_losses(path), classify(path)]
        return to_csv([header, *zip(*(column[::10].tolist() for column in columns), strict=True)])

    def _draw(self, changed: set[str]) -> None:
        state = self.state
        set_visible(self._tools, self._has_toolbar and isinstance(state.cell, Cell))
        try:
            cell = one_diode(state.cell, "RegimeMap")
        except NotOneDiode as reason:
            self._path = self._traced = None
            self._canvas.draw(Scene(X, Y, message=str(reason), description=str(reason)))
            return
        self._light.show(rescale="generation" in changed)
        for name, box in self._boxes.items():
            box.widget.description = labeled(name, state.assumed)
            box.show(getattr(cell, name), 4)
        mark = guess_mark("suns", state.assumed)
        if self._traced != (device := (state.reference, cell.temperature_k, mark)):
            reference = one_diode(state.reference, "RegimeMap")
            can_be_lit = reference.photocurrent > 0 and reference.irradiance_w_m2 > 0
            self._path = one_diode(state.preview(suns=PATH_SUNS), "RegimeMap") if can_be_lit else None
            self._traced, self._story = device, _story(cell, self._path, mark) * ("path" in self._layers)
        words = f"<p>{self._verdict(cell)}</p>{self._story}{guess_footnote(state.assumed)}"
        self._canvas.draw(regime_scene(cell, self._path, self._layers, suns_mark=mark), words=words)

    def _verdict(self, cell: Cell) -> str:
        if self.state.solution.v_oc == 0:
            return "In the dark the cell delivers no power, so it has no regime or place on the map."
        which = "This cell" if is_on_map(position(cell), X, Y) else "This cell, off the map,"
        to_series, to_shunt = (max(loss, 0) for loss in power_losses(cell))
        text = f"R_s costs {to_series:.1%} of the power and R_sh {to_shunt:.1%}."
        if "assumptions" in self._layers:
            broken = "; ".join(broken_assumptions(cell))
            text += f" It is outside Taretto's range: {broken}." if broken else " A2 and A3 hold."
        return f"<b>{which} is {REGIMES[classify(cell)]}.</b> {typeset(text)}"

    def _clicked(self, x: float, y: float) -> None:
        if y <= 1 and self.state.solution.v_oc > 0:
            raise ValueError("No cell can be there: its shunt would take more than the whole photocurrent.")
        self._dragged("cell", x, y)

    def _dragged(self, _handle: str, x: float, y: float) -> None:
        cell = one_diode(self.state.cell, "RegimeMap")
        if self.state.solution.v_oc == 0:
            raise ValueError("In the dark the cell has no place on this map. Turn the light up first.")
        moved = cell_at(cell, x, y)
        self.state.update(**{name: getattr(moved, name) for name in RESISTANCES})

    def _typed(self, name: str, ohms: float) -> None:
        self.state.update(**{name: ohms})


def _story(cell: Cell, path: Cell | None, mark: str) -> str:
    """HTML for a path in words: `shunt-limited up to about 0.3 suns, then nearly ideal`."""
    if path is None:
        return "<p>Nothing says how much current other light would give this cell, so it has no path.</p>"
    stages, count = [], 0
    for code, run in groupby(classify(path)):
        count += len(list(run))
        stages.append(REGIMES.get(code, "dark"))
        if count < len(PATH_SUNS):
            suns = format_number(math.sqrt(PATH_SUNS[count - 1] * PATH_SUNS[count]), 2)
            stages[-1] += f" up to about {suns} {'sun' if suns == '1' else 'suns'}"
    story = ", then ".join(stages) + (" throughout." if len(stages) == 1 else ".")
    if np.isnan(path_points(path)[0]).any():
        story += " Part of the path is off the map."
    return f"<p><b>As the light rises{mark}:</b> {story}{_lanes(cell)}</p>"


def _lanes(cell: Cell) -> str:
    no_series, no_shunt = cell.resistance_series == 0, cell.resistance_shunt == math.inf
    if no_series and no_shunt:
        return " With neither resistance, it stays in the corner."
    if no_series:
        return " With no series resistance, it keeps to the lane marked 0."
    return " With no shunt, it keeps to the lane marked ∞." if no_shunt else ""
