"""The one-diode cell that best describes a sweep."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.parameters import PARAMETERS
from ffwidgets.core.text import format_number
from ffwidgets.measured.fitting import diagnosis, uncertainty
from ffwidgets.measured.fitting.initial_guess import starting_guesses
from ffwidgets.measured.fitting.problem import Problem, descend
from ffwidgets.measured.fitting.residuals import Residuals, residuals
from ffwidgets.measured.fitting.selection import Selection, select
from ffwidgets.measured.measuring import measure
from ffwidgets.measured.points import Floats
from ffwidgets.measured.sweep import Note, Sweep

_FEWEST_VOLTAGES = 6
#: A good cell's V_oc is about this share of its band gap.
_V_OC_OVER_GAP = 0.7


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit(Residuals):
    """A fitted cell with its residuals, in the sweep's own numbers.

    - `intervals` holds (low, high) at 95% for each fitted field of `Cell`. An end may be 0 or infinite.
    - `undetermined` names the fields for which the points give only a limit, or a very wide range.
    - `correlation` is that of n with ln I_0.
    - `assumed` names the conditions that were not given, and `"current_unit"` if the sweep has none.
    """

    cell: Cell
    intervals: Mapping[str, tuple[float, float]]
    undetermined: frozenset[str]
    correlation: float
    assumed: frozenset[str]
    notes: tuple[Note, ...]


def fit(
    sweep: Sweep,
    *,
    temperature_k: float | None = None,
    cells_in_series: float | None = None,
    area_cm2: float | None = None,
    irradiance_w_m2: float | None = None,
    band_gap_ev: float | None = None,
) -> Fit:
    """Fit I_L, I_0, n, R_s and R_sh by least squares in current (in log current, for a dark sweep).

    The options only label the curve: none changes how well it fits. `area_cm2` is that of one cell,
    and is ignored for a sweep in A/cm², whose cell is 1 cm².
    """
    given = _given(sweep, temperature_k, cells_in_series, area_cm2, irradiance_w_m2, band_gap_ev)
    chosen = select(sweep)
    if not chosen.is_light:
        given.setdefault("irradiance_w_m2", 0.0)
    elif irradiance_w_m2 == 0:
        raise ValueError("irradiance_w_m2 is 0 W/m², but the sweep is lit; it must be above 0.")
    blank = Cell(photocurrent=0, saturation_current=1, **given)
    fitted, intervals, correlation = _estimate(chosen, blank.thermal_voltage)
    cell = replace(blank, **fitted)
    v_oc = diagnosis.working_voltage(cell, chosen)
    cell, gap_notes = (cell, []) if band_gap_ev is not None else with_likely_gap(cell, v_oc)
    known = {*given, "current_unit"} if sweep.current_unit else {*given}
    assumed = frozenset(diagnosis.ASSUMPTIONS.keys() - known)
    misses, undetermined = residuals(cell, sweep), uncertainty.undetermined(intervals)

    notes = [*diagnosis.misfit_notes(chosen, misses.residuals[chosen.places]), *chosen.notes]
    if not any(note.code in ("s_shape", "bypass_step") for note in notes):  # or no parameter has a meaning
        notes += diagnosis.ideality_notes(cell.ideality, v_oc, cells_assumed=cells_in_series is None)
        notes += diagnosis.parameter_notes(cell, intervals, undetermined, correlation)
    return Fit(
        **vars(misses),
        cell=cell,
        intervals=intervals,
        undetermined=undetermined,
        correlation=correlation,
        assumed=assumed,
        notes=(*notes, *diagnosis.assumption_notes(assumed), *gap_notes),
    )


def fit_three_points(
    sweep: Sweep,
    *,
    temperature_k: float | None = None,
    cells_in_series: float | None = None,
    area_cm2: float | None = None,
    irradiance_w_m2: float | None = None,
    band_gap_ev: float | None = None,
) -> Cell:
    """Green's three-point fit (2016, Eqs. 33–35) to a sweep's measured V_oc, I_sc and maximum power.

    The cell has no shunt. If no physical cell fits the three points, ValueError says why.
    """
    given = _given(sweep, temperature_k, cells_in_series, area_cm2, irradiance_w_m2, band_gap_ev)
    if not sweep.is_light:
        raise ValueError("The sweep is dark, so it has no maximum power point for a three-point fit.")
    found = measure(sweep)
    cell = Cell.from_max_power_point(
        v_oc=found.v_oc, i_sc=found.i_sc, v_mp=found.v_mp, i_mp=found.i_mp, **given
    )
    return cell if band_gap_ev is not None else with_likely_gap(cell, found.v_oc)[0]


def _given(sweep: Sweep, *options: float | None) -> dict[str, float]:
    """The options that were given, as fields of a `Cell`."""
    names = ("temperature_k", "cells_in_series", "area_cm2", "irradiance_w_m2", "band_gap_ev")
    given = {name: value for name, value in zip(names, options, strict=True) if value is not None}
    for name, value in given.items():
        if np.ndim(value) != 0:
            raise ValueError(f"{name} must be one number ({PARAMETERS[name].label.lower()}), not {value!r}.")
    return given | {"area_cm2": 1.0} if sweep.current_unit == "A/cm2" else given


def _estimate(
    chosen: Selection, thermal_voltage: float
) -> tuple[dict[str, float], dict[str, tuple[float, float]], float]:
    """The fitted fields of a `Cell`, their intervals, and the correlation of n with ln I_0."""
    problem, volts, amps = _scaled(chosen)
    unknowns = _best_unknowns(problem)
    margins, correlation = uncertainty.margins(problem, unknowns, chosen.offset_doubt / amps)
    best, one, other = (_fields(unknowns + by, volts, amps, thermal_voltage) for by in (0, -margins, margins))
    names = [name for name, is_free in zip(best, problem.free, strict=True) if is_free]
    intervals = {name: (min(one[name], other[name]), max(one[name], other[name])) for name in names}
    return best, intervals, correlation


def _scaled(chosen: Selection) -> tuple[Problem, float, float]:
    """The problem with voltage and current near 1, and the volts and amperes that 1 stands for."""
    voltage, current = chosen.voltage, chosen.current
    count = len(np.unique(voltage))
    forward = voltage[(voltage > 0) & ((current > 0) == chosen.is_light)]
    if count < _FEWEST_VOLTAGES or len(forward) == 0:
        raise ValueError(
            f"A fit needs usable points at {_FEWEST_VOLTAGES} or more voltages, some in forward bias; "
            f"the sweep has {count}, with {len(forward)} in forward bias. "
            + " ".join(note.text for note in chosen.notes)
        )
    volts = float(forward[-1])
    amps = chosen.i_sc if chosen.is_light else float(np.abs(current[voltage > 0]).max())
    return Problem(voltage / volts, current / amps, chosen.is_light), volts, amps


def _best_unknowns(problem: Problem) -> Floats:
    """Descend from each guess on a few of the points, then finish the best on all of them."""
    few = problem.thinned(200)
    ends = [descend(few, guess, steps=25) for guess in starting_guesses(few)]
    if ends:
        unknowns, _ = min(ends, key=lambda end: end[1])
        unknowns, _ = descend(problem.thinned(2000), unknowns, steps=500)
        unknowns, cost = descend(problem, unknowns, steps=20)
        if math.isfinite(cost):
            return unknowns
    raise ValueError("No one-diode curve comes near these points. Check the columns and their units.")


def _fields(unknowns: Floats, volts: float, amps: float, thermal_voltage: float) -> dict[str, float]:
    """Scaled unknowns as fields of a `Cell`. One that is past its bound gives 0 or infinity."""
    photocurrent, _, steepness, series, conductance = np.maximum(unknowns, 0) + 0.0
    with np.errstate(divide="ignore", over="ignore"):
        return {
            "photocurrent": float(photocurrent * amps),
            "saturation_current": float(np.exp(unknowns[1]) * amps),
            "ideality": float(volts / thermal_voltage / steepness),
            "resistance_series": float(series * volts / amps),
            "resistance_shunt": float(volts / amps / conductance),
        }


def with_likely_gap(cell: Cell, v_oc: float) -> tuple[Cell, list[Note]]:
    """Silicon's band gap, unless the voltage calls for a wider one: warming must lower V_oc."""
    gap = v_oc / cell.cells_in_series / _V_OC_OVER_GAP
    if gap <= cell.band_gap_ev:
        return cell, []
    text = f"The band gap is taken as {format_number(gap, 3)} eV, to suit V_oc. It matters only if T changes."
    return cell.replace(band_gap_ev=gap), [Note("assumed_band_gap_ev", text)]
