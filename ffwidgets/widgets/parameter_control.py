"""A slider and a number box for one parameter."""

import math
from html import escape

import ipywidgets
import numpy as np

from ffwidgets.core.parameters import PARAMETERS, Parameter
from ffwidgets.widgets.axis import nice_ceiling
from ffwidgets.widgets.controls import Guard, Input, NumberBox, toggle
from ffwidgets.widgets.markup import guess_mark, known_unit, typeset
from ffwidgets.widgets.ranges import setting, span
from ffwidgets.widgets.state import CellState

CONTROL_CSS = """
.ffw .ffw-control { display: grid; grid-template-columns: minmax(0, 1fr) auto 2.4em; align-items: center;
  gap: 0 .4em; margin-bottom: .25em; }
.ffw .ffw-control > * { margin: 0; }
.ffw .ffw-control > .ffw-track { grid-column: 1 / -1; align-items: center; }
.ffw .ffw-track > .widget-slider { flex: 1; width: auto; height: 1.7em; margin: 0; }
.ffw .ffw-track > .widget-slider > .slider-container { margin: 0 .9em 0 .6em; }
.ffw .ffw-track > .jupyter-button { height: 1.6em; width: 5.6em; margin: 0; padding: 0; font-size: .9em; }
.ffw .ffw-control > .ffw-help { grid-column: 1 / -1; display: none; }
.ffw .ffw-with-help .ffw-control > .ffw-help { display: block; margin-bottom: .4em; }
"""

#: The limit that no slider on a log scale reaches, and what to call it.
_LIMITS = {
    "resistance_series": (0.0, "zero"),
    "resistance_shunt": (math.inf, "no shunt"),
    "suns": (0.0, "dark"),
}


class ParameterControl(ipywidgets.Box):
    """The state keeps the exact value. The slider only counts stops, so a browser has nothing to round."""

    def __init__(self, name: str, state: CellState, guard: Guard) -> None:
        self._name, self._state = name, state
        self._parameter = parameter = PARAMETERS[name]
        self._span = (math.inf, -math.inf)
        self._stops = np.array([0.0])
        self._slider = Input(ipywidgets.IntSlider(readout=False, tooltip=parameter.help), guard(self._slid))
        self._box = NumberBox(parameter.label, self._set, guard, label_visible=False)
        self._unit = ipywidgets.HTML()
        track = [self._slider.widget]
        self._at_limit: Input | None = None
        if name in _LIMITS:
            self._limit, word = _LIMITS[name]
            self._at_limit = toggle(word, guard(self._switched), tooltip=f"{parameter.label}: {word}")
            track.append(self._at_limit.widget)
        symbol = f" <i>{typeset(parameter.symbol)}</i>" if parameter.symbol else ""
        super().__init__(
            [
                ipywidgets.HTML(f'<span title="{escape(parameter.help)}">{parameter.label}{symbol}</span>'),
                self._box.widget,
                self._unit,
                ipywidgets.HBox(track, _dom_classes=("ffw-track",)),
                ipywidgets.HTML(typeset(parameter.help), _dom_classes=("ffw-help", "ffw-soft")),
            ],
            _dom_classes=("ffw-control", f"ffw-{name}"),
        )

    def show(self, *, rescale: bool) -> None:
        """Show the state's value. The slider's range changes only on `rescale`, or to take the value in."""
        state, value = self._state, setting(self._state, self._name)
        ordinary = 0 < value < math.inf
        if rescale or (ordinary and not self._span[0] <= value <= self._span[1]):
            self._span = span(self._name, state.reference, value)
            self._stops = _stops(self._parameter, *self._span)
            self._before_limit = math.sqrt(self._span[0]) * math.sqrt(self._span[1])
        self._slider.show(self._nearest_stop(value), max=len(self._stops) - 1)
        self._box.show(value)
        self._unit.value = known_unit(self._parameter.unit, state.assumed) + guess_mark(
            self._name, state.assumed
        )
        if self._at_limit:
            self._at_limit.show(not ordinary)
            if ordinary:
                self._before_limit = value

    def _nearest_stop(self, value: float) -> int:
        above = min(int(np.searchsorted(self._stops, value)), len(self._stops) - 1)
        if above == 0 or self._stops[above] == value:
            return above
        return above - 1 if value - self._stops[above - 1] < self._stops[above] - value else above

    def _slid(self, stop: int) -> None:
        self._set(float(self._stops[stop]))

    def _switched(self, to_limit: bool) -> None:
        self._set(self._limit if to_limit else self._before_limit)

    def _set(self, value: float) -> None:
        try:
            self._state.update(**{self._name: value})
        except ValueError:
            self.show(rescale=False)
            raise


def _stops(parameter: Parameter, low: float, high: float) -> np.ndarray:
    """Round values for a slider to stop at, with a true 0 or ∞ at the end where one is allowed."""
    if parameter.log:
        count = round(20 * (math.log10(high) - math.log10(low))) + 1
        stops = [float(f"{value:.2g}") for value in np.geomspace(low, high, count)]
    else:
        step = nice_ceiling((high - low) / 250, (1, 2, 5))
        step = max(step, 1) if parameter.whole else step
        stops = [float(f"{k * step:.12g}") for k in range(math.ceil(low / step), round(high / step) + 1)]
    return np.unique([0.0] * parameter.may_be_zero + stops + [math.inf] * parameter.may_be_infinite)
