"""How far any cell lies from the points of a sweep."""

from dataclasses import dataclass, field

import numpy as np

from ffwidgets.core import curve
from ffwidgets.core.cell import Cell
from ffwidgets.measured.fitting.selection import select
from ffwidgets.measured.points import Floats, Mask
from ffwidgets.measured.sweep import Sweep


@dataclass(frozen=True, kw_only=True, eq=False)
class Residuals:
    """Measured less modelled current, in the sweep's unit and order. NaN where `used` is False.

    For a dark sweep they are `log10(measured/modelled)`, in decades, once any offset is taken off the
    measured current, and `rmse_over_i_sc` is NaN.
    `rmse_over_i_sc` is Green's NRMSD (2016, Table I), as a fraction.
    """

    residuals: Floats = field(repr=False)
    used: Mask = field(repr=False)
    rmse: float
    rmse_over_i_sc: float


def residuals(cell: Cell, sweep: Sweep) -> Residuals:
    """How far one cell lies from the points that `fit` uses. Quick enough to follow a slider.

    Against a dark sweep, the cell is taken with its light off.
    """
    if cell.shape != ():
        raise ValueError(f"cell has shape {cell.shape}; residuals need a single cell.")
    chosen = select(sweep)
    model = curve.current(cell if chosen.is_light else cell.replace(photocurrent=0), chosen.voltage)
    misses = mismatch(chosen.current, model, chosen.is_light)
    values, used = np.full(len(sweep.voltage), np.nan), np.zeros(len(sweep.voltage), dtype=bool)
    values[chosen.places], used[chosen.places] = misses, True
    values.flags.writeable = used.flags.writeable = False
    with np.errstate(over="ignore"):
        rmse = float(np.sqrt(np.mean(misses**2)))
    return Residuals(residuals=values, used=used, rmse=rmse, rmse_over_i_sc=rmse / chosen.i_sc)


def mismatch(measured: Floats, model: Floats, is_light: bool) -> Floats:
    """What a fit squares and sums: a difference in the light, and decades in the dark."""
    if is_light:
        return measured - model
    with np.errstate(divide="ignore", over="ignore"):
        return np.log10(np.abs(measured / model))
