"""The exact open-circuit, short-circuit and maximum power points of a cell."""

from dataclasses import dataclass

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.curve import current
from ffwidgets.core.junction import junction_voltage
from ffwidgets.core.values import plain


@dataclass(frozen=True)
class Solution:
    """Volts, amperes and watts; `ff` and `efficiency` are fractions. In the dark all are 0, but `ff` is NaN."""

    v_oc: Values
    i_sc: Values
    v_mp: Values
    i_mp: Values
    p_mp: Values
    ff: Values
    efficiency: Values


def solve(cell: Cell) -> Solution:
    """The exact solution: floats for a scalar cell, else arrays of its shape."""
    i_l, i_0, r_s, r_sh, a = (np.broadcast_to(value, cell.shape) for value in cell.to_pvlib())
    with np.errstate(all="ignore"):
        leak, series = a / r_sh, r_s / a
        v = junction_voltage(i_l, i_0, leak)
        diode = i_0 * np.exp(v)
        t = np.minimum(np.log1p(v), v / (2 + 2 * series * (diode + leak)))
        low, high = 0 * v, v / 2
        for _ in range(60):
            bend = diode * np.exp(-t)
            i, slope = leak * t - diode * np.expm1(-t), bend + leak
            excess = t + 2 * series * i + i / slope - v
            low, high = np.where(excess < 0, t, low), np.where(excess > 0, t, high)
            step = excess / (2 + 2 * series * slope + i / slope * bend / slope)
            if not np.any(np.abs(step) > 1e-14 * t):
                break
            t = np.where((low <= t - step) & (t - step <= high), t - step, (low + high) / 2)
        v_oc, i_sc, v_mp = a * v, current(cell, 0.0), a * (v - t) - i * r_s
        light = cell.irradiance_w_m2 * cell.area_cm2 * cell.cells_in_series * 1e-4
        efficiency = np.where(i_l == 0, 0, np.where(light > 0, v_mp * i / light, np.nan))
        return Solution(*map(plain, (v_oc, i_sc, v_mp, i, v_mp * i, v_mp / v_oc * i / i_sc, efficiency)))
