"""Taretto's plane of the two resistances, each in units of V_oc/I_L.

In ohms the bounds of A2 and A3 move with the light, and the cell stands still. In these units the bounds
stand still, and the light carries the cell along a line on which R_sh/R_s is constant.
"""

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.solver import solve
from ffwidgets.methods.taretto2012 import a3_max_series, a3_min_shunt

#: A3 holds below this series resistance and above this shunt resistance.
A3_SERIES, A3_SHUNT = a3_max_series(1.0, 1.0), a3_min_shunt(1.0, 1.0)


def scaled_resistances(cell: Cell) -> tuple[Values, Values]:
    """R_s·I_L/V_oc and R_sh·I_L/V_oc. Both are NaN in the dark.

    The second is above 1 for every cell: the shunt cannot take more than the photocurrent.
    """
    with np.errstate(all="ignore"):
        conductance = np.divide(cell.photocurrent, solve(cell).v_oc)
        return cell.resistance_series * conductance, cell.resistance_shunt * conductance


def with_scaled_resistances(cell: Cell, series: Values, shunt: Values) -> Cell:
    """The same lit diode, with the resistances that put it at these points. `shunt` must be above 1.

    At open circuit the shunt takes I_L/shunt, which leaves V_oc = a·ln(1 + (1 − 1/shunt)·I_L/I_0).
    """
    log_ratio = np.log(cell.photocurrent) - np.log(cell.saturation_current)
    v_oc = cell.thermal_voltage * np.logaddexp(0, log_ratio + np.log1p(-1 / shunt))
    ohms = v_oc / cell.photocurrent
    return cell.replace(resistance_series=series * ohms, resistance_shunt=shunt * ohms)
