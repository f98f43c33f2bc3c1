"""How far any device lies from the points of a sweep."""

import math
from dataclasses import dataclass, field

import numpy as np

from ffwidgets.core import curve
from ffwidgets.core.device import Device
from ffwidgets.measured.fitting.selection import select
from ffwidgets.measured.points import Floats, Mask
from ffwidgets.measured.sweep import Sweep


@dataclass(frozen=True, kw_only=True, eq=False)
class Residuals:
    """Measured less modelled current. For a dark sweep, `log10(measured/modelled)`, in decades.

    Attributes:
        residuals: One for each point, in the sweep's unit and order. NaN where `used` is False.
        used: Which points count.
        rmse: The root of the mean squared residual.
        rmse_over_i_sc: Green's NRMSD (2016, Table I), as a fraction. NaN in the dark.
        offset: The instrument's offset, which was first taken off a dark sweep's current. Otherwise 0.
    """

    residuals: Floats = field(repr=False)
    used: Mask = field(repr=False)
    rmse: float
    rmse_over_i_sc: float
    offset: float = 0.0


def residuals(cell: Device, sweep: Sweep, *, used: Mask | None = None) -> Residuals:
    """How far one device lies from the sound points of a sweep. Quick enough to follow a slider.

    `used` narrows the points, as to those of a `Fit`. Against a dark sweep, the device's light is off.
    """
    if cell.shape != ():
        raise ValueError(f"cell has shape {cell.shape}; residuals need a single cell.")
    chosen = select(sweep)
    chosen = chosen if used is None else chosen.only(used[chosen.indices])
    model = curve.current(cell if chosen.is_light else _in_the_dark(cell), chosen.voltage)
    found = mismatch(chosen.current, model, chosen.is_light)
    values, counted = np.full(len(sweep.voltage), np.nan), np.zeros(len(sweep.voltage), dtype=bool)
    values[chosen.indices], counted[chosen.indices] = found, True
    values.flags.writeable = counted.flags.writeable = False
    with np.errstate(over="ignore"):
        rmse = float(np.sqrt(np.mean(found**2))) if len(found) else math.nan
    return Residuals(
        residuals=values, used=counted, rmse=rmse, rmse_over_i_sc=rmse / chosen.i_sc, offset=chosen.offset
    )


def mismatch(measured: Floats, model: Floats, is_light: bool) -> Floats:
    """What a fit squares and sums: a difference in the light, and decades in the dark."""
    if is_light:
        return measured - model
    with np.errstate(divide="ignore", over="ignore"):
        return np.log10(np.abs(measured / model))


def _in_the_dark(cell: Device) -> Device:
    return cell.at(suns=0) if cell.irradiance_w_m2 > 0 else cell
