"""Sorting what was measured into light levels and a dark curve."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ffwidgets.measured import points
from ffwidgets.measured.characterizing.junction_curve import JunctionCurve, Reading
from ffwidgets.measured.characterizing.suns_voc import positive_list
from ffwidgets.measured.fitting.selection import select
from ffwidgets.measured.measuring import Measurement, measure
from ffwidgets.measured.measuring.measurement import key_points, lit_curve
from ffwidgets.measured.notes import Note, counted, routine, warning
from ffwidgets.measured.points import Floats
from ffwidgets.measured.sweep import Sweep, checked_sweep, light_notes

#: Two values of I_sc within this share of each other are one light level.
_SAME_LEVEL = 0.05
#: I_sc over the stated light may vary by this factor before that earns a warning.
_PROPORTIONAL = 1.15
#: The doubt in a table's values, as a share of each: that of a meter which shows three digits.
_TABLE_MARGIN = 1e-3

_LEFT_OUT = warning("sweep_left_out", "{label} is left out. {reason}")
_REPEATS = routine(
    "repeated_level", "Left out {sweeps} at a light level that another has already, or in the dark again."
)
_NOT_PROPORTIONAL = warning(
    "i_sc_not_proportional",
    "I_sc is not proportional to the light that was given: their ratio varies by {share:.0%}. "
    "The methods go by I_sc. Check the order of suns, and how the light was measured.",
)
_NOT_ONE_DEVICE = warning(
    "not_one_device",
    "V_oc does not rise with I_sc, as it does for one device at one temperature. "
    "Check that these are all of the same device, in the same unit, and that the lamp did not warm it.",
)


@dataclass(frozen=True, eq=False)
class Level:
    """One light level: a lit sweep with its key points, or a row of a table. `suns` is NaN if not given."""

    i_sc: Reading
    v_oc: Reading
    suns: float
    sweep: Sweep | None = None
    measured: Measurement | None = None

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        """The sound points of its sweep, one to a voltage."""
        assert self.sweep is not None
        return _sound_points(self.sweep)

    @cached_property
    def junction(self) -> JunctionCurve:
        """Its sweep, as voltage against the current that is lost."""
        voltage, current = self.points
        return JunctionCurve(voltage, self.i_sc.value - current, points.noise(voltage, current))


@dataclass(frozen=True, eq=False)
class Measurements:
    """All that was measured on one device. `levels` go from dim to bright, each with its `suns`.

    `reference` is the level that stands for one sun: a sweep, if there is any.
    """

    levels: Sequence[Level]
    reference: Level | None
    dark: Sweep | None
    current_unit: str | None
    notes: Sequence[Note]

    @property
    def swept(self) -> list[Level]:
        """The levels that have a whole sweep."""
        return [level for level in self.levels if level.sweep]

    @cached_property
    def dark_points(self) -> tuple[Floats, Floats]:
        """The dark sweep's voltage and current, less its offset and the points lost in noise."""
        return _sound_points(self.dark) if self.dark else (np.empty(0), np.empty(0))

    @cached_property
    def dark_junction(self) -> JunctionCurve:
        """The dark sweep in forward bias."""
        voltage, current = (values[self.dark_points[0] > 0] for values in self.dark_points)
        scatter = points.noise(voltage, np.log(-current)) if len(voltage) else 0.0
        return JunctionCurve(voltage, -current, -current * scatter)

    @cached_property
    def open_circuit(self) -> JunctionCurve:
        """V_oc against I_sc. No current flows, so series resistance plays no part in it."""
        levels = sorted(self.levels, key=lambda level: level.v_oc.value)
        return JunctionCurve(
            np.array([level.v_oc.value for level in levels]),
            np.array([level.i_sc.value for level in levels]),
            np.array([level.i_sc.margin / 2 for level in levels]),
            float(np.median([level.v_oc.margin for level in levels])) if levels else 0.0,
        )


def sort_measurements(
    sweeps: Iterable[Sweep], suns: ArrayLike | None, i_sc: ArrayLike | None, v_oc: ArrayLike | None
) -> Measurements:
    """Check the arguments of `characterize`, measure each lit sweep, and choose the reference."""
    listed = [sweeps] if isinstance(sweeps, str) or not isinstance(sweeps, Iterable) else list(sweeps)
    checked = [checked_sweep(f"sweeps[{place}]", sweep) for place, sweep in enumerate(listed)]
    rows = _checked_table(i_sc, v_oc)
    light = _checked_suns(suns, len(checked), len(rows))
    if len(units := {sweep.current_unit for sweep in checked}) > 1:
        raise ValueError(f"The sweeps' current_unit must match, but they have {sorted(map(repr, units))}.")

    swept, dark, notes = _measure_each(checked, light[: len(checked)])
    table = [
        Level(Reading(amps, _TABLE_MARGIN * amps), Reading(volts, _TABLE_MARGIN * volts), float(stated))
        for (amps, volts), stated in zip(rows, light[len(checked) :], strict=True)
    ]
    if not (swept or table or dark):
        reasons = "".join(f" {note}" for note in notes)
        raise ValueError(f"There is nothing to characterize: give sweeps, or i_sc and v_oc.{reasons}")
    reference = _nearest_one_sun(swept or table)
    levels = _one_for_each_level(swept, reference)
    if repeats := len(swept) - len(levels) + max(len(dark) - 1, 0):
        notes.append(_REPEATS(sweeps=counted(repeats, "sweep")))
    levels += [row for row in table if not any(_is_same_level(row, level) for level in levels)]
    levels.sort(key=lambda level: level.i_sc.value)
    if reference:
        place = levels.index(reference)
        notes += _doubts(levels)
        if suns is None:
            levels = [replace(level, suns=level.i_sc.value / reference.i_sc.value) for level in levels]
        reference = levels[place]
    longest = max(dark, key=lambda sweep: len(select(sweep).voltage), default=None)
    return Measurements(levels, reference, longest, next(iter(units), None), notes)


