"""The operating point as text, with a box to set it by keyboard."""

import math

import ipywidgets

from ffwidgets.core.curve import OperatingPoint
from ffwidgets.core.text import format_quantity
from ffwidgets.widgets.kit.controls import Guard, NumberBox, button, set_visible
from ffwidgets.widgets.kit.markup import shown
from ffwidgets.widgets.state import CellState


class OperatingLine(ipywidgets.HBox):
    """V, I, P and the load. The box is empty while the point follows the maximum power."""

    def __init__(self, state: CellState, guard: Guard, *, placeholder: str) -> None:
        self._state = state
        self._box = NumberBox("Operate at (V)", self._typed, guard, unit="V", on_empty=self._follow_maximum)
        self._box.widget.placeholder = placeholder
        self._follow = button("Go to maximum", self._follow_maximum)
        self._text = ipywidgets.HTML()
        parts = [self._box.widget, self._text, self._follow, self._box.refusal]
        super().__init__(parts, _dom_classes=("ffw-row",))

    def show(self, point: OperatingPoint) -> None:
        self.show_controls(point)
        self._text.value = operating_text(self._state, point)

    def show_controls(self, point: OperatingPoint) -> None:
        """For a view that shows `operating_text` itself, in a message that it sends anyway."""
        following = self._state.operating_voltage is None
        self._box.show(None if following else point.voltage, 4)
        set_visible(self._follow, not following)

    def _follow_maximum(self) -> None:
        self._state.operating_voltage = None

    def _typed(self, volts: float) -> None:
        v_oc = self._state.solution.v_oc
        if not 0 <= volts <= v_oc * 1.0005:  # V_oc as it is shown may be rounded up
            raise ValueError(f"The operating voltage is {volts:g} V, but must be from 0 to {v_oc:.4g} V.")
        self._state.operating_voltage = volts


def operating_text(state: CellState, point: OperatingPoint) -> str:
    """HTML for V, I, P and the load."""
    ohms, assumed = point.load_resistance, state.assumed
    load = "open circuit" if ohms == math.inf else shown("resistance_series", ohms, assumed, 3)
    following = state.operating_voltage is None
    share = "" if following else f" ({point.power / state.solution.p_mp:.1%} of the most)"
    values = [
        f"V = {format_quantity(point.voltage, 'V', 3)}",
        f"I = {shown('i_mp', point.current, assumed, 3)}",
        f"P = {shown('p_mp', point.power, assumed, 3)}{share}",
        f"load = {load}",
    ]
    parts = (f'<span style="white-space:nowrap">{value}</span>' for value in values)
    return f'<span class="ffw-operating">{", ".join(parts)}</span>'
