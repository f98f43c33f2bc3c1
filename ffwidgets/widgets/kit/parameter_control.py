"""A slider and a number box for one parameter."""

import math
from collections.abc import Callable
from html import escape

import ipywidgets
import numpy as np

from ffwidgets.core.constants import ONE_SUN
from ffwidgets.core.parameters import Parameter
from ffwidgets.core.text import format_quantity
from ffwidgets.widgets.endpoints import ENDPOINTS
from ffwidgets.widgets.kit.controls import Guard, Input, NumberBox, toggle
from ffwidgets.widgets.kit.markup import guess_mark, known_unit, typeset
from ffwidgets.widgets.kit.ranges import round_span
from ffwidgets.widgets.kit.theme import PARTS
from ffwidgets.widgets.state import CellState

CONTROL_CSS = f"""
.ffw .ffw-control {{ display: grid; grid-template-columns: minmax(0, 1fr) auto 2.4em; align-items: center;
  gap: 0 .3em; margin-bottom: .35em; --jp-widgets-inline-height: calc(var(--jp-widgets-font-size) * 1.7); }}
.ffw .ffw-control > * {{ margin: 0; }}
.ffw .ffw-control .ffw-number input[type] {{ width: 6.6em; padding: 0 .35em; text-align: right;
  border-color: transparent; background: var(--ffw-panel); }}
.ffw .ffw-control .ffw-number input[type]:hover {{ border-color: var(--ffw-accent); }}
.ffw .ffw-control > .ffw-unit {{ white-space: nowrap; color: var(--ffw-soft); }}
.ffw .ffw-control > :is(.ffw-track, .ffw-refusal, .ffw-help) {{ grid-column: 1 / -1; }}
.ffw .ffw-track {{ align-items: center; gap: .5em; }}
.ffw .ffw-track > .widget-slider {{ flex: 1; width: auto; height: calc(var(--ffw-handle) + .35em);
  margin: 0; }}
.ffw .ffw-track > .jupyter-button {{ height: calc(var(--ffw-handle) + .3em); width: 5.8em; margin: 0;
  padding: 0;
  font-size: .88em; border-radius: 1em; }}
.ffw .ffw-track > .jupyter-button:not(.mod-active) {{ color: var(--ffw-soft); }}
.ffw .ffw-control > .ffw-help {{ display: none; }}
.ffw .ffw-with-help .ffw-control > .ffw-help {{ display: block; margin-bottom: .4em; }}
.ffw-control:is([class*=ffw-photocurrent], .ffw-suns, .ffw-irradiance_w_m2) {{ --part: {PARTS["light"]}; }}
.ffw-control:is([class*=ffw-saturation_current], [class*=ffw-ideality]) {{ --part: {PARTS["diode"]}; }}
.ffw-control[class*=ffw-resistance_series] {{ --part: {PARTS["series"]}; }}
.ffw-control[class*=ffw-resistance_shunt] {{ --part: {PARTS["shunt"]}; }}
"""

#: The limit that no slider on a log scale reaches, and what to call it.
_LIMITS = {
    "resistance_series": (0.0, "zero"),
    "resistance_shunt": (math.inf, "no shunt"),
    "suns": (0.0, "dark"),
}


