"""Why a fill factor is what it is, in a sentence, and the reasons to doubt that sentence."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.losses import losses
from ffwidgets.core.solver import solve
from ffwidgets.core.two_diode import TwoDiodeCell
from ffwidgets.measured.fitting.fits import Fit
from ffwidgets.measured.fitting.shapes import HIGHEST_CELL_VOLTAGE
from ffwidgets.measured.notes import Note, routine, warning

#: Each step of `losses`, with its name in a sentence and the field behind it.
_CAUSES = {
    "series": ("series resistance", "resistance_series"),
    "shunt": ("the shunt", "resistance_shunt"),
    "ideality": ("an ideality above 1", "ideality"),
}
_TWO_DIODE_CAUSES = {**_CAUSES, "ideality": ("the second diode", "saturation_current_2")}
#: A loss of fill factor that rounds to 0.00, and the difference within which two losses count as equal.
_SLIGHT, _TIE = 0.005, 0.01

_OPENING = "The fitted FF is {ff:.2f}, where {diode} would give {ceiling:.2f}. "
_LARGEST = _OPENING + "The largest loss is from {ranking}.{overlap}"
_NEAR_IDEAL = routine("near_ideal", _OPENING + "The resistances cost next to nothing.")
_UNKNOWN = routine(
    "cause_unknown",
    _OPENING + "These points cannot say what costs most: {candidates}. "
    "More points round the knee, or less noise, would tell.",
)
_NO_KNEE = routine("cause_unknown", "These points cannot say what sets the fill factor.")
_SHAPE = "The shape of the curve sets this fill factor. {shape}"
_STRING = warning(
    "string_of_cells",
    "V_oc suggests several cells or junctions. Give their number to see what the ideality costs.",
)
_FF_DIFFERS = warning(
    "ff_differs", "The points give FF = {measured:.3f} but the fitted curve gives {fitted:.3f}."
)
_IDEALITY_ASSUMED = routine("ideality_assumed", "The ideality's share assumes {guesses}.")
_NO_SHUNT = routine("no_shunt", "Three points cannot show a shunt, so any leak is charged to the ideality.")
_NOT_DETERMINED = warning(
    "cause_not_determined",
    "The points do not pin down the sizes of these losses, so the order could be another.",
)


@dataclass(frozen=True)
class Explanation:
    """The reason's code is series, shunt, ideality, near_ideal, cause_unknown, s_shape or bypass_step."""

    reason: Note
    doubts: tuple[Note, ...]


