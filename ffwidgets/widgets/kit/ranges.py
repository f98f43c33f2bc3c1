"""Where a parameter stands in a state, and the range over which it is worth moving."""

import math
from collections.abc import Sequence

from ffwidgets.core.cell import Cell, one_diode
from ffwidgets.core.device import control
from ffwidgets.core.normalized import normalize_solved
from ffwidgets.core.parameters import NORMALIZED, Parameter
from ffwidgets.core.values import real_array
from ffwidgets.scenes.axis import nice_ceiling
from ffwidgets.widgets.state import CellState

Range = tuple[float, float]


def setting(state: CellState, name: str) -> float:
    """A parameter's present value, as `state.update` would set it, or one of Green's normalised values."""
    if name in NORMALIZED:
        return float(
            getattr(normalize_solved(one_diode(state.cell, "A normalised value"), state.solution), name)
        )
    if name == "suns":
        return float(state.suns)
    return float(
        getattr(state.cell if name in ("temperature_k", "irradiance_w_m2") else state.reference, name)
    )


def as_range(option: str, ends: Sequence[float] | None) -> Range | None:
    """A view's `x_range` or `y_range`, checked."""
    if ends is None:
        return None
    array = real_array(option, ends, "")
    if array.shape != (2,) or not -math.inf < array[0] < array[1] < math.inf:
        raise ValueError(f"{option} is {ends!r}, but must be two finite numbers, the lower first.")
    return float(array[0]), float(array[1])


def span(name: str, cell: Cell, value: float) -> Range:
    """A range with round ends that suits the cell, and that holds `value` unless that is 0 or ∞."""
    return round_span(control(name, value, *cell.extent()).parameter, value)


def round_span(parameter: Parameter, value: float) -> Range:
    """The parameter's span with round ends, widened to hold `value` unless that is 0 or ∞."""
    low, high = parameter.span
    if parameter.log:
        if 0 < value < math.inf:
            low, high = min(low, value), max(high, value)
        decade = max(math.floor(math.log10(low) + 1e-9), -307)
        return 10.0**decade, nice_ceiling(min(high, 1e307), (1, 2, 5))
    if parameter.relative_to or value > high:
        high = nice_ceiling(max(high, value))
    if 0 < value < low:
        low = nice_ceiling(value / 2)
    return float(f"{low:.2g}"), float(f"{high:.3g}")
