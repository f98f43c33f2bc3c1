"""Ideality and pseudo fill factor from V_oc at several light levels (Taretto 2012, Section 3.2).

No current flows at open circuit, so series resistance plays no part in either.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ffwidgets.core.cell import Cell
from ffwidgets.core.numerics import pchip
from ffwidgets.measured import points
from ffwidgets.measured.fitting.diagnosis import assumption_notes, ideality_notes
from ffwidgets.measured.fitting.uncertainty import student_t
from ffwidgets.measured.notes import Note, routine, warning
from ffwidgets.measured.points import Floats

_TWO_LEVELS = routine("two_levels", "Two light levels always lie on a line, so n has no interval.")
_EXTRAPOLATED = warning(
    "extrapolated",
    "The pseudo-FF is extrapolated: it needs {needed:.2g} to 1 sun, "
    "and the light is {low:.2g} to {high:.2g}.",
)
_HALVES = " The dimmer levels give n = {dim:.2f}, the brighter {bright:.2f}."
_LOW_LIGHT_BEND = warning(
    "low_light_bend",
    "V_oc falls below the line in dim light, as a shunt makes it do, so n is too high." + _HALVES,
)
_NOT_STRAIGHT = warning(
    "not_straight", "V_oc rises faster in bright light, so no one n describes it." + _HALVES
)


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
    """Find the ideality and the pseudo fill factor from V_oc at several light levels.

        V_oc(suns) = V_oc(1) + (n·N·kT/q)·ln(suns)

    The ideality is from that line's slope, as in Taretto, Soldera and Troviano (2012, Section 3.2).
    The pseudo fill factor is that of the curve `I = I_sc·(1 − suns)`, `V = V_oc(suns)`: the cell at one
    sun, with no series resistance. `characterize` does this and more, from sweeps or from I_sc and V_oc.

    Args:
        light: Two or more light levels, in suns.
        v_oc: The open-circuit voltage at each, in V.
        temperature_k: In K. 298.15 if not given.
        cells_in_series: N. 1 if not given.

    Returns:
        A `SunsVoc`, with `ideality`, `ideality_interval`, `r`, `v_oc`, `pseudo_ff`, `assumed` and `notes`.
    """
    options = {"temperature_k": temperature_k, "cells_in_series": cells_in_series}
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    assumed = frozenset(options.keys() - given.keys())
    thermal = float(Cell(photocurrent=0, saturation_current=1, **given).thermal_voltage)
    log_suns, volts = _checked(light, v_oc)
    slope, at_one_sun, error = _line(log_suns, volts)
    if slope <= 0 or at_one_sun <= 0:
        raise ValueError("v_oc must rise with light, and be above 0 V at one sun. Check the order and units.")
    margin = student_t(len(volts) - 2) * error if len(volts) > 2 else math.inf
    pseudo_ff, notes = _pseudo_fill_factor(log_suns, volts)
    if len(volts) == 2:
        notes.append(_TWO_LEVELS())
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
    suns, volts = positive_list("light", light, "suns"), positive_list("v_oc", v_oc, "V")
    if len(suns) != len(volts):
        raise ValueError(f"light has {len(suns)} values and v_oc has {len(volts)}; they must match.")
    if len(np.unique(np.log(suns))) < 2:
        raise ValueError("light must hold at least two different levels.")
    order = points.in_order(np.log(suns), volts)
    return np.log(suns)[order], volts[order]


def positive_list(name: str, values: ArrayLike, unit: str) -> Floats:
    """The argument called `name`, which must be a flat list of finite numbers above 0."""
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


def pseudo_voltage(log_suns: Floats, volts: Floats, at: Floats) -> Floats:
    """V_oc at each ln(suns) in `at`: through the sorted points, and along their line beyond them."""
    x, y = points.averaged(*points.merge_repeats(log_suns, volts), 40)
    inside = np.clip(at, x[0], x[-1])
    return np.asarray(pchip(x, y, inside) + _line(log_suns, volts)[0] * (at - inside))


def _pseudo_fill_factor(log_suns: Floats, volts: Floats) -> tuple[float, list[Note]]:
    """The largest `(1 − suns)·V_oc(suns)/V_oc(1)`, and a note if the levels do not reach it."""
    grid = np.linspace(-10, 0, 10_001)
    voltage = pseudo_voltage(log_suns, volts, grid)
    power = -np.expm1(grid) * voltage
    peak = int(np.argmax(power))
    needed, low, high = map(math.exp, (grid[peak], log_suns[0], log_suns[-1]))
    is_short = grid[peak] < log_suns[0] - 0.1 or log_suns[-1] < -0.1
    return float(power[peak] / voltage[-1]), [_EXTRAPOLATED(needed=needed, low=low, high=high)] * bool(
        is_short
    )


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
    message = _LOW_LIGHT_BEND if dim_slope > bright_slope else _NOT_STRAIGHT
    return [message(dim=dim_slope / thermal, bright=bright_slope / thermal)]
