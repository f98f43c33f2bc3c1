"""Where a parameter stands in a state, and the range over which it is worth moving."""

import math
from collections.abc import Sequence

from ffwidgets.core.cell import Cell
from ffwidgets.core.normalized import normalize_solved
from ffwidgets.core.parameters import NORMALIZED, PARAMETERS
from ffwidgets.core.solver import solve
from ffwidgets.core.values import real_array
from ffwidgets.scenes.axis import nice_ceiling
from ffwidgets.widgets.state import CellState

Range = tuple[float, float]

# A dark cell has no current or voltage to scale by, so it borrows those of an ordinary lit one.
_TYPICAL_AMPS_PER_CM2, _TYPICAL_V_OC = 0.04, 20


def setting(state: CellState, name: str) -> float:
    """A parameter's present value, as `state.update` would set it, or one of Green's normalised values."""
    if name in NORMALIZED:
        return float(getattr(normalize_solved(state.cell, state.solution), name))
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
    parameter = PARAMETERS[name]
    low, high = (end * _scale(parameter.relative_to, cell) for end in parameter.span)
    if parameter.log:
        if 0 < value < math.inf:
            low, high = min(low, value), max(high, value)
        return 10.0 ** max(math.floor(math.log10(low) + 1e-9), -307), nice_ceiling(
            min(high, 1e307), (1, 2, 5)
        )
    if parameter.relative_to or value > high:
        high = nice_ceiling(max(high, value))
    return (low if value >= low else nice_ceiling(value / 2)), high


def _scale(relative_to: str | None, cell: Cell) -> float:
    if relative_to is None:
        return 1.0
    solution = solve(cell)
    amps = solution.i_sc or _TYPICAL_AMPS_PER_CM2 * cell.area_cm2
    volts = solution.v_oc or _TYPICAL_V_OC * cell.thermal_voltage
    return float(amps if relative_to == "current" else volts / amps)
