"""Light or dark, where an offset could pass for a photocurrent or a dim cell's for an offset."""

from dataclasses import replace

import numpy as np

from ffwidgets.measured.light import delivers, has_knee
from ffwidgets.measured.points import Floats, in_order
from ffwidgets.measured.reading.shapes import early_change, outline
from ffwidgets.measured.sweep import Note, Sweep

#: An offset may reach this share of the largest current.
_LARGE_OFFSET = 0.03


def settle_light(sweep: Sweep, called: str | None) -> Sweep:
    """Weigh the points against what the file calls the sweep ("dark" or "light"), and note any doubt."""
    if sweep.illuminated is not None:
        return _as_told(sweep)
    if called == "dark":
        return _called_dark(sweep) if sweep.is_light else sweep
    return _seeming_lit(sweep, called) if sweep.is_light else _seeming_dark(sweep, called)


def _as_told(sweep: Sweep) -> Sweep:
    if sweep.illuminated and not sweep.is_light:
        return _noted(sweep, "illuminated", "No point delivers power, so the sweep stays dark.")
    return _noted(sweep, "illuminated", f"The sweep is {'lit' if sweep.is_light else 'dark'}, as you said.")


def _called_dark(sweep: Sweep) -> Sweep:
    v, i = outline(sweep.voltage, sweep.current)
    if _share_at_zero(v, i) < _LARGE_OFFSET or early_change(v, i) > 0.2:
        return _as_dark(sweep, "The file calls this sweep dark, so the current at 0 V counts as an offset.")
    return _noted(sweep, "lit_though_called_dark", "The file calls this sweep dark, but it delivers power.")


def _seeming_lit(sweep: Sweep, called: str | None) -> Sweep:
    v, i = outline(sweep.voltage, sweep.current)
    if (share := _share_at_zero(v, i)) >= _LARGE_OFFSET:
        return sweep
    if np.interp(0.01, v, i) < 0:
        return _as_dark(sweep, "The current crosses zero within 10 mV, which was taken for an offset.")
    if _is_shifted_leakage(v, i):
        return _as_dark(sweep, "The current crosses zero long before the diode turns on, as an offset does.")
    if called == "light":
        return sweep
    text = (
        f"The current at 0 V is only {share:.1%} of the largest. It was taken for light, but an offset "
        "looks the same. If the cell was dark, give illuminated=False."
    )
    return _noted(sweep, "taken_as_lit", text)


def _seeming_dark(sweep: Sweep, called: str | None) -> Sweep:
    order = in_order(sweep.voltage, sweep.current)
    v, i = sweep.voltage[order], sweep.current[order]
    if not delivers(v, i) or np.interp(0.05, v, i) <= 0:
        return sweep
    if called == "light" and has_knee(v, i):
        text = (
            "The current at 0 V is as small as an offset, but the file speaks of light and the curve has "
            "a knee. If the cell was dark, give illuminated=False."
        )
        return _noted(replace(sweep, illuminated=True), "taken_as_lit", text)
    return _as_dark(sweep, "The current at 0 V is tiny, so it was taken for an offset or stray light.")


def _share_at_zero(voltage: Floats, current: Floats) -> float:
    return float(np.interp(0, voltage, current) / np.abs(current).max())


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
        if sweep.illuminated is None
        and (share := current / brightest[sweep.current_unit]) < 0.05
        and (
            sweep.current.min() > 0.5 * current
            or (share < 0.005 and early_change(sweep.voltage, sweep.current) > 0.28)
        )
    }
    reason = "Beside the other sweeps, the current is tiny and has no knee, so it was taken for an offset."
    return [_as_dark(sweep, reason) if sweep in dead else sweep for sweep in sweeps]


def _as_dark(sweep: Sweep, reason: str) -> Sweep:
    notes = [note for note in sweep.notes if note.code != "taken_as_lit"]
    text = f"{reason} If there was light, give illuminated=True."
    return replace(sweep, illuminated=False, notes=(*notes, Note("taken_as_dark", text)))


def _noted(sweep: Sweep, code: str, text: str) -> Sweep:
    return replace(sweep, notes=(*sweep.notes, Note(code, text)))
