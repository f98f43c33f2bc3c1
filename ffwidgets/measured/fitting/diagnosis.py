"""What to tell the reader about a fit: where one diode fails, and what the numbers do not prove."""

from collections.abc import Mapping

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.parameters import PARAMETERS
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_number
from ffwidgets.measured import points
from ffwidgets.measured.fitting.selection import Selection
from ffwidgets.measured.points import Floats
from ffwidgets.measured.sweep import Note

#: A pattern in the residuals that is worth a mention, and one that makes a fit poor: over I_sc in
#: the light, in decades in the dark. Green's least-squares fits (2016, Table I) leave under 0.3%.
_LIT_LIMITS = (2e-4, 0.01)
_DARK_LIMITS = (2e-3, 0.04)
#: Few single junctions give more volts than this.
HIGHEST_CELL_VOLTAGE = 1.5

ASSUMPTIONS = {
    "temperature_k": "The temperature is taken as 298.15 K. The ideality n depends on it.",
    "cells_in_series": "The device is taken as one cell. The ideality n depends on that.",
    "area_cm2": "The area is not known, so the cell's efficiency means nothing.",
    "irradiance_w_m2": "The light is taken as 1000 W/m². The efficiency depends on it.",
    "current_unit": "The current has no stated unit and is taken as A. If it is mA, I_L and I_0 are "
    "1000 times too large, and the resistances 1000 times too small.",
}


def misfit_notes(chosen: Selection, misses: Floats) -> list[Note]:
    """Whether one diode describes the curve, from the residuals in order of voltage."""
    notes, calm = [], np.ones(len(misses), dtype=bool)
    if chosen.is_light and (wild := points.spikes(chosen.voltage, chosen.current)).any():
        text = f"The fit includes {points.count_points(wild)} far out of line, which may pull it astray."
        notes, calm = [Note("outliers", text)], ~wild
    size = _pattern(misses[calm] / (chosen.i_sc if chosen.is_light else 1))
    slight, poor = _LIT_LIMITS if chosen.is_light else _DARK_LIMITS
    amount = f"{format_number(100 * size, 2)}% of I_sc" if chosen.is_light else f"{size:.2g} decades"
    shape = _shape_notes(chosen.voltage[calm], chosen.current[calm] / chosen.i_sc) if chosen.is_light else []
    if shape or size > poor:
        text = "One diode does not describe this curve, so do not trust the parameters or their intervals."
        return [Note("poor_fit", text + (f" It strays by about {amount}." if size else "")), *shape, *notes]
    if size > slight:
        text = (
            f"The fit is close, but its residuals follow a pattern of about {amount}. "
            "The intervals allow only for noise, so they are too narrow."
        )
        return [Note("residual_pattern", text), *notes]
    return notes


def _pattern(misses: Floats) -> float:
    """The RMS of what neighbouring residuals share, or 0 if noise could have done that."""
    products = misses[1:] * misses[:-1]
    shared, correlation = products.sum(), products.sum() / max(misses @ misses, 1e-300)
    beyond_any_noise = shared > 4 * np.linalg.norm(products)  # even noise that varies along the curve
    beyond_even_noise = correlation > max(0.5, 2.5 / np.sqrt(len(misses)))
    return float(np.sqrt(shared / len(products))) if beyond_any_noise or beyond_even_noise else 0.0


