"""Which resistance holds a cell back."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.solver import solve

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
