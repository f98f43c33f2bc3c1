"""Columns of load resistances. With a voltage or a current they give the other; with both, a check."""

from dataclasses import replace

import numpy as np

from ffwidgets.measured.points import Floats, Mask
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.shapes import both_given, correlation
from ffwidgets.measured.reading.tables.blocks import Column

_CLEAR_TREND = 0.5  # the correlation with log R
_LEAST_SLIP = 0.06  # of the load: V/I must miss by more, since a resistor's tolerance is up to 5%
_SIGMAS = 6
_MOST_SLIPS = 0.3  # of the rows. If more disagree, the column is not the load
_ROUGH_QUOTIENT = 0.03  # V/R is left out if the rounding of V alone makes it this uncertain


def is_load(column: Column, partner: Column) -> bool:
    """Whether a column holds the loads on which a `partner`, voltage or current, was read.

    A heading in ohms is believed. `R1` may name a sample, so such a column must behave as a load does.
    """
    if (
        column.meaning.role != "resistance"
        or len(np.unique(both_given(column.values, partner.values)[0])) < MIN_POINTS
    ):
        return False
    behaves = np.nanmin(column.values) >= 0 and load_trend(column, partner) == (
        -1 if partner.meaning.role == "current" else 1
    )
    return bool(column.meaning.unit or behaves)


def load_trend(load: Column, column: Column) -> int:
    """1 if a column grows with the load, as a voltage does; -1 if it falls, as a current does; else 0."""
    trend = correlation(np.log(load.values), np.abs(column.values))
    return int(np.sign(trend)) if abs(trend) > _CLEAR_TREND else 0


def load_beside(column: Column, loads: list[Column], loads_first: bool) -> Column:
    """The load that goes with a column: the nearest to its left if loads come first, else to its right."""
    return min(
        loads,
        key=lambda load: ((load.number < column.number) != loads_first, abs(load.number - column.number)),
    )


def by_ohms_law(load: Column, known: Column, role: str) -> Column:
    """The load's column, turned into the `role` that is missing, on the scale of the `known` column."""
    values = known.values / _ohms(load) if role == "current" else known.values * _ohms(load)
    meaning = replace(known.meaning, role=role, unit=None, density=False)
    heading = replace(load.heading, group=known.heading.group)
    return Column(load.number, heading, meaning, np.where(np.isfinite(values), values, np.nan), load.typos)


def too_rounded(voltage: Floats) -> Mask:
    """The rows whose voltage has too few digits to give a current, if later rows can still give I_sc."""
    size = np.abs(voltage)
    rough = _last_digit(voltage) / 2 > _ROUGH_QUOTIENT * size
    return np.asarray(rough & (np.sum(~rough & (size < np.nanmax(size) / 2)) >= 2))


def check_ohms_law(load: Column, voltage: Floats, current: Floats) -> tuple[float, Mask]:
    """The usual ratio of V/I to the load, in the columns' own units, and the rows that depart from it.

    The leads and the ammeter may add a fixed resistance. The ratio is NaN if the rows do not agree on one.
    """
    ohms, found = _ohms(load), np.abs(voltage / current)
    rows = np.flatnonzero(np.isfinite(ohms * found) & (ohms * found > 0))
    broken = np.zeros(len(ohms), dtype=bool)
    if len(rows) < MIN_POINTS:
        return np.nan, broken
    ohms, found = ohms[rows], found[rows]
    is_large = ohms >= np.median(ohms)
    ratio, extra = 1.0, 0.0
    for _ in range(3):  # large loads show the ratio, and small ones what is added
        ratio = float(np.median((found / (ohms + extra))[is_large]))
        extra = max(float(np.median((found / ratio - ohms)[ohms <= np.median(ohms)])), 0)
    rounding = sum(_last_digit(x) / np.abs(x[rows]) for x in (voltage, current, load.values)) / 2
    miss = np.abs(np.log(found / ratio / (ohms + extra)))
    slips = (miss > max(_LEAST_SLIP, _SIGMAS * 1.48 * np.median(miss)) + 2 * rounding) & (
        np.abs(found / ratio - ohms) > extra * 2
    )
    if slips.mean() > _MOST_SLIPS or np.median(miss) > 2 * _LEAST_SLIP:
        return np.nan, broken
    broken[rows] = slips
    return ratio, broken


def _ohms(load: Column) -> Floats:
    return load.values * (load.meaning.unit.scale if load.meaning.unit else 1)


def _last_digit(values: Floats) -> float:
    """The place of the last digit that a column was written to, such as 0.001."""
    given = values[np.isfinite(values)]
    places = (10.0**-digits for digits in range(13))
    return next(
        (
            p
            for p in places
            if np.allclose(given / p, np.round(given / p), rtol=0, atol=1e-6) and np.any(abs(given) >= p)
        ),
        0.0,
    )
