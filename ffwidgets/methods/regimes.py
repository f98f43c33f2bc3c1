"""Which resistance holds a cell back, and Taretto's plane on which to show it.

The plane's axes are the two resistances, each in units of V_oc/I_L. In ohms the bounds of A2 and A3 move
with the light, and the cell stands still. In these units the bounds stand still, and the light carries the
cell along a line on which R_sh/R_s is constant.
"""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.solver import solve
from ffwidgets.methods.symbols import Symbols
from ffwidgets.methods.taretto2012 import A2, A3_SERIES, A3_SHUNT

LIMITING_LOSS = 0.05
REGIME_RULE = (
    f"A resistance limits a cell when it costs more than {LIMITING_LOSS:.0%} of the power "
    "that the cell would give without it."
)

#: Code to label. A code's position is 1 if R_s limits the cell, plus 2 if R_sh does.
REGIMES: Mapping[str, str] = MappingProxyType(
    {
        "nearly_ideal": "nearly ideal",
        "series_limited": "series-limited",
        "shunt_limited": "shunt-limited",
        "both": "limited by both",
    }
)


def power_losses(cell: Cell) -> tuple[Values, Values]:
    """The fractions of P_mp lost to R_s and to R_sh, each against the cell with only that one removed.

    Both are NaN in the dark.
    """
    power = solve(cell).p_mp
    without_series = solve(cell.replace(resistance_series=0.0)).p_mp
    without_shunt = solve(cell.replace(resistance_shunt=np.inf)).p_mp
    with np.errstate(all="ignore"):
        return 1 - np.divide(power, without_series), 1 - np.divide(power, without_shunt)


def classify(cell: Cell) -> Values:
    """The regime's code by `REGIME_RULE`: a string, or an array of them. It is "" in the dark."""
    series, shunt = power_losses(cell)
    codes = np.array(list(REGIMES))[(series > LIMITING_LOSS) + 2 * (shunt > LIMITING_LOSS)]
    codes = np.where(np.isnan(series), "", codes)
    return codes if codes.ndim else str(codes)


def broken_assumptions(cell: Cell) -> list[str]:
    """Which of Taretto's assumptions on the resistances, A2 and A3, one lit cell fails, and by how much."""
    s = Symbols(cell)
    with np.errstate(all="ignore"):
        return [bound.failure(s) for bound in (A2, A3_SERIES, A3_SHUNT) if not bound.holds(s)]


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
