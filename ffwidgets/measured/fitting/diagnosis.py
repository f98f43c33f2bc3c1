"""What to tell the reader about a fit: where the model fails, and what the numbers do not prove."""

import math
from collections.abc import Mapping

import numpy as np

from ffwidgets.core.parameters import DEVICE_PARAMETERS
from ffwidgets.core.text import format_number
from ffwidgets.measured.fitting.models import TwoDiodes
from ffwidgets.measured.fitting.search import Solved
from ffwidgets.measured.fitting.shapes import HIGHEST_CELL_VOLTAGE, shape_notes
from ffwidgets.measured.notes import Note, routine, warning
from ffwidgets.measured.points import Floats
from ffwidgets.measured.sweep import Sweep

Intervals = Mapping[str, tuple[float, float]]

#: A pattern in the residuals that is worth a mention, and one that makes a fit poor: over I_sc in
#: the light, in decades in the dark. Green's least-squares fits (2016, Table I) leave under 0.3%.
_LIT_LIMITS = (2e-4, 0.01)
_DARK_LIMITS = (2e-3, 0.04)
#: The idealities that a single junction usually has, with room to spare, and those that a real one may have.
_USUAL_IDEALITIES = (0.8, 3)
_CREDIBLE_IDEALITIES = (0.6, 5)
#: Two diodes are better than one if they make the points this many times as likely, and lower the RMSE
#: to this share. The second guards against long sweeps, whose neighbouring points say much the same.
_CLEAR_ODDS, _CLEARLY_LOWER = 20, 0.95

ASSUMPTIONS = {
    "temperature_k": "The temperature is taken as 298.15 K. The ideality n depends on it.",
    "cells_in_series": "The device is taken as one cell. The ideality n depends on that.",
    "area_cm2": "The area is not known, so the cell's efficiency means nothing.",
    "irradiance_w_m2": "The light is taken as 1000 W/m². The efficiency depends on it.",
    "current_unit": "The current has no stated unit and is taken as A. If it is mA, I_L and I_0 are "
    "1000 times too large, and the resistances 1000 times too small.",
}
_POOR_FIT = warning("poor_fit", "{model} not describe this curve, so do not trust the parameters.{size}")
_PATTERN = routine(
    "residual_pattern",
    "The fit is close, but its residuals follow a pattern of about {size}. The intervals are widened for it.",
)
_TRADE_OFF = routine(
    "n_i0_trade_off", "n and I_0 trade off: raising both together fits almost as well. Quote them as a pair."
)
_SHUNT_MAY_BE_SERIES = routine(
    "shunt_may_be_series",
    "A fitted shunt need not be a leak: distributed series resistance looks the same (Green 2016).",
)
_NO_DIODE = warning(
    "no_diode",
    "The points show no clear diode, so n and I_0 mean nothing. The cell may be shorted or not connected, or "
    "the sweep may stop before the knee.",
)
_UNITS: Mapping[str | None, Mapping[str, str]] = {
    "A": {"A": "A", "Ω": "Ω"},
    "A/cm2": {"A": "A/cm²", "Ω": "Ω·cm²"},
    None: {},
}
_NOT_DETERMINED = routine("not_determined", "{symbol} is not determined: the points {extent}.")
_STRING = warning(
    "string_of_cells",
    "n = {ideality:.3g} looks like a string of cells or junctions. For each n, {give:cells_in_series}.",
)
_UNUSUAL = (
    "n = {ideality:.3g} is far from the usual 1 to 2. That can be real, but check T and the number of cells."
)
_COMPARED = " Two diodes miss the points by {two} (RMS), and one diode with n = {ideality:.3g} by {one}."
_SECOND_HELPS = routine("second_diode_helps", "The second diode is worth having." + _COMPARED)
_SECOND_NOT_NEEDED = routine(
    "second_diode_not_needed", "These points do not call for a second diode." + _COMPARED
)


def misfit_notes(solved: Solved, *, is_held: bool) -> list[Note]:
    """Whether the model describes the curve. `is_held` says that the user held some of its fields."""
    chosen, size = solved.chosen, _pattern(solved.residuals)
    slight, poor = _LIT_LIMITS if chosen.is_light else _DARK_LIMITS
    shape = shape_notes(chosen.voltage, chosen.current / chosen.i_sc) if chosen.is_light else []
    if shape or size > poor:
        held = " with the values held" if is_held else ""
        is_double = isinstance(solved.problem.model, TwoDiodes)
        model = f"Two diodes{held} do" if is_double else f"One diode{held} does"
        how_far = f" The fit strays by about {_amount(size, chosen.is_light)}." if size else ""
        return [_POOR_FIT(model=model, size=how_far), *shape]
    return [_PATTERN(size=_amount(size, chosen.is_light))] if size > slight else []


