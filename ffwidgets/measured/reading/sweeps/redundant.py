"""Sweeps that add nothing to the others in their file: fragments, and repeats in another unit."""

from dataclasses import replace

import numpy as np

from ffwidgets.measured.sweep import Note, Sweep


def without_fragments(sweeps: list[Sweep]) -> list[Sweep]:
    """Beside whole lit sweeps, drop those that only track the maximum power or were broken off early."""
    lit = [sweep for sweep in sweeps if sweep.is_light]
    top = max((sweep.voltage.max() for sweep in lit), default=0)
    fragments = {
        sweep: sweep.label or "a table"
        for sweep in lit
        if sweep.voltage.min() > 0.5 * sweep.voltage.max()
        or (sweep.voltage.max() < 0.5 * top and sweep.current.min() > 0.7 * sweep.current.max())
    }
    if len(fragments) in (0, len(lit)):
        return sweeps
    names = ", ".join(list(fragments.values())[:8])
    note = Note("fragments_left_out", f"Left out what covers only a small part of a curve: {names}.")
    return [replace(sweep, notes=(*sweep.notes, note)) for sweep in sweeps if sweep not in fragments]


def once_each(sweeps: list[Sweep]) -> list[Sweep]:
    """Drop a sweep that repeats an earlier one in another unit, as a sheet of J repeats one of I."""
    units: dict[bytes, str | None] = {}
    kept = []
    for sweep in sweeps:
        some = sweep.current[:: 1 + len(sweep.current) // 12]
        shape = np.r_[sweep.voltage, some / np.abs(some).max()].round(4).tobytes()
        if units.setdefault(shape, sweep.current_unit) == sweep.current_unit:
            kept.append(sweep)
    return kept
