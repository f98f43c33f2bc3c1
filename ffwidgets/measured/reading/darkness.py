"""Dark sweeps whose offset is large enough to pass for a photocurrent."""

from dataclasses import replace

import numpy as np

from ffwidgets.measured.reading.shapes import early_change, outline
from ffwidgets.measured.sweep import Note, Sweep


def mark_offset(sweep: Sweep, is_called_dark: bool) -> Sweep:
    """Mark a sweep as dark where its current at 0 V is better explained by an offset."""
    if not sweep.is_light:
        return sweep
    v, i = outline(sweep.voltage, sweep.current)
    share = np.interp(0, v, i) / np.abs(i).max()
    if is_called_dark and (share < 0.03 or early_change(v, i) > 0.2):
        return _as_dark(
            sweep, "The file calls this sweep dark, so its current at 0 V was taken for an offset."
        )
    if share < 0.03 and np.interp(0.01, v, i) < 0:
        return _as_dark(sweep, "The current crosses zero within 10 mV, which was taken for an offset.")
    if is_called_dark:
        note = Note("lit_though_called_dark", "The file calls this sweep dark, but it delivers power.")
        return replace(sweep, notes=(*sweep.notes, note))
    return sweep


def mark_dead_pixels(sweeps: list[Sweep]) -> list[Sweep]:
    """Mark as dark each sweep with no knee and under 0.5 % of the brightest one's current at 0 V."""
    lit = {sweep: np.interp(0, *outline(sweep.voltage, sweep.current)) for sweep in sweeps if sweep.is_light}
    brightest: dict[str | None, float] = {}
    for sweep, current in lit.items():
        brightest[sweep.current_unit] = max(current, brightest.get(sweep.current_unit, 0))
    dead = {
        sweep
        for sweep, current in lit.items()
        if current < 0.005 * brightest[sweep.current_unit]
        and (sweep.current.min() > 0.5 * current or early_change(sweep.voltage, sweep.current) > 0.28)
    }
    reason = "Beside the other sweeps, the current is tiny and has no knee, so it was taken for an offset."
    return [_as_dark(sweep, reason) if sweep in dead else sweep for sweep in sweeps]


def _as_dark(sweep: Sweep, reason: str) -> Sweep:
    return replace(sweep, known_dark=True, notes=(*sweep.notes, Note("taken_as_dark", reason)))
