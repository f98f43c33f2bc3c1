"""How a result, or a method's error, changes as one parameter moves.

A parameter is a key of `PARAMETERS`, or one of Green's normalised values: `v_oc`, `r_s` or `r_sh`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.cell import Cell
from ffwidgets.core.conditions import DeviceUnderTest
from ffwidgets.core.constants import VOLTS_PER_KELVIN, Array, Values
from ffwidgets.core.normalized import normalize, possible
from ffwidgets.core.parameters import NORMALIZED
from ffwidgets.core.plausibility import above_band_gap
from ffwidgets.core.radiative import most_v_oc
from ffwidgets.core.solver import solve
from ffwidgets.methods.comparison import errors
from ffwidgets.methods.method import Method


@dataclass(frozen=True, eq=False)
class Trace:
    """A result at each value of a parameter: NaN where there is no such cell, or no real value.

    `method` is None for the exact result. `above_gap` is where a cell's V_oc exceeds its band gap, and
    `past_limit` where it exceeds the radiative limit for that gap.
    `problem` says what went wrong in a learner's function.
    """

    method: Method | None
    y: Array
    in_range: NDArray[np.bool_]
    above_gap: NDArray[np.bool_]
    past_limit: NDArray[np.bool_]
    problem: str = ""


def moved(tested: DeviceUnderTest[Cell], hold: str, name: str, value: Values) -> DeviceUnderTest[Cell]:
    """The cell under test with one parameter changed. A normalised value keeps the other two, and I_sc."""
    if name not in NORMALIZED:
        return tested.changed(hold, **{name: value})
    cell, reference = tested.cell, tested.reference
    if cell.photocurrent == 0:
        raise ValueError(f"A cell in the dark has no normalised values, so {name} cannot be set.")
    wanted = Cell.from_normalized(**vars(normalize(cell)) | {name: value}, like=cell)
    # Light and temperature only scale the reference's currents, so dividing by that scale undoes them.
    light = cell.photocurrent / reference.photocurrent
    warmth = cell.saturation_current / reference.saturation_current
    return tested.changed(
        hold,
        photocurrent=wanted.photocurrent / light,
        saturation_current=wanted.saturation_current / warmth,
        resistance_series=wanted.resistance_series,
        resistance_shunt=wanted.resistance_shunt,
    )


def moved_if_possible(
    tested: DeviceUnderTest[Cell], hold: str, name: str, value: float
) -> DeviceUnderTest[Cell] | None:
    """As `moved`, but None if there is no such cell."""
    try:
        changed = moved(tested, hold, name, value)
        _ = changed.cell  # the conditions can rule it out too
    except ValueError:
        return None
    return changed


def traces(
    tested: DeviceUnderTest[Cell],
    hold: str,
    name: str,
    values: Array,
    result: str,
    *,
    methods: Sequence[Method] = (),
    resistances: bool = True,
) -> list[Trace]:
    """The exact `result`, a field of `Solution`. With `methods`, each one's `"ff"` or `"error"` instead.

    `resistances=False` takes both resistances out of each cell, and keeps its I_L and I_0.
    """
    exists, cell = _cells(tested, hold, name, values)
    if not resistances:
        cell = cell.replace(resistance_series=0.0, resistance_shunt=math.inf)
    solution = solve(cell)

    def with_gaps(found: Values, gap: float | bool) -> Values:
        full = np.full(values.shape, gap)
        full[exists] = found
        return full

    above_gap = with_gaps(above_band_gap(cell, solution), False)
    # As for a cell's own doubts, the limit is given kT of grace, and needs a stated irradiance.
    limit = (
        most_v_oc(cell.band_gap_ev, cell.temperature_k, cell.irradiance_w_m2)
        + cell.temperature_k * VOLTS_PER_KELVIN
    )
    past_limit = with_gaps((solution.v_oc / cell.cells_in_series > limit) & (cell.irradiance_w_m2 > 0), False)
    if not methods:
        return [Trace(None, with_gaps(getattr(solution, result), np.nan), exists, above_gap, past_limit)]
    return [
        Trace(
            e.method,
            with_gaps(getattr(e, result), np.nan),
            with_gaps(e.in_range, False),
            above_gap,
            past_limit,
            e.problem,
        )
        for e in errors(cell, methods, solution)
    ]


def _cells(
    tested: DeviceUnderTest[Cell], hold: str, name: str, values: Array
) -> tuple[NDArray[np.bool_], Cell]:
    """Which values have a cell, and those cells. If none has, the present cell stands in."""

    def cells_where(exists: NDArray[np.bool_]) -> Cell:
        return moved(tested, hold, name, values[exists]).cell if exists.any() else tested.cell

    exists = ~np.isnan(values)
    if name in NORMALIZED:
        exists &= possible(**vars(normalize(tested.cell)) | {name: values})
    try:
        return exists, cells_where(exists)
    except ValueError:  # some value has no cell after all, so try them one by one
        exists = np.array([moved_if_possible(tested, hold, name, float(v)) is not None for v in values])
        return exists, cells_where(exists)
