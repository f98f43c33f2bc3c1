"""The exact open-circuit, short-circuit and maximum power points of a cell."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np

from ffwidgets.core.blocks import BLOCK, Index, blocks, cell_piece
from ffwidgets.core.cell import Cell, check_cell
from ffwidgets.core.constants import Array, Values
from ffwidgets.core.key_points import ARRAYS, FLOATS, careful, quick


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The key points of a cell's curve, in V, A and W. `ff` and `efficiency` are fractions.

    In the dark all are 0, but `ff` is NaN. A photocurrent with no irradiance has a NaN `efficiency`.
    """

    v_oc: Values
    i_sc: Values
    v_mp: Values
    i_mp: Values
    p_mp: Values
    ff: Values
    efficiency: Values


def solve(cell: Cell) -> Solution:
    """The exact solution: floats for a scalar cell, else arrays of its shape.

    Every cell is tried the quick way. Those that it does not settle are solved again, carefully.
    """
    check_cell(cell)
    for value in vars(cell).values():
        if type(value) is not float:
            return _solution(_solve_many(cell))
    return _solution(_solve_one(cell))


def _solution(values: Iterable[Values]) -> Solution:
    """From its fields, in order. Calling the frozen class would add a fifth to one cell's time."""
    v_oc, i_sc, v_mp, i_mp, p_mp, ff, efficiency = values
    solution = object.__new__(Solution)
    vars(solution).update(v_oc=v_oc, i_sc=i_sc, v_mp=v_mp, i_mp=i_mp, p_mp=p_mp, ff=ff, efficiency=efficiency)
    return solution


def _solve_one(cell: Cell) -> Iterable[float]:
    try:
        points, settled = quick(*cell.to_pvlib(), FLOATS)
        if settled:
            return _results(*points, _light(cell))
    except (ArithmeticError, ValueError):  # `math` raises where NumPy would give inf or NaN
        pass
    with np.errstate(all="ignore"):
        return map(float, _solve_carefully(cell))


def _solve_many(cell: Cell) -> Iterable[Array]:
    shape = cell.shape
    results = [np.empty(shape) for _ in fields(Solution)]
    done = np.empty(shape, bool)
    with np.errstate(all="ignore"):
        for block in blocks(shape):
            part = cell_piece(cell, shape, block)
            points, settled = quick(*part.to_pvlib(), ARRAYS)
            _store(results, block, _results(*points, _light(part)))
            done[block] = settled & (part.irradiance_w_m2 > 0)
        left = np.flatnonzero(~done)
        for start in range(0, left.size, BLOCK):
            index = np.unravel_index(left[start : start + BLOCK], shape)
            _store(results, index, _solve_carefully(cell_piece(cell, shape, index)))
    return results


def _solve_carefully(cell: Cell) -> tuple[Values, ...]:
    light = np.where(cell.irradiance_w_m2 > 0, _light(cell), np.nan)
    v_oc, i_sc, v_mp, i_mp, p_mp, ff, efficiency = _results(*careful(*cell.to_pvlib()), light)
    # So near the dark the curve is a straight line, even where V_oc is too small for a float.
    ff = np.where(v_oc < 1e-20 * cell.thermal_voltage, 0.25, ff)
    lit = cell.photocurrent > 0
    return v_oc, i_sc, v_mp, i_mp, p_mp, np.where(lit, ff, np.nan), np.where(lit, efficiency, 0.0)


def _results(v_oc: Values, i_sc: Values, v_mp: Values, i_mp: Values, light: Values) -> tuple[Values, ...]:
    """The fields of a `Solution`, in order."""
    p_mp = v_mp * i_mp
    return v_oc, i_sc, v_mp, i_mp, p_mp, (v_mp / v_oc) * (i_mp / i_sc), p_mp / light


def _light(cell: Cell) -> Values:
    """The power in W that falls on all the device's cells."""
    return cell.irradiance_w_m2 * cell.area_cm2 * cell.cells_in_series / 1e4


def _store(results: list[Array], index: Index, pieces: Iterable[Values]) -> None:
    for result, values in zip(results, pieces, strict=True):
        result[index] = values
