"""Ideality and pseudo fill factor from V_oc at several light levels (Taretto 2012, Section 3.2).

No current flows at open circuit, so series resistance plays no part in either.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ffwidgets.core.cell import Cell
from ffwidgets.core.numerics import pchip
from ffwidgets.core.text import format_number
from ffwidgets.measured import points
from ffwidgets.measured.fitting.diagnosis import assumption_notes, ideality_notes
from ffwidgets.measured.fitting.uncertainty import student_t
from ffwidgets.measured.notes import Note
from ffwidgets.measured.points import Floats


@dataclass(frozen=True, kw_only=True)
class SunsVoc:
    """The straight line `V_oc = v_oc + (n·N·kT/q)·ln(suns)`, and the fill factor with no R_s.

    `ideality_interval` is at 95%. `r` is the regression coefficient. `v_oc` is the line's at one sun.
    """

    ideality: float
    ideality_interval: tuple[float, float]
    r: float
    v_oc: float
    pseudo_ff: float
    assumed: frozenset[str]
    notes: tuple[Note, ...]


def suns_voc(
    light: ArrayLike,
    v_oc: ArrayLike,
    *,
    temperature_k: float | None = None,
    cells_in_series: float | None = None,
) -> SunsVoc:
    """Analyse V_oc (V) measured at each `light` (suns).

    The ideality is the slope of V_oc against ln(suns), over N·kT/q. The pseudo fill factor is that
    of the curve `I = I_sc·(1 − suns)`, `V = V_oc(suns)`: the cell at one sun, with no series resistance.
    """
    options = {"temperature_k": temperature_k, "cells_in_series": cells_in_series}
    given = {name: value for name, value in options.items() if value is not None}
    assumed = frozenset(options.keys() - given.keys())
    thermal = float(Cell(photocurrent=0, saturation_current=1, **given).thermal_voltage)
    log_suns, volts = _checked(light, v_oc)
    slope, at_one_sun, error = _line(log_suns, volts)
    if slope <= 0 or at_one_sun <= 0:
        raise ValueError("v_oc must rise with light, and be above 0 V at one sun. Check the order and units.")
    margin = student_t(len(volts) - 2) * error if len(volts) > 2 else math.inf
    pseudo_ff, notes = _pseudo_fill_factor(log_suns, volts, slope)
    if len(volts) == 2:
        notes.append(Note("two_levels", "Two light levels always lie on a line, so n has no interval."))
    notes += _bend_notes(log_suns, volts, thermal)
    notes += ideality_notes(slope / thermal, at_one_sun, cells_assumed=cells_in_series is None)
    return SunsVoc(
        ideality=slope / thermal,
        ideality_interval=(max(slope - margin, 0) / thermal, (slope + margin) / thermal),
        r=float(np.corrcoef(log_suns, volts)[0, 1]),
        v_oc=at_one_sun,
        pseudo_ff=pseudo_ff,
        assumed=assumed,
        notes=(*notes, *assumption_notes(assumed)),
    )


def _checked(light: ArrayLike, v_oc: ArrayLike) -> tuple[Floats, Floats]:
    """ln(suns) and V_oc, in order of rising light."""
    suns, volts = _positive("light", light, "suns"), _positive("v_oc", v_oc, "V")
    if len(suns) != len(volts):
        raise ValueError(f"light has {len(suns)} values and v_oc has {len(volts)}; they must match.")
    if len(np.unique(np.log(suns))) < 2:
        raise ValueError("light must hold at least two different levels.")
    order = points.in_order(np.log(suns), volts)
    return np.log(suns)[order], volts[order]


def _positive(name: str, values: ArrayLike, unit: str) -> Floats:
    numbers = np.asarray(values)
    if numbers.ndim != 1 or numbers.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be a flat list of numbers, in {unit}.")
    if (bad := ~(np.isfinite(numbers) & (numbers > 0))).any():
        place = int(np.argmax(bad))
        raise ValueError(f"{name}[{place}] is {numbers[place]} {unit}; it must be finite and above 0.")
    return numbers.astype(float)


def _line(x: Floats, y: Floats) -> tuple[float, float, float]:
    """The least-squares slope and intercept, and the slope's standard error (0 for two points)."""
    dx, dy = x - x.mean(), y - y.mean()
    slope = float(dx @ dy / (dx @ dx))
    variance = np.sum((dy - slope * dx) ** 2) / max(len(x) - 2, 1)
    return slope, float(y.mean() - slope * x.mean()), math.sqrt(variance / (dx @ dx))


def _pseudo_fill_factor(log_suns: Floats, volts: Floats, slope: float) -> tuple[float, list[Note]]:
    """The largest `(1 − suns)·V_oc(suns)/V_oc(1)`: through the points, and along the line beyond them."""
    x, y = points.averaged(*points.merge_repeats(log_suns, volts), 40)
    grid = np.linspace(-10, 0, 10_001)
    inside = np.clip(grid, x[0], x[-1])
    voltage = pchip(x, y, inside) + slope * (grid - inside)
    power = -np.expm1(grid) * voltage
    peak = int(np.argmax(power))
    notes = []
    if grid[peak] < log_suns[0] - 0.1 or log_suns[-1] < -0.1:
        needed, low, high = (format_number(math.exp(value), 2) for value in (grid[peak], *log_suns[[0, -1]]))
        text = f"The pseudo-FF is extrapolated: it needs {needed} to 1 sun, and the light is {low} to {high}."
        notes.append(Note("extrapolated", text))
    return float(power[peak] / voltage[-1]), notes


def _bend_notes(log_suns: Floats, volts: Floats, thermal: float) -> list[Note]:
    """A note if the dimmer and the brighter half of the levels have clearly different slopes."""
    levels = np.unique(log_suns)
    if len(levels) < 4:
        return []
    dim, bright = log_suns <= levels[(len(levels) - 1) // 2], log_suns >= levels[(len(levels) - 1) // 2]
    dim_slope, _, dim_error = _line(log_suns[dim], volts[dim])
    bright_slope, _, bright_error = _line(log_suns[bright], volts[bright])
    # A bend inflates the error of its own half, so the quieter half speaks for the noise.
    error = min(dim_error, bright_error) if dim.sum() > 2 else bright_error
    if abs(dim_slope - bright_slope) < max(0.2 * abs(bright_slope), 6 * error):
        return []
    halves = (
        f"The dimmer levels give n = {dim_slope / thermal:.2f}, the brighter {bright_slope / thermal:.2f}."
    )
    if dim_slope > bright_slope:
        text = f"V_oc falls below the line in dim light, as a shunt makes it do, so n is too high. {halves}"
        return [Note("low_light_bend", text)]
    return [Note("not_straight", f"V_oc rises faster in bright light, so no one n describes it. {halves}")]
