"""Why a fill factor is what it is, in a sentence, and the reasons to doubt that sentence."""

from dataclasses import dataclass

from ffwidgets.core.cell import Cell
from ffwidgets.core.losses import losses
from ffwidgets.core.solver import solve
from ffwidgets.measured.fitting.diagnosis import HIGHEST_CELL_VOLTAGE
from ffwidgets.measured.fitting.fits import Fit
from ffwidgets.measured.sweep import Note

#: Each step of `losses`, with its name in a sentence and the field behind it.
_CAUSES = {
    "series": ("series resistance", "resistance_series"),
    "shunt": ("the shunt", "resistance_shunt"),
    "ideality": ("an ideality above 1", "ideality"),
}
_SLIGHT = 0.005  # a loss of fill factor that rounds to 0.00


@dataclass(frozen=True)
class Explanation:
    """The reason's code is series, shunt, ideality, near_ideal, s_shape or bypass_step."""

    reason: Note
    doubts: tuple[Note, ...]


def explain(cell: Cell, measured_ff: float | None, assumed: frozenset[str], fit: Fit | None) -> Explanation:
    """Name the largest loss of a lit cell. `fit` is where the cell came from; None means three points."""
    notes = {note.code: note for note in fit.notes} if fit else {}
    if shape := notes.get("s_shape") or notes.get("bypass_step"):
        text = f"The shape of the curve sets this fill factor. {shape.text}"
        return Explanation(Note(shape.code, text), (notes["poor_fit"],))
    lost = losses(cell)
    costs = {cause: float(getattr(lost, cause)) for cause in _CAUSES}
    doubts = [notes["poor_fit"]] if "poor_fit" in notes else []
    if "cells_in_series" in assumed and solve(cell).v_oc > HIGHEST_CELL_VOLTAGE:
        ceiling = f"its diode alone would give {lost.ff_ideal - costs.pop('ideality'):.2f}"
        text = "V_oc suggests several cells or junctions. Give their number to see what the ideality costs."
        doubts.append(Note("string_of_cells", text))
    else:
        ceiling = f"an ideal diode with this V_oc would give {lost.ff_ideal:.2f}"
    reason = _reason(f"The fitted FF is {lost.ff:.2f}, where {ceiling}", costs, float(lost.interaction))
    if measured_ff is not None and abs(measured_ff - lost.ff) > 2 * _SLIGHT:
        text = f"The points give FF = {measured_ff:.3f} but the fitted curve gives {lost.ff:.3f}."
        doubts.append(Note("ff_differs", text))
    if "ideality" in costs and assumed & {"temperature_k", "cells_in_series"}:
        doubts.append(Note("ideality_assumed", f"The ideality's share assumes {_guesses(assumed)}."))
    return Explanation(reason, (*doubts, *_doubts_of_cause(reason.code, fit, notes)))


def _reason(opening: str, costs: dict[str, float], interaction: float) -> Note:
    ranked = [
        cause for cause in sorted(costs, key=costs.__getitem__, reverse=True) if costs[cause] >= _SLIGHT
    ]
    if not ranked:
        return Note("near_ideal", f"{opening}. The resistances cost next to nothing.")
    first, *others = (f"{_CAUSES[cause][0]} ({costs[cause]:.2f})" for cause in ranked)
    if others and costs[ranked[0]] - costs[ranked[1]] < 2 * _SLIGHT:
        first = f"{first} and {others.pop(0)} about equally"
    then = f", then {' and '.join(others)}" if others else ""
    overlap = f" The two resistances' losses overlap by {-interaction:.2f}." if interaction < -0.015 else ""
    return Note(ranked[0], f"{opening}. The largest loss is from {first}{then}.{overlap}")


def _guesses(assumed: frozenset[str]) -> str:
    guesses = {"temperature_k": "25 °C", "cells_in_series": "a single cell"}
    return " and ".join(words for name, words in guesses.items() if name in assumed)


def _doubts_of_cause(cause: str, fit: Fit | None, notes: dict[str, Note]) -> list[Note]:
    if fit is None:
        return [Note("no_shunt", "Three points cannot show a shunt, so any leak is charged to the ideality.")]
    if cause in _CAUSES and _CAUSES[cause][1] in fit.undetermined:
        text = "The points do not pin down the parameter behind that loss, so the order could be another."
        return [Note("cause_not_determined", text)]
    related = {"shunt": "shunt_may_be_series", "ideality": "unusual_ideality"}.get(cause)
    return [notes[related]] if related in notes else []
