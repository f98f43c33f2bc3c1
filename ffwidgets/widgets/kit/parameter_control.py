"""A slider and a number box for one parameter."""

import math
from html import escape

import ipywidgets
import numpy as np

from ffwidgets.core.parameters import PARAMETERS, Parameter
from ffwidgets.widgets.kit.controls import Guard, Input, NumberBox, toggle
from ffwidgets.widgets.kit.markup import guess_mark, known_unit, typeset
from ffwidgets.widgets.kit.ranges import setting, span
from ffwidgets.widgets.state import CellState

CONTROL_CSS = """
.ffw .ffw-control { display: grid; grid-template-columns: minmax(0, 1fr) auto 2.8em; align-items: center;
  gap: 0 .4em; margin-bottom: .25em; }
.ffw .ffw-control > * { margin: 0; }
.ffw .ffw-control > .ffw-number + * { white-space: nowrap; }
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
    """The state keeps the exact value. The slider only counts stops, and their number never changes.

    Otherwise a browser would round or clamp the value, and write that back.
    """

    def __init__(self, name: str, state: CellState, guard: Guard) -> None:
        self._name, self._state = name, state
        self._parameter = parameter = PARAMETERS[name]
        self._span = (math.inf, -math.inf)
        self._stops = np.array([0.0])
        last = _step_count(parameter) + (parameter.log and parameter.may_be_zero) + parameter.may_be_infinite
        slider = ipywidgets.IntSlider(max=last, readout=False, tooltip=parameter.help)
        self._slider = Input(slider, guard(self._slid))
        self._box = NumberBox(parameter.label, self._set, guard, label_visible=False)
        self._unit = ipywidgets.HTML()
        track = [self._slider.widget]
        self._at_limit: Input | None = None
        if name in _LIMITS:
            self._limit, word = _LIMITS[name]
            self._at_limit = toggle(word, guard(self._switched), tooltip=f"{parameter.label}: {word}")
            track.append(self._at_limit.widget)
        symbol = f" <i>{typeset(state.symbol(name))}</i>" if parameter.symbol else ""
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
        if self._stops[self._slider.widget.value] != value:
            self._slider.show(self._nearest_stop(value))
        self._box.show(value)
        unit = known_unit(self._parameter.unit, state.assumed)
        self._unit.value = unit + guess_mark(self._name, state.assumed)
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


def _step_count(parameter: Parameter) -> int:
    low, high = parameter.span
    if parameter.log:
        return round(20 * math.log10(high / low)) + 20  # a cell's own range is up to a decade wider
    return int(high - low) if parameter.whole else 200


def _stops(parameter: Parameter, low: float, high: float) -> np.ndarray:
    """The roundest value in each of a slider's steps, and a true 0 or ∞ at the end where one is allowed."""
    marks = (np.geomspace if parameter.log else np.linspace)(
        low, high, 2 * _step_count(parameter) + 1
    ).tolist()
    inner = map(_roundest, marks[1::2], marks[2::2], marks[3::2])
    stops = [low, *(map(round, inner) if parameter.whole else inner), high]
    return np.array(
        [0.0] * (parameter.log and parameter.may_be_zero) + stops + [math.inf] * parameter.may_be_infinite
    )


def _roundest(low: float, middle: float, high: float) -> float:
    """`middle`, to the fewest digits that keep it from `low` up to `high`."""
    return next(value for digits in range(1, 18) if low <= (value := float(f"{middle:.{digits}g}")) < high)
