"""The cell that best describes a sweep."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.lumped import LumpedCell
from ffwidgets.core.parameters import PARAMETERS
from ffwidgets.core.solver import solve
from ffwidgets.core.two_diode import TwoDiodeCell
from ffwidgets.measured.fitting import diagnosis, uncertainty
from ffwidgets.measured.fitting.models import OneDiode, TwoDiodes
from ffwidgets.measured.fitting.residuals import Residuals, residuals
from ffwidgets.measured.fitting.search import search
from ffwidgets.measured.fitting.selection import VoltageRange, select, selection_notes, wanted_points
from ffwidgets.measured.fitting.shapes import SHAPE_CODES
from ffwidgets.measured.measuring import measure
from ffwidgets.measured.notes import Note, NotedError, counted, routine, warning
from ffwidgets.measured.sweep import Sweep, checked_sweep, light_notes

_AnyCell = TypeVar("_AnyCell", bound=LumpedCell)

#: The fields that `fixed` may hold, for each model.
_FIXABLE = {"one_diode": OneDiode.names, "two_diode": (*TwoDiodes.names, "ideality", "ideality_2")}
#: A good cell's V_oc is about this share of its band gap.
_V_OC_OVER_GAP = 0.7

_BEYOND_V_OC = routine(
    "beyond_v_oc",
    "Left out {points} far beyond V_oc, above {volts:.3g} V, which made the fit miss the part that "
    "delivers power. To choose the points yourself, {give:v_range}.",
)
_KNEE_UNSEEN = warning(
    "knee_not_measured",
    "Too few points lie on the knee, so very different cells fit them. Do not trust the parameters or "
    "their intervals: measure more points round the maximum power.",
)
_LIKELY_GAP = routine(
    "assumed_band_gap_ev",
    "The band gap is taken as {gap:.3g} eV, to suit V_oc. It matters only if T changes.",
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit(Residuals):
    """A fitted cell, in the sweep's own numbers, with all that `Residuals` has.

    Attributes:
        cell: A `Cell`, or a `TwoDiodeCell`.
        intervals: (low, high) at 95% for each field that was fitted. An end may be 0 or infinite.
        undetermined: The fields for which the points give only a limit, or a very wide range.
        correlation: That of n with ln I_0. NaN if either was held.
        assumed: The conditions that were not given, and `"current_unit"` if the sweep has none.
        notes: What was left out or assumed, and whether the model describes the curve.
    """

    cell: Cell | TwoDiodeCell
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
    v_range: VoltageRange | None = None,
    exclude: Iterable[int] = (),
    fixed: Mapping[str, float] | None = None,
    model: str = "one_diode",
) -> Fit:
    """Find the cell whose exact curve lies nearest to a sweep, with no guess.

        I = I_L − I_0·(e^(V_j/(n·N·kT/q)) − 1) − V_j/R_sh,    V_j = V + I·R_s

    It minimises the squared error in current or, for a dark sweep, in log current. Outliers and points
    at the instrument's limit are left out, with a note.

    Args:
        sweep: One `Sweep`, lit or dark.
        temperature_k: The cell's temperature in K. 298.15 if not given.
        cells_in_series: N. 1 if not given. The points give only n·N·T, so n is as good as these two.
        area_cm2: The area of one cell. It is ignored for a sweep in A/cm², whose cell is 1 cm².
        irradiance_w_m2: The light in W/m². With the area, it gives the cell's efficiency.
        band_gap_ev: In eV. It matters only if the fitted cell's temperature is changed.
        v_range: (low, high) in V: fit only the points in it, ends included. None leaves an end open.
            Without it, points far beyond V_oc are left out if they spoil the fit of the rest.
        exclude: The indices of points to leave out, in the sweep's own order.
        fixed: Fields of the cell to hold, such as `{"ideality": 1.3}`, in the sweep's own units.
        model: `"one_diode"`, or `"two_diode"`, which adds a second diode with its own I_0. The idealities
            are then held at 1 and 2, unless `fixed` gives `ideality` or `ideality_2`. A note says
            whether that describes the curve better than one diode does.

    Returns:
        A `Fit`, with the cell, a 95% interval for each fitted field, the residuals and notes.

    Raises:
        ValueError: If too few points are usable, or the current has the wrong sign.
    """
    doubts = light_notes(checked_sweep("sweep", sweep))
    if wrong_sign := [note for note in doubts if note.code == "wrong_sign"]:
        raise NotedError(wrong_sign[0])
    given = _given(sweep, temperature_k, cells_in_series, area_cm2, irradiance_w_m2, band_gap_ev)
    if not sweep.is_light:
        given.setdefault("irradiance_w_m2", 0.0)
    elif irradiance_w_m2 == 0:
        raise ValueError("irradiance_w_m2 is 0 W/m², but the sweep is lit; it must be above 0.")
    blank = _blank_cell(model, given)
    held = _checked_fixed(fixed, model, blank, is_light=sweep.is_light)
    wanted = wanted_points(sweep, v_range, exclude)
    chosen, notes = select(sweep), doubts + selection_notes(sweep, wanted)
    chosen = chosen.only(wanted[chosen.indices])

    thermal_voltage = float(_blank_cell("one_diode", given).thermal_voltage)
    try:
        solved = search(chosen, thermal_voltage, held, two_diodes=model == "two_diode")
    except NotedError as error:  # what was left out may be the reason
        raise _with_reasons(error.note, notes) from None
    solved = solved.without_far_points() if v_range is None else solved
    if far := len(chosen.voltage) - len(solved.chosen.voltage):
        notes.append(_BEYOND_V_OC(points=counted(far, "point"), volts=float(solved.chosen.voltage[-1])))
    fields: dict[str, Any] = solved.fields | held
    cell = blank.replace(**fields)
    intervals, correlation = solved.intervals()
    correlation = -correlation if model == "one_diode" else math.nan  # the unknown is 1/n
    undetermined = uncertainty.undetermined(intervals)

    last = solved.chosen.voltage[-1] + solved.chosen.current[-1] * cell.resistance_series
    v_oc = float(solve(cell).v_oc if sweep.is_light else last)
    cell, gap_notes = (cell, []) if band_gap_ev is not None else with_likely_gap(cell, v_oc)
    known = {*given, "current_unit"} if sweep.current_unit else {*given}
    assumed = frozenset(diagnosis.ASSUMPTIONS.keys() - known)
    notes = [*diagnosis.misfit_notes(solved, is_held=bool(held)), *notes]
    if not any(note.code in SHAPE_CODES for note in notes):  # or no parameter has a meaning
        if model == "two_diode":
            shared = {name: held[name] for name in held if not name.startswith(("ideality", "saturation"))}
            notes.append(
                diagnosis.second_diode_note(solved, search(solved.chosen, thermal_voltage, shared), intervals)
            )
        is_knee_missed = bool(undetermined & {"ideality", "saturation_current"}) and _has_gap_at_knee(sweep)
        if is_knee_missed:
            notes.insert(0, _KNEE_UNSEEN())
        elif "ideality" in intervals.keys() - undetermined:
            notes += diagnosis.ideality_notes(cell.ideality, v_oc, cells_assumed=cells_in_series is None)
        notes += diagnosis.parameter_notes(
            intervals, undetermined, correlation, sweep, is_knee_missed=is_knee_missed
        )
    used = np.isin(np.arange(len(wanted)), solved.chosen.indices)
    return Fit(
        **vars(residuals(cell, sweep, used=used)),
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

    The options are those of `fit`. The cell has no shunt. If no physical cell fits the three points,
    ValueError says why.
    """
    found = measure(sweep)
    given = _given(sweep, temperature_k, cells_in_series, area_cm2, irradiance_w_m2, band_gap_ev)
    if not sweep.is_light:
        raise ValueError("The sweep is dark, so it has no maximum power point for a three-point fit.")
    cell = Cell.from_max_power_point(
        v_oc=found.v_oc, i_sc=found.i_sc, v_mp=found.v_mp, i_mp=found.i_mp, **given
    )
    return cell if band_gap_ev is not None else with_likely_gap(cell, found.v_oc)[0]


