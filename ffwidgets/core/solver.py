"""The exact open-circuit, short-circuit and maximum power points of a device."""

from collections.abc import Iterable
from dataclasses import fields
from typing import TYPE_CHECKING

import numpy as np

from ffwidgets.core.blocks import BLOCK, Index, blocks
from ffwidgets.core.constants import Array, Values
from ffwidgets.core.device import Device, Solution, check_device
from ffwidgets.core.key_points import ARRAYS, FLOATS, careful, quick

if TYPE_CHECKING:
    from ffwidgets.core.cell import Cell

__all__ = ["Solution", "solve", "solve_one_diode"]


def solve(cell: Device) -> Solution:
    """The key points of a device's curve: V_oc, I_sc, the maximum power point, FF and the efficiency.

    cell: a `Cell`, `TwoDiodeCell`, `Series`, `Parallel`, `Module` or any other `Device`.

    Returns a `Solution`, in V, A and W: floats for one device, else arrays of its shape. Where the power
    has several peaks, as in a shaded module, the maximum is the highest of them. Nothing is approximated:
    a `Cell` is right to about 1e-14, and the other devices to 1e-8 or better.
    """
    check_device(cell)
    return cell.solve()


def solve_one_diode(cell: "Cell") -> Solution:
    """Every cell is tried the quick way. Those that it does not settle are solved again, carefully."""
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


def _solve_one(cell: "Cell") -> Iterable[float]:
    try:
        points, settled = quick(*cell.to_pvlib(), FLOATS)
        if settled:
            return _results(*points, cell.incident_power)
    except (ArithmeticError, ValueError):  # `math` raises where NumPy would give inf or NaN
        pass
    with np.errstate(all="ignore"):
        return map(float, _solve_carefully(cell))


def _solve_many(cell: "Cell") -> Iterable[Array]:
    shape = cell.shape
    results = [np.empty(shape) for _ in fields(Solution)]
    done = np.empty(shape, bool)
    with np.errstate(all="ignore"):
        for block in blocks(shape):
            part = cell._item(shape, block)
            points, settled = quick(*part.to_pvlib(), ARRAYS)
            _store(results, block, _results(*points, part.incident_power))
            done[block] = settled & (part.irradiance_w_m2 > 0)
        left = np.flatnonzero(~done)
        for start in range(0, left.size, BLOCK):
            index = np.unravel_index(left[start : start + BLOCK], shape)
            _store(results, index, _solve_carefully(cell._item(shape, index)))
    return results


def _solve_carefully(cell: "Cell") -> tuple[Values, ...]:
    light = np.where(cell.irradiance_w_m2 > 0, cell.incident_power, np.nan)
    v_oc, i_sc, v_mp, i_mp, p_mp, ff, efficiency = _results(*careful(*cell.to_pvlib()), light)
    # So near the dark the curve is a straight line, even where V_oc is too small for a float.
    ff = np.where(v_oc < 1e-20 * cell.thermal_voltage, 0.25, ff)
    lit = cell.photocurrent > 0
    return v_oc, i_sc, v_mp, i_mp, p_mp, np.where(lit, ff, np.nan), np.where(lit, efficiency, 0.0)


def _results(v_oc: Values, i_sc: Values, v_mp: Values, i_mp: Values, light: Values) -> tuple[Values, ...]:
    """The fields of a `Solution`, in order."""
    p_mp = v_mp * i_mp
    return v_oc, i_sc, v_mp, i_mp, p_mp, (v_mp / v_oc) * (i_mp / i_sc), p_mp / light


def _store(results: list[Array], index: Index, pieces: Iterable[Values]) -> None:
    for result, values in zip(results, pieces, strict=True):
        result[index] = values
