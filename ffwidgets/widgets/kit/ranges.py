"""The range over which each parameter is worth moving, for a given cell."""

import math

from ffwidgets.core.cell import Cell
from ffwidgets.core.parameters import PARAMETERS
from ffwidgets.core.solver import solve
from ffwidgets.widgets.kit.axis import nice_ceiling
from ffwidgets.widgets.state import CellState

# A dark cell has no current or voltage to scale by, so it borrows those of an ordinary lit one.
_TYPICAL_AMPS_PER_CM2, _TYPICAL_V_OC = 0.04, 20


def setting(state: CellState, name: str) -> float:
    """A parameter's present value, as `state.update` would set it."""
    if name == "suns":
        return float(state.suns)
    return float(
        getattr(state.cell if name in ("temperature_k", "irradiance_w_m2") else state.reference, name)
    )


def span(name: str, cell: Cell, value: float) -> tuple[float, float]:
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
