"""How a result, or a method's error, changes as one parameter moves.

A parameter is a key of `PARAMETERS`, or one of Green's normalised values: `v_oc`, `r_s` or `r_sh`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.cell import Cell
from ffwidgets.core.conditions import Setup
from ffwidgets.core.constants import Array, Values
from ffwidgets.core.normalized import normalize, possible
from ffwidgets.core.parameters import NORMALIZED
from ffwidgets.core.plausibility import above_band_gap
from ffwidgets.core.solver import solve
from ffwidgets.methods.comparison import errors
from ffwidgets.methods.method import Method


@dataclass(frozen=True, eq=False)
class Trace:
    """A result at each value of a parameter: NaN where there is no such cell, or no real value.

    `method` is None for the exact result. `above_gap` is where a cell's V_oc exceeds its band gap.
    `problem` says what went wrong in a learner's function.
    """

    method: Method | None
    y: Array
    in_range: NDArray[np.bool_]
    above_gap: NDArray[np.bool_]
    problem: str = ""


def moved(setup: Setup, hold: str, name: str, value: Values) -> Setup:
    """The setup with one parameter changed. A normalised value keeps the other two, and I_sc."""
    if name not in NORMALIZED:
        return setup.changed(hold, **{name: value})
    cell, reference = setup.cell, setup.reference
    if cell.photocurrent == 0:
        raise ValueError(f"A cell in the dark has no normalised values, so {name} cannot be set.")
    wanted = Cell.from_normalized(**vars(normalize(cell)) | {name: value}, like=cell)
    # Light and temperature only scale the reference's currents, so dividing by that scale undoes them.
    light = cell.photocurrent / reference.photocurrent
    warmth = cell.saturation_current / reference.saturation_current
    return setup.changed(
        hold,
        photocurrent=wanted.photocurrent / light,
        saturation_current=wanted.saturation_current / warmth,
        resistance_series=wanted.resistance_series,
        resistance_shunt=wanted.resistance_shunt,
    )


def moved_if_possible(setup: Setup, hold: str, name: str, value: float) -> Setup | None:
    """As `moved`, but None if there is no such cell."""
    try:
        changed = moved(setup, hold, name, value)
        _ = changed.cell  # the conditions can rule it out too
    except ValueError:
        return None
    return changed


def traces(
    setup: Setup,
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
    exists, cell = _cells(setup, hold, name, values)
    if not resistances:
        cell = cell.replace(resistance_series=0.0, resistance_shunt=math.inf)
    solution = solve(cell)

    def with_gaps(found: Values, gap: float | bool) -> Values:
        full = np.full(values.shape, gap)
        full[exists] = found
        return full

    above_gap = with_gaps(above_band_gap(cell, solution), False)
    if not methods:
        return [Trace(None, with_gaps(getattr(solution, result), np.nan), exists, above_gap)]
    return [
        Trace(
            e.method,
            with_gaps(getattr(e, result), np.nan),
            with_gaps(e.in_range, False),
            above_gap,
            e.problem,
        )
        for e in errors(cell, methods, solution)
    ]


def _cells(setup: Setup, hold: str, name: str, values: Array) -> tuple[NDArray[np.bool_], Cell]:
    """Which values have a cell, and those cells. If none has, the setup's own cell stands in."""

    def cells_where(exists: NDArray[np.bool_]) -> Cell:
        return moved(setup, hold, name, values[exists]).cell if exists.any() else setup.cell

    exists = ~np.isnan(values)
    if name in NORMALIZED:
        exists &= possible(**vars(normalize(setup.cell)) | {name: values})
    try:
        return exists, cells_where(exists)
    except ValueError:  # some value has no cell after all, so try them one by one
        exists = np.array([moved_if_possible(setup, hold, name, float(v)) is not None for v in values])
        return exists, cells_where(exists)
