"""Green's normalised values: the three pure numbers that fix a cell's fill factor."""

from dataclasses import dataclass

import numpy as np

from ffwidgets.core import endpoints
from ffwidgets.core.cell import Cell, one_diode
from ffwidgets.core.constants import Values
from ffwidgets.core.solver import Solution, solve
from ffwidgets.core.values import plain, real_array


@dataclass(frozen=True, kw_only=True)
class Normalized:
    """v_oc = V_oc/(n·N·kT/q), r_s = R_s·I_sc/V_oc and r_sh = R_sh·I_sc/V_oc. All are NaN in the dark."""

    v_oc: Values
    r_s: Values
    r_sh: Values


def normalize(cell: Cell) -> Normalized:
    """Green's three normalised values, which alone fix a one-diode cell's fill factor:

        v_oc = V_oc/(n·N·kT/q),    r_s = R_s·I_sc/V_oc,    r_sh = R_sh·I_sc/V_oc

    cell: a `Cell`, or an array of them. Any other device raises a ValueError.

    Returns `.v_oc`, `.r_s` and `.r_sh`, pure numbers from the exact V_oc and I_sc. All are NaN in the dark.
    Source: M. A. Green, Solar Cells 7, 337 (1982).
    """
    return normalize_solved(cell, solve(one_diode(cell, "normalize")))


def normalize_solved(cell: Cell, solution: Solution) -> Normalized:
    """The same, for a cell whose solution is at hand."""
    v_oc = np.where(solution.v_oc > 0, solution.v_oc, np.nan)
    with np.errstate(all="ignore"):
        conductance = solution.i_sc / v_oc
        return Normalized(
            v_oc=plain(v_oc / cell.thermal_voltage),
            r_s=plain(cell.resistance_series * conductance),
            r_sh=plain(cell.resistance_shunt * conductance),
        )


def possible(v_oc: Values, r_s: Values, r_sh: Values) -> Values:
    """True where `Cell.from_normalized` has a cell: where r_s < 1 < r_s + r_sh, and I_0 fits a float."""
    return endpoints.exists(
        real_array("v_oc", v_oc, ""), real_array("r_s", r_s, ""), real_array("r_sh", r_sh, "")
    )
