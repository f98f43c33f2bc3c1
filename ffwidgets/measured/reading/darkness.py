"""Dark sweeps whose offset is large enough to pass for a photocurrent."""

from dataclasses import replace

import numpy as np

from ffwidgets.measured.reading.grid import Floats
from ffwidgets.measured.reading.shapes import early_change, outline
from ffwidgets.measured.sweep import Note, Sweep, has_knee


def mark_offset(sweep: Sweep, is_called_dark: bool) -> Sweep:
    """Mark a sweep as dark where its current at 0 V is better explained by an offset."""
    v, i = outline(sweep.voltage, sweep.current)
    if not sweep.is_light:
        reason = (
            "The current at 0 V is tiny beside the largest, so it was taken for an offset or stray light."
        )
        advice = "If the cell was dimly lit, delete the points far beyond open circuit."
        return _as_dark(sweep, f"{reason} {advice}") if not is_called_dark and _may_be_dim(v, i) else sweep
    share = np.interp(0, v, i) / np.abs(i).max()
    if is_called_dark and (share < 0.03 or early_change(v, i) > 0.2):
        return _as_dark(
            sweep, "The file calls this sweep dark, so its current at 0 V was taken for an offset."
        )
    if share < 0.03 and np.interp(0.01, v, i) < 0:
        return _as_dark(sweep, "The current crosses zero within 10 mV, which was taken for an offset.")
    if share < 0.03 and _is_shifted_leakage(v, i):
        return _as_dark(
            sweep, "A small current crosses zero long before the diode turns on, as an offset does."
        )
    if is_called_dark:
        note = Note("lit_though_called_dark", "The file calls this sweep dark, but it delivers power.")
        return replace(sweep, notes=(*sweep.notes, note))
    return sweep


def _may_be_dim(voltage: Floats, current: Floats) -> bool:
    return has_knee(voltage, current) and bool(np.interp(0, voltage, current) < 0.05 * np.abs(current).max())


def _is_shifted_leakage(voltage: Floats, current: Floats) -> bool:
    """Whether the current crosses zero in a straight line, well below the voltage of a diode's turn-on."""
    at_zero = np.interp(0, voltage, current)
    crossing = voltage[np.argmax((voltage > 0) & (current <= 0))]
    if not 0 < crossing < voltage[-1] / 2 or np.interp(crossing / 2, voltage, current) > 0.65 * at_zero:
        return False
    slope = (np.interp(crossing, voltage, current) - at_zero) / crossing
    return bool(current[-1] < 3 * slope * voltage[-1])


def mark_dead_pixels(sweeps: list[Sweep]) -> list[Sweep]:
    """Mark as dark each sweep with no knee and a current at 0 V that is tiny beside the brightest one's."""
    lit = {sweep: np.interp(0, *outline(sweep.voltage, sweep.current)) for sweep in sweeps if sweep.is_light}
    brightest: dict[str | None, float] = {}
    for sweep, current in lit.items():
        brightest[sweep.current_unit] = max(current, brightest.get(sweep.current_unit, 0))
    dead = {
        sweep
        for sweep, current in lit.items()
        if (share := current / brightest[sweep.current_unit]) < 0.05
        and (
            sweep.current.min() > 0.5 * current
            or (share < 0.005 and early_change(sweep.voltage, sweep.current) > 0.28)
        )
    }
    reason = "Beside the other sweeps, the current is tiny and has no knee, so it was taken for an offset."
    return [_as_dark(sweep, reason) if sweep in dead else sweep for sweep in sweeps]


def _as_dark(sweep: Sweep, reason: str) -> Sweep:
    return replace(sweep, known_dark=True, notes=(*sweep.notes, Note("taken_as_dark", reason)))