def explain(
    cell: Cell | TwoDiodeCell, measured_ff: float | None, assumed: frozenset[str], fit: Fit | None
) -> Explanation:
    """Name the largest loss of a lit cell, if the fit's intervals support that.

    `fit` is where the cell came from. None means three points.
    """
    notes = {note.code: note for note in fit.notes} if fit else {}
    if shape := notes.get("s_shape") or notes.get("bypass_step"):
        return Explanation(routine(shape.code, _SHAPE)(shape=shape), (notes["poor_fit"],))
    if "knee_not_measured" in notes:
        return Explanation(_NO_KNEE(), (notes["knee_not_measured"],))
    lost, causes = losses(cell), _CAUSES if isinstance(cell, Cell) else _TWO_DIODE_CAUSES
    costs = {cause: float(getattr(lost, cause)) for cause in causes}
    opening = {
        "ff": float(lost.ff),
        "diode": "an ideal diode with this V_oc",
        "ceiling": float(lost.ff_ideal),
    }
    doubts = [notes["poor_fit"]] if "poor_fit" in notes else []
    if "cells_in_series" in assumed and solve(cell).v_oc > HIGHEST_CELL_VOLTAGE:
        opening |= {"diode": "its diode alone", "ceiling": float(lost.ff_ideal) - costs.pop("ideality")}
        doubts.append(_STRING())
    if measured_ff is not None and abs(measured_ff - lost.ff) > _TIE:
        doubts.append(_FF_DIFFERS(measured=measured_ff, fitted=float(lost.ff)))
    if "ideality" in costs and assumed & {"temperature_k", "cells_in_series"}:
        guesses = {"temperature_k": "25 °C", "cells_in_series": "a single cell"}
        doubts.append(
            _IDEALITY_ASSUMED(guesses=" and ".join(guesses[key] for key in guesses if key in assumed))
        )
    if fit is None:
        doubts.append(_NO_SHUNT())

    intervals = fit.intervals if fit else {}
    ranges = {cause: _range(cell, cause, causes[cause][1], intervals, cost) for cause, cost in costs.items()}
    first, *others = sorted(costs, key=costs.__getitem__, reverse=True)
    least, most = ranges[first]
    # A rival could be clearly the largest. Two losses that are known to be about equal are no rivals.
    rivals = [cause for cause in others if ranges[cause][1] > least + _TIE]
    could_lead = [
        cause for cause in rivals if ranges[cause][1] > costs[first] + _TIE or costs[cause] > least + _TIE
    ]
    if could_lead or (costs[first] < _SLIGHT and most > _TIE + _SLIGHT):
        candidates = (
            f"{causes[cause][0]} ({ranges[cause][0]:.2f} to {ranges[cause][1]:.2f})"
            for cause in (first, *rivals)
        )
        return Explanation(_UNKNOWN(**opening, candidates=" or ".join(candidates)), tuple(doubts))
    if costs[first] < _SLIGHT:
        return Explanation(_NEAR_IDEAL(**opening), tuple(doubts))
    related = {"shunt": "shunt_may_be_series", "ideality": "unusual_ideality"}.get(first)
    doubts += [_NOT_DETERMINED()] if rivals else [notes[related]] if related in notes else []
    named = {causes[cause][0]: costs[cause] for cause in (first, *others) if costs[cause] >= _SLIGHT}
    shared = -float(lost.interaction)
    overlap = f" The two resistances' losses overlap by {shared:.2f}." if shared > _TIE + _SLIGHT else ""
    return Explanation(
        routine(first, _LARGEST)(**opening, ranking=_ranking(named), overlap=overlap), tuple(doubts)
    )


def _range(
    cell: Cell | TwoDiodeCell,
    cause: str,
    field: str,
    intervals: Mapping[str, tuple[float, float]],
    cost: float,
) -> tuple[float, float]:
    """The least and the most that a cause may cost, with its field at each end of its interval."""
    if field not in intervals:
        return max(cost, 0), max(cost, 0)
    solution = solve(cell)
    ohms = solution.v_oc / solution.i_sc
    # Beyond these limits the curve is a straight line, or the loss is nothing.
    limits = {
        "resistance_series": (0, ohms),
        "resistance_shunt": (ohms, np.inf),
        "ideality": (min(cell.ideality, 1), 1e3 * cell.ideality),
        "saturation_current_2": (0, solution.i_sc),
    }
    ends = np.clip(intervals[field], *limits[field])
    if isinstance(cell, Cell) and field == "ideality":
        lost = losses(cell.replace(ideality=np.maximum(ends, cell.ideality / 4), hold="v_oc"))
    else:
        change: dict[str, Any] = {field: ends}
        lost = losses(cell.replace(**change))
    found = np.clip(
        [*getattr(lost, cause), cost], 0, losses(cell).ff_ideal - solution.ff + max(-cost, 0) + _TIE
    )
    return float(np.nanmin(found)), float(max(np.nanmax(found), cost))


def _ranking(costs: dict[str, float]) -> str:
    """Losses in words, from the largest down."""
    first, *others = (f"{name} ({cost:.2f})" for name, cost in costs.items())
    sizes = list(costs.values())
    if others and sizes[0] - sizes[1] < _TIE:
        first = f"{first} and {others.pop(0)} about equally"
    return f"{first}, then {' and '.join(others)}" if others else first