def second_diode_note(two: Solved, one: Solved, intervals: Intervals) -> Note:
    """Whether two diodes of held ideality beat one of free ideality, which has as many unknowns."""
    rmse_two, rmse_one = (float(np.sqrt(np.mean(each.residuals**2))) + 1e-14 for each in (two, one))
    log_odds = (len(two.chosen.voltage) - 5) * math.log(rmse_one / rmse_two)
    both_conduct = not any(intervals[name][0] == 0 for name in intervals if name.startswith("saturation"))
    helps = both_conduct and log_odds > math.log(_CLEAR_ODDS) and rmse_two < _CLEARLY_LOWER * rmse_one
    return (_SECOND_HELPS if helps else _SECOND_NOT_NEEDED)(
        two=_amount(rmse_two, two.chosen.is_light),
        one=_amount(rmse_one, two.chosen.is_light),
        ideality=one.fields["ideality"],
    )


def parameter_notes(
    intervals: Intervals,
    undetermined: frozenset[str],
    correlation: float,
    sweep: Sweep,
    *,
    is_knee_missed: bool,
) -> list[Note]:
    """What the points leave open. `is_knee_missed` says that a gap in them is known to be the reason."""
    notes = [
        _not_determined(name, *intervals[name], sweep.current_unit)
        for name in intervals
        if name in undetermined
    ]
    if math.isinf(intervals.get("ideality", (0, 0))[1]):
        return notes if is_knee_missed else [_NO_DIODE(), *notes]
    if correlation > 0.99:
        notes.append(_TRADE_OFF())
    if sweep.is_light and "resistance_shunt" in intervals.keys() - undetermined:
        notes.append(_SHUNT_MAY_BE_SERIES())
    return notes


def ideality_notes(ideality: float, v_oc: float, *, cells_assumed: bool) -> list[Note]:
    """A doubt about an ideality that no single junction has."""
    if cells_assumed and ideality > 2 and v_oc > HIGHEST_CELL_VOLTAGE:
        return [_STRING(ideality=ideality)]
    if _USUAL_IDEALITIES[0] <= ideality <= _USUAL_IDEALITIES[1]:
        return []
    is_credible = _CREDIBLE_IDEALITIES[0] <= ideality <= _CREDIBLE_IDEALITIES[1]
    return [(routine if is_credible else warning)("unusual_ideality", _UNUSUAL)(ideality=ideality)]


def assumption_notes(assumed: frozenset[str]) -> list[Note]:
    """What follows from each condition that was not given."""
    return [routine(f"assumed_{name}", text)() for name, text in ASSUMPTIONS.items() if name in assumed]


def _pattern(residuals: Floats) -> float:
    """The RMS of what neighbouring residuals share, or 0 if noise could have done that."""
    products = residuals[1:] * residuals[:-1]
    shared, correlation = products.sum(), products.sum() / max(residuals @ residuals, 1e-300)
    beyond_any_noise = shared > 4 * np.linalg.norm(products)  # even noise that varies along the curve
    beyond_even_noise = correlation > max(0.5, 2.5 / np.sqrt(len(residuals)))
    return float(np.sqrt(shared / len(products))) if beyond_any_noise or beyond_even_noise else 0.0


def _amount(size: float, is_light: bool) -> str:
    return f"{format_number(100 * size, 2)}% of I_sc" if is_light else f"{format_number(size, 2)} decades"


def _not_determined(name: str, low: float, high: float, current_unit: str | None) -> Note:
    parameter = DEVICE_PARAMETERS[name]
    unit = _UNITS[current_unit].get(parameter.unit, "")
    if low == 0 and math.isinf(high):
        return _NOT_DETERMINED(field=name, symbol=parameter.symbol, extent="set no limit on it")
    if low == 0:
        extent = f"show only that it is below {format_number(high, 2)}"
    elif math.isinf(high):
        extent = f"show only that it is above {format_number(low, 2)}"
    else:
        extent = f"allow {format_number(low, 2)} to {format_number(high, 2)}"
    return _NOT_DETERMINED(field=name, symbol=parameter.symbol, extent=f"{extent} {unit}".rstrip())
