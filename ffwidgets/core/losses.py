"""Where a cell's fill factor goes, and which single change would gain the most power."""

import math
from dataclasses import dataclass

import numpy as np

from ffwidgets.core import endpoints
from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.normalized import normalize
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
    """Split the gap between the ideal fill factor and the real one by its causes."""
    solution = solve(cell)
    normalized = normalize(cell, solution)
    v, r, p = normalized.v_oc, normalized.r_s, normalized.r_sh
    ideal = _fill_factor(v * cell.ideality, 0.0, math.inf)
    diode = _fill_factor(v, 0.0, math.inf)
    series = diode - _fill_factor(v, r, math.inf)
    shunt = diode - _fill_factor(v, 0.0, p)
    return Losses(
        ff_ideal=ideal,
        ideality=ideal - diode,
        series=series,
        shunt=shunt,
        interaction=diode - series - shunt - solution.ff,
        ff=solution.ff,
    )


def gains(cell: Cell) -> Gains:
    """What each single change would gain."""
    power = solve(cell).p_mp

    def gain(better: Cell) -> Values:
        with np.errstate(all="ignore"):
            return plain(np.divide(solve(better).p_mp, power) - 1)

    return Gains(
        ideality=gain(cell.replace(ideality=1.0, hold="v_oc")),
        series=gain(cell.replace(resistance_series=0.0)),
        shunt=gain(cell.replace(resistance_shunt=math.inf)),
    )


def _fill_factor(v: Values, r: Values, p: Values) -> Values:
    found = endpoints.exists(v, r, p)
    cell = Cell.from_normalized(
        v_oc=np.where(found, v, 1.0), r_s=np.where(found, r, 0.0), r_sh=np.where(found, p, math.inf)
    )
    return plain(np.where(found, solve(cell).ff, np.where((r >= 1) | (r + p <= 1), 0.25, np.nan)))