class ParameterControl(ipywidgets.Box):
    """The control for one of `state.controls`. `update` takes new values, as `state.update` does.

    The state keeps the exact value. The slider only counts stops, and their number never changes:
    otherwise a browser would round or clamp the value, and write that back.
    """

    def __init__(
        self, name: str, state: CellState, guard: Guard, *, update: Callable[..., None] | None = None
    ) -> None:
        self._name, self._state, self._update = name, state, update or state.update
        self._parameter = parameter = state.controls[name].parameter
        self._steps = _step_count(parameter)
        self._span = (math.inf, -math.inf)
        self._stops = np.array([0.0])
        last = self._steps + (parameter.log and parameter.may_be_zero) + parameter.may_be_infinite
        slider = ipywidgets.IntSlider(max=last, readout=False, tooltip=parameter.help)
        self._slider = Input(slider, guard(self._slid))
        self._box = NumberBox(parameter.label, self._typed, guard, unit=parameter.unit, label_visible=False)
        self._unit = ipywidgets.HTML(_dom_classes=("ffw-unit",))
        track = [self._slider.widget]
        self._at_limit: Input | None = None
        if name in _LIMITS:
            self._limit, word = _LIMITS[name]
            self._box.words = {word: self._limit}
            self._at_limit = toggle(word, guard(self._switched), tooltip=f"{parameter.label}: {word}")
            track.append(self._at_limit.widget)
        letters = state.symbol(name).partition(" of ")[0]  # the label already says of which part
        symbol = f" <i>{typeset(letters)}</i>" if letters else ""
        label = f'<span title="{escape(parameter.help)}">{typeset(parameter.label)}{symbol}</span>'
        super().__init__(
            [
                ipywidgets.HTML(label),
                self._box.widget,
                self._unit,
                ipywidgets.HBox(track, _dom_classes=("ffw-track",)),
                self._box.refusal,
                ipywidgets.HTML(typeset(parameter.help), _dom_classes=("ffw-help", "ffw-soft")),
            ],
            _dom_classes=("ffw-control", f"ffw-{name}"),
        )

    def show(self, *, rescale: bool) -> None:
        """Show the state's value. The slider's range changes only on `rescale`, or to take the value in."""
        state, control = self._state, self._state.controls[self._name]
        value = control.value
        ordinary = 0 < value < math.inf
        if rescale or (ordinary and not self._span[0] <= value <= self._span[1]):
            self._span = round_span(control.parameter, value)
            self._stops = _stops(self._parameter, self._steps, *self._span)
            self._before_limit = math.sqrt(abs(self._span[0])) * math.sqrt(self._span[1])
            self._box.refuse("")
        if self._stops[self._slider.widget.value] != value:
            self._slider.show(self._nearest_stop(value))
        self._box.show(value, 5 if 1e-3 <= value < 1e5 else 4)  # an exponent takes room
        self._box.other_units = _other_units(self._name, state)
        unit = known_unit(self._parameter.unit, state.assumed)
        self._unit.value = escape(unit) + guess_mark(self._name, state.assumed)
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

    def _typed(self, value: float) -> None:
        if rule := _broken_rule(self._parameter, value):
            shown = format_quantity(value, self._parameter.unit)
            raise ValueError(f"{self._parameter.label} must be {rule}, not {shown}.")
        self._set(value)

    def _set(self, value: float) -> None:
        try:
            self._update(**{self._name: value})
        except ValueError:
            self.show(rescale=False)
            if self._name in (*ENDPOINTS, "suns", "irradiance_w_m2") and self._state.suns == 0:
                reason = "the cell has no light to go by"
            else:
                reason = "with the other values as they are, there is no such curve to draw"
            shown = format_quantity(value, self._parameter.unit)
            self._box.refuse(f"{self._parameter.label} cannot be {shown}: {reason}.")


def _broken_rule(parameter: Parameter, value: float) -> str:
    """What the value should have been, or nothing if it is allowed."""
    if math.isinf(value) and not (parameter.may_be_infinite and value > 0):
        return "finite" if value > 0 else "above 0"
    if not parameter.may_be_negative and (value < 0 or (value == 0 and not parameter.may_be_zero)):
        return "0 or more" if parameter.may_be_zero else "above 0"
    return "a whole number" if parameter.whole and value % 1 else ""


def _other_units(name: str, state: CellState) -> dict[str, float]:
    """Units that a box takes besides its own, each with its size in that. Papers give values per area."""
    controls = state.controls
    if name in ("suns", "irradiance_w_m2"):
        return {"W/m²": 1 / ONE_SUN} if name == "suns" else {"suns": ONE_SUN}
    if "area_cm2" not in controls or "area_cm2" in state.assumed:
        return {}
    area = controls["area_cm2"].value
    cells = controls["cells_in_series"].value if "cells_in_series" in controls else 1
    return {"A": {"A/cm²": area}, "Ω": {"Ω·cm²": cells / area}}.get(controls[name].parameter.unit, {})


def _step_count(parameter: Parameter) -> int:
    low, high = parameter.span
    if parameter.log:
        return round(20 * math.log10(high / low)) + 20  # a cell's own range is up to a decade wider
    return int(high - low) if parameter.whole else 200


def _stops(parameter: Parameter, steps: int, low: float, high: float) -> np.ndarray:
    """The roundest value in each of a slider's steps, and a true 0 or ∞ at the end where one is allowed."""
    marks = (np.geomspace if parameter.log else np.linspace)(low, high, 2 * steps + 1).tolist()
    inner = map(_roundest, marks[1::2], marks[2::2], marks[3::2])
    stops = [low, *(map(round, inner) if parameter.whole else inner), high]
    return np.array(
        [0.0] * (parameter.log and parameter.may_be_zero) + stops + [math.inf] * parameter.may_be_infinite
    )


def _roundest(low: float, middle: float, high: float) -> float:
    """`middle`, to the fewest digits that keep it from `low` up to `high`."""
    return next(value for digits in range(1, 18) if low <= (value := float(f"{middle:.{digits}g}")) < high)