def _shape_notes(voltage: Floats, current: Floats) -> list[Note]:
    """A one-diode curve only ever gets steeper. Name the dent in one that does not (current over I_sc)."""
    shown = (voltage >= 0) & ~np.logical_or.accumulate(current < -1)
    if shown.sum() < 6:
        return []
    voltage, current = points.merge_repeats(voltage[shown], current[shown])
    scatter = points.noise(voltage, current) * np.sqrt(min(1, 100 / len(voltage)))
    voltage, current = points.averaged(voltage, current, 50)
    corners = _upper_hull(voltage, current)
    dent = np.interp(voltage, voltage[corners], current[corners]) - current
    dent = np.minimum(dent[1:], dent[:-1])  # one low point makes no dent
    deepest = int(np.argmax(dent)) if len(dent) else 0
    ripple = np.max(current - np.minimum.accumulate(current))  # a rise is the lamp's doing, not the cell's
    if not dent.any() or dent[deepest] < 0.025 + max(5 * scatter, 2 * ripple):
        return []
    start, stop = max(k for k in corners if k <= deepest), min(k for k in corners if k > deepest)
    fall = -np.diff(current[start : stop + 1]) / np.diff(voltage[start : stop + 1])
    if dent[deepest] < 0.015 * voltage[-1] * fall.mean():  # on a steep slope, a slip in voltage does that
        return []
    ledge = deepest + int(np.argmin(fall[deepest - start :]))
    place = f"near {format_number(voltage[deepest], 2)} V"
    if (
        voltage[-1] > HIGHEST_CELL_VOLTAGE
        and current[ledge] > 0.1
        and fall[ledge - start] < 0.25 * fall.max()
    ):
        text = f"The curve has a step {place}, as when a bypass diode carries current past a shaded cell."
        return [Note("bypass_step", text)]
    return [Note("s_shape", f"The curve is S-shaped {place}, as when a contact is a barrier to the current.")]


def _upper_hull(x: Floats, y: Floats) -> list[int]:
    """The points that a string would touch, if pulled tight over the curve."""
    corners = [0]
    while (last := corners[-1]) < len(x) - 1:
        corners.append(last + 1 + int(np.argmax((y[last + 1 :] - y[last]) / (x[last + 1 :] - x[last]))))
    return corners


def parameter_notes(
    cell: Cell, intervals: Mapping[str, tuple[float, float]], undetermined: frozenset[str], correlation: float
) -> list[Note]:
    """What the points leave open."""
    notes = [_undetermined(name, *intervals[name]) for name in intervals if name in undetermined]
    if correlation > 0.99:
        text = "n and I_0 trade off: raising both together fits almost as well. Quote them as a pair."
        notes.append(Note("n_i0_trade_off", text))
    if cell.photocurrent > 0 and "resistance_shunt" not in undetermined:
        text = "A fitted shunt need not be a leak: distributed series resistance looks the same (Green 2016)."
        notes.append(Note("shunt_may_be_series", text))
    return notes


def _undetermined(name: str, low: float, high: float) -> Note:
    if low == 0 and np.isinf(high):
        extent = "set no limit on it"
    elif low == 0:
        extent = f"show only that it is below {format_number(high, 2)}"
    elif np.isinf(high):
        extent = f"show only that it is above {format_number(low, 2)}"
    else:
        extent = f"allow {format_number(low, 2)} to {format_number(high, 2)}"
    unit = "" if extent.endswith("it") else f" {PARAMETERS[name].unit}".rstrip()
    return Note("not_determined", f"{PARAMETERS[name].symbol} is not determined: the points {extent}{unit}.")


def ideality_notes(ideality: float, v_oc: float, *, cells_assumed: bool) -> list[Note]:
    """A doubt about an ideality that no single junction has."""
    found = f"n = {format_number(ideality, 3)}"
    if cells_assumed and ideality > 2 and v_oc > HIGHEST_CELL_VOLTAGE:
        text = f"{found} looks like a string of cells or junctions. Give cells_in_series for the n of each."
        return [Note("string_of_cells", text)]
    if not 0.8 <= ideality <= 3:
        text = f"{found} is far from the usual 1 to 2. That can be real, but check T and the number of cells."
        return [Note("unusual_ideality", text)]
    return []


def assumption_notes(assumed: frozenset[str]) -> list[Note]:
    """What follows from each condition that was not given."""
    return [Note(f"assumed_{name}", text) for name, text in ASSUMPTIONS.items() if name in assumed]


def working_voltage(cell: Cell, chosen: Selection) -> float:
    """V_oc or, in the dark, the highest voltage across the junction."""
    if chosen.is_light:
        return float(solve(cell).v_oc)
    return float(chosen.voltage[-1] + chosen.current[-1] * cell.resistance_series)
