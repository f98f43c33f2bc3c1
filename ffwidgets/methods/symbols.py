"""The symbols that the papers' formulas are written in, worked out once for a cell.

Every formula is given the cell's exact V_oc and I_sc, as if they had been measured. The code writes
Green's normalised v_oc, r_s and 1/r_sh as `v`, `r` and `g`, so that no shunt is simply `g = 0`.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ffwidgets.core.cell import Cell, one_diode
from ffwidgets.core.constants import Values
from ffwidgets.core.numerics import wrightomega
from ffwidgets.core.solver import Solution, solve

# Lines that define the symbols under a displayed formula.
DEFINE_A = "a = n·N·kT/q"
DEFINE_V = "v_oc = V_oc/(n·N·kT/q)"
DEFINE_R_S = "r_s = R_s·I_sc/V_oc"
DEFINE_R_SH = "r_sh = R_sh·I_sc/V_oc"
DEFINE_W = "W is Lambert's function: W(z)·e^(W(z)) = z"


def w_of_exp(x: Values) -> Values:
    """Lambert's W(e^x), without forming e^x, which overflows."""
    return wrightomega(x)


class Point(NamedTuple):
    """What a formula gives if it locates the maximum power point too: FF, volts and amps."""

    ff: Values
    v_mp: Values
    i_mp: Values


class Symbols:
    """A cell's values as NumPy numbers, which give NaN where Python's would raise.

    Read them inside `np.errstate(all="ignore")`: in the dark, most are 0/0.
    """

    def __init__(self, cell: Cell, solution: Solution | None = None) -> None:
        cell = one_diode(cell, "A fill-factor formula")
        solution = solve(cell) if solution is None else solution
        self.cell = cell
        self.i_l, self.i_0, self.r_series, self.r_shunt, self.a = map(_real, cell.to_pvlib())
        self.v_oc, self.i_sc, self.exact_ff = map(_real, (solution.v_oc, solution.i_sc, solution.ff))
        self.shape: tuple[int, ...] = self.exact_ff.shape
        self.lit: Values = self.exact_ff > 0

    @cached_property
    def v(self) -> Values:
        """V_oc over a = n·N·kT/q."""
        return self.v_oc / self.a

    @cached_property
    def r(self) -> Values:
        """R_s over the characteristic resistance V_oc/I_sc."""
        return self.r_series * self.i_sc / self.v_oc

    @cached_property
    def g(self) -> Values:
        """The characteristic resistance over R_sh."""
        return self.v_oc / self.i_sc / self.r_shunt

    @cached_property
    def v0(self) -> Values:
        """What `v` would be with no shunt."""
        return np.logaddexp(0, np.log(self.i_l) - np.log(self.i_0))

    @cached_property
    def w(self) -> Values:
        """W(e^(v+1)), which is 1 + V_mp/a for a cell with no resistances."""
        return w_of_exp(self.v + 1)

    def point(self, voltage_factor: Values, current_factor: Values) -> Point:
        """The point at these fractions of V_oc and I_sc."""
        return Point(voltage_factor * current_factor, voltage_factor * self.v_oc, current_factor * self.i_sc)


def _real(value: Values) -> Values:
    return np.asarray(value, dtype=float)[()]