def _measure_each(sweeps: list[Sweep], light: Floats) -> tuple[list[Level], list[Sweep], list[Note]]:
    """The lit sweeps as levels, the dark sweeps, and any warnings about either."""
    levels, dark, notes = [], [], []
    for place, (sweep, suns) in enumerate(zip(sweeps, light, strict=True)):
        label = f"“{sweep.label}”" if sweep.label else f"Sweep {place + 1}"
        if not np.isnan(suns) and sweep.is_light != (suns > 0):
            if sweep.is_light and sweep.illuminated is not False and _is_plainly_lit(sweep, sweeps):
                raise ValueError(f"suns[{place}] is 0, but that sweep is lit. Check the order of suns.")
            sweep = replace(sweep, illuminated=bool(suns > 0))
            if suns > 0 and not sweep.is_light:
                raise ValueError(
                    f"suns[{place}] is {suns:g}, but that sweep is dark. Check the order of suns."
                )
        try:
            found = measure(sweep)
            if wrong_sign := [note for note in light_notes(sweep) if note.code == "wrong_sign"]:
                notes.append(_LEFT_OUT(label=label, reason=wrong_sign[0]))
                continue
            if sweep.is_light:
                amps, volts, *_ = key_points(lit_curve(sweep))
                # The chords' bounds are far wider than the usual error of a point read between them.
                ends = (
                    Reading(end.value, end.noise + max(end.below, end.above) / 2) for end in (amps, volts)
                )
                levels.append(Level(next(ends), next(ends), float(suns), sweep, found))
            else:
                dark.append(sweep)
        except ValueError as error:
            notes.append(_LEFT_OUT(label=label, reason=str(error)))
            continue
        doubts = (note for note in found.notes if note.is_warning)
        notes += [warning(note.code, "{label}: {note}")(label=label, note=note) for note in doubts]
    return levels, dark, notes


def _is_plainly_lit(sweep: Sweep, sweeps: list[Sweep]) -> bool:
    """Whether its current at 0 V is too large, beside the other sweeps', to be an instrument's offset."""
    at_zero = [points.current_near_zero(each.voltage, each.current) for each in (sweep, *sweeps)]
    return at_zero[0] > 0.01 * max(at_zero)


def _sound_points(sweep: Sweep) -> tuple[Floats, Floats]:
    chosen = select(sweep)
    if len(chosen.voltage) == 0:
        return chosen.voltage, chosen.current
    return points.averaged(*points.merge_repeats(chosen.voltage, chosen.current), 1000)


def _checked_table(i_sc: ArrayLike | None, v_oc: ArrayLike | None) -> list[tuple[float, float]]:
    if i_sc is None and v_oc is None:
        return []
    if i_sc is None or v_oc is None:
        raise ValueError("A table needs both i_sc and v_oc, with one value of each for every light level.")
    amps, volts = positive_list("i_sc", i_sc, "A"), positive_list("v_oc", v_oc, "V")
    if len(amps) != len(volts):
        raise ValueError(f"i_sc has {len(amps)} values and v_oc has {len(volts)}; they must match.")
    return list(zip(amps.tolist(), volts.tolist(), strict=True))


def _checked_suns(suns: ArrayLike | None, sweeps: int, rows: int) -> Floats:
    if suns is None:
        return np.full(sweeps + rows, np.nan)
    light = np.asarray(suns)
    if light.shape != (sweeps + rows,) or light.dtype.kind not in "iuf":
        raise ValueError(
            f"suns must list {sweeps + rows} numbers: one for each sweep (0 in the dark), "
            "then one for each row of the table."
        )
    if not (np.isfinite(light).all() and (light >= 0).all() and (light[sweeps:] > 0).all()):
        raise ValueError("suns must be finite and above 0, or 0 for a dark sweep.")
    return light.astype(float)


def _nearest_one_sun(levels: list[Level]) -> Level | None:
    """Where the light is not given, the brightest."""
    if levels and np.isnan(levels[0].suns):
        brightest = max(levels, key=lambda level: level.i_sc.value)
        return next(level for level in levels if _is_same_level(level, brightest))
    return min(levels, key=lambda level: abs(np.log(level.suns)), default=None)


def _is_same_level(one: Level, other: Level) -> bool:
    return abs(one.i_sc.value / other.i_sc.value - 1) < _SAME_LEVEL


def _one_for_each_level(swept: list[Level], reference: Level | None) -> list[Level]:
    """The reference, and of each other level a sweep in the same direction, so that hysteresis cancels."""
    direction = reference.sweep.direction if reference and reference.sweep else None
    kept: list[Level] = []
    for level in sorted(
        swept, key=lambda it: (it is not reference, it.sweep and it.sweep.direction != direction)
    ):
        if not any(_is_same_level(level, other) for other in kept):
            kept.append(level)
    return kept


def _doubts(levels: list[Level]) -> list[Note]:
    """Whether the levels behave as one device's do."""
    amps, volts, suns = np.array([(level.i_sc.value, level.v_oc.value, level.suns) for level in levels]).T
    much_brighter = amps[:, None] > 1.5 * amps
    notes = [_NOT_ONE_DEVICE()] if (much_brighter & (volts[:, None] <= volts)).any() else []
    if (spread := np.max(amps / suns) / np.min(amps / suns)) > _PROPORTIONAL:
        notes.append(_NOT_PROPORTIONAL(share=float(spread - 1)))
    return notes
