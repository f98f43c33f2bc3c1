"""Where a cell's fill factor goes, and which single change would gain the most power."""

import math
from dataclasses import dataclass

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.endpoints import diode_at_open_circuit
from ffwidgets.core.junction import times_expm1
from ffwidgets.core.key_points import max_power
from ffwidgets.core.normalized import normalize_solved
from ffwidgets.core.solver import solve
from ffwidgets.core.values import plain


@dataclass(frozen=True, kw_only=True)
class Losses:
    """A waterfall of fill factors: `ff_ideal − ideality − series − shunt − interaction = ff`.

    Every step compares cells that have the real cell's V_oc and I_sc. All are NaN in the dark.

    ff_ideal: the fill factor with n = 1 and no resistances.
    ideality: what the real n takes from that. Negative, a gain, for n < 1.
    series, shunt: what each resistance alone takes from the cell with the real n.
    interaction: the rest. Usually negative, since together they cost less than their sum.
    """

    ff_ideal: Values
    ideality: Values
    series: Values
    shunt: Values
    interaction: Values
    ff: Values


@dataclass(frozen=True, kw_only=True)
class Gains:
    """The fraction by which P_mp would rise after one change: 0.05 is 5% more power. NaN in the dark.

    series: R_s = 0. shunt: no shunt. I_L and I_0 stay, so I_sc or V_oc may rise too.
    ideality: n = 1, with I_0 following so that V_oc stays. Negative for n < 1.
    """

    ideality: Values
    series: Values
    shunt: Values


def losses(cell: Cell) -> Losses:
    """Split the gap between the ideal fill factor and the real one by its causes.

    Where r_sh < 1, no cell with the shunt alone reaches these end points. The nearest is the straight
    line between them, so the shunt is charged with the fall to a fill factor of 0.25.
    """
    solution = solve(cell)
    real = normalize_solved(cell, solution)

    def fill_factor(v: Values, r: Values, p: Values) -> Values:
        # Reusing the real cell's own value makes the loss from an absent cause exactly 0.
        same = (v == real.v_oc) & (r == real.r_s) & (p == real.r_sh)
        return plain(np.where(same, solution.ff, _fill_factor(v, r, p)))

    ideal = fill_factor(real.v_oc * cell.ideality, 0.0, math.inf)
    lossless = fill_factor(real.v_oc, 0.0, math.inf)
    series_only = fill_factor(real.v_oc, real.r_s, math.inf)
    shunt_only = fill_factor(real.v_oc, 0.0, real.r_sh)
    return Losses(
        ff_ideal=ideal,
        ideality=ideal - lossless,
        series=lossless - series_only,
        shunt=lossless - shunt_only,
        interaction=(series_only - solution.ff) - (lossless - shunt_only),
        ff=solution.ff,
    )


def gains(cell: Cell) -> Gains:
    """The power that each single change would gain."""
    solution = solve(cell)

    def gain(better: Values) -> Values:
        return plain(np.divide(better, solution.p_mp) - 1)

    with np.errstate(all="ignore"):
        with_n_1 = np.where(cell.ideality == 1, solution.p_mp, _power_with_n_1(cell, solution.v_oc))
        return Gains(
            ideality=gain(with_n_1),
            series=gain(solve(cell.replace(resistance_series=0.0)).p_mp),
            shunt=gain(solve(cell.replace(resistance_shunt=math.inf)).p_mp),
        )


# The two functions below make no `Cell`: with n = 1, a high V_oc can need an I_0 too small for a float.


def _fill_factor(v: Values, r: Values, p: Values) -> Values:
    """The exact fill factor for normalised values, in units where a and I_sc are 1."""
    with np.errstate(all="ignore"):
        v_mp, i_mp = max_power(v, diode_at_open_circuit(v, r, p), np.divide(1, p * v), r * v)
        return np.where((r >= 1) | (r + p <= 1), 0.25, v_mp / v * i_mp)


def _power_with_n_1(cell: Cell, v_oc: Values) -> Values:
    """P_mp with n = 1, and the I_0 that leaves the diode's current at V_oc as it was."""
    a = cell.thermal_voltage / cell.ideality
    v = v_oc / a
    diode = times_expm1(cell.saturation_current, v_oc / cell.thermal_voltage) / -np.expm1(-v)
    v_mp, i_mp = max_power(v, diode, a / cell.resistance_shunt, cell.resistance_series / a)
    return a * v_mp * i_mp