def with_likely_gap(cell: _AnyCell, v_oc: float) -> tuple[_AnyCell, list[Note]]:
    """Silicon's band gap, unless the voltage calls for a wider one: warming must lower V_oc."""
    gap = v_oc / cell.cells_in_series / _V_OC_OVER_GAP
    if gap <= cell.band_gap_ev:
        return cell, []
    return cell.replace(band_gap_ev=gap), [_LIKELY_GAP(gap=float(gap))]


def _given(sweep: Sweep, *options: float | None) -> dict[str, Any]:
    """The conditions that were given, as fields of a cell."""
    names = ("temperature_k", "cells_in_series", "area_cm2", "irradiance_w_m2", "band_gap_ev")
    given = {name: value for name, value in zip(names, options, strict=True) if value is not None}
    for name, value in given.items():
        if np.ndim(value) != 0:
            raise ValueError(f"{name} must be one number ({PARAMETERS[name].label.lower()}), not {value!r}.")
    return given | {"area_cm2": 1.0} if sweep.current_unit == "A/cm2" else given


def _blank_cell(model: str, conditions: Mapping[str, Any]) -> Cell | TwoDiodeCell:
    """A cell of this model in these conditions, for the fitted fields to go into."""
    if model == "one_diode":
        return Cell(photocurrent=0, saturation_current=1, **conditions)
    if model == "two_diode":
        return TwoDiodeCell(photocurrent=0, saturation_current=1, saturation_current_2=0, **conditions)
    raise ValueError(f"model is {model!r}; it must be 'one_diode' or 'two_diode'.")


def _checked_fixed(
    fixed: Mapping[str, Any] | None, model: str, blank: Cell | TwoDiodeCell, *, is_light: bool
) -> dict[str, float]:
    if fixed is None:
        return {}
    if not isinstance(fixed, Mapping):
        raise ValueError(f"fixed must map fields to values, as in {{'ideality': 1.3}}, not {fixed!r}.")
    for name, value in fixed.items():
        if name not in _FIXABLE[model]:
            raise ValueError(f"fixed has {name!r}; the {model} model can hold {', '.join(_FIXABLE[model])}.")
        if np.ndim(value) != 0:
            raise ValueError(f"fixed[{name!r}] must be one number, not {value!r}.")
    cell = blank.replace(**fixed)  # which refuses a value that no cell has
    if "photocurrent" in fixed and (cell.photocurrent > 0) != is_light:
        kind = "lit" if is_light else "dark"
        raise ValueError(f"fixed has a photocurrent of {cell.photocurrent:g}, but the sweep is {kind}.")
    if isinstance(cell, TwoDiodeCell) and cell.ideality == cell.ideality_2:
        raise ValueError(f"fixed gives both diodes an ideality of {cell.ideality:g}, which makes them one.")
    return {name: float(getattr(cell, name)) for name in fixed}


def _has_gap_at_knee(sweep: Sweep) -> bool:
    try:
        return any(note.code == "coarse" for note in measure(sweep).notes)
    except ValueError:
        return False


def _with_reasons(refusal: Note, reasons: list[Note]) -> NotedError:
    """A refusal with the same code, followed by these notes."""
    parts = {f"part_{place}": note for place, note in enumerate([refusal, *reasons])}
    return warning(refusal.code, " ".join(f"{{{name}}}" for name in parts)).error(
        **refusal.arguments, **parts
    )
