"""One sweep, or a datasheet's four numbers, with the cells that have been tried on it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.solver import solve
from ffwidgets.measured.by_hand import is_same_curve, relabeled, starting_cell
from ffwidgets.measured.circumstances import Circumstances
from ffwidgets.measured.explanation import Explanation, explain
from ffwidgets.measured.fitting import Fit, fit, fit_three_points
from ffwidgets.measured.measuring import Measurement, measure
from ffwidgets.measured.residuals import residuals
from ffwidgets.measured.sweep import Sweep

#: The cells that a learner makes: from the plain start, or by moving away from a fit.
_OWN = ("hand", "adjusted")


@dataclass(frozen=True, kw_only=True)
class Datasheet:
    """Three points of a lit curve, in volts and in `current_unit`, which is `"A"` or `"A/cm2"`."""

    v_oc: float
    i_sc: float
    v_mp: float
    i_mp: float
    current_unit: str


@dataclass(frozen=True)
class Score:
    """How a cell does. The RMSE is in decades for a dark sweep. What does not apply is NaN."""

    ff: float
    rmse: float = math.nan
    rmse_over_i_sc: float = math.nan


class Study:
    """`sweep`, `measured` and `cells` share one unit of current, `unit`, which may differ from the data's.

    `cells` may hold `"hand"`, `"least_squares"`, `"three_point"` and `"adjusted"`; `chosen` names the one
    in use. `problems` says why `"measured"` or `"three_point"` is missing.
    """

    def __init__(self, data: Sweep | Datasheet, circumstances: Circumstances) -> None:
        self.data = data
        self.is_light = isinstance(data, Datasheet) or data.is_light
        self.fields = circumstances.fields(data.current_unit, is_light=self.is_light)
        self.assumed = circumstances.assumed(data.current_unit, is_light=self.is_light)
        scale, self.unit = circumstances.conversion(data.current_unit)
        self.sweep: Sweep | None = None
        self.measured: Measurement | None = None
        self.fit: Fit | None = None
        self.explanation: Explanation | None = None
        self.cells: dict[str, Cell] = {}
        self.chosen: str
        self.problems: dict[str, str] = {}
        self._scores: dict[str, tuple[Cell, Score]] = {}
        if isinstance(data, Datasheet):
            self._begin_datasheet(data, scale)
        else:
            # A new unit is no new light.
            self._begin_sweep(
                replace(data, current=data.current * scale, current_unit=self.unit, illuminated=self.is_light)
            )

    @property
    def is_untouched(self) -> bool:
        """Whether the hand fit is still the plain cell that it started as."""
        return "hand" in self.cells and is_same_curve(self.cells["hand"], self._start)

    @property
    def efficiency(self) -> float | None:
        """The measured P_mp over the light on the device, or None while anything is assumed."""
        if self.assumed or self.measured is None:
            return None
        area_m2 = 1e-4 * self.fields["area_cm2"] * self.fields["cells_in_series"]
        return self.measured.p_mp / (self.fields["irradiance_w_m2"] * area_m2)

    def run_fits(self) -> None:
        """Fit the sweep by least squares and through three points."""
        if self.sweep is None:
            return
        self.fit = found = fit(self.sweep, **self.fields)
        self.cells["least_squares"] = found.cell
        if not self.is_light:
            return
        measured_ff = self.measured.ff if self.measured else None
        self.explanation = explain(found.cell, measured_ff, self.assumed, found)
        try:
            self.cells["three_point"] = fit_three_points(self.sweep, **self.fields)
        except ValueError as error:
            self.problems["three_point"] = str(error)

    def adopt(self, cell: Cell) -> None:
        """Take in a cell from the sliders. Moving away from a fit leaves the hand fit as it was."""
        fits = (key for key, known in self.cells.items() if key not in _OWN and is_same_curve(known, cell))
        self.chosen = next(fits, "hand" if self.chosen == "hand" else "adjusted")
        if self.chosen in _OWN:
            self.cells[self.chosen] = cell

    def score(self, key: str) -> Score:
        """The fill factor of one of `cells`, and how far it lies from the points."""
        cell = self.cells[key]
        if key not in self._scores or self._scores[key][0] is not cell:
            score = Score(solve(cell).ff)
            if self.sweep is not None:
                misses = residuals(cell, self.sweep)
                score = Score(score.ff, misses.rmse, misses.rmse_over_i_sc)
            self._scores[key] = cell, score
        return self._scores[key][1]

    def carried_to(self, data: Sweep | Datasheet, circumstances: Circumstances) -> "Study":
        """A study of `data`. If those are the same points in any unit of current, the work so far is kept."""
        study = Study(data, circumstances)
        if not _is_same_shape(self.data, data):
            return study
        if self.fit:
            study.run_fits()
        for key in _OWN:
            if key in self.cells and not (key == "hand" and self.is_untouched):
                study.cells[key] = relabeled(self.cells[key], study._size / self._size, study.fields)
        if self.chosen in study.cells:
            study.chosen = self.chosen
        return study

    def _begin_sweep(self, sweep: Sweep) -> None:
        self.sweep, self._size = sweep, float(np.abs(sweep.current).max())
        try:
            self.measured = measure(sweep) if self.is_light else None
        except ValueError as error:
            self.problems["measured"] = str(error)
        self._start = starting_cell(sweep, self.measured, self.fields)
        self.cells["hand"], self.chosen = self._start, "hand"

    def _begin_datasheet(self, sheet: Datasheet, scale: float) -> None:
        points = {
            "v_oc": sheet.v_oc,
            "i_sc": sheet.i_sc * scale,
            "v_mp": sheet.v_mp,
            "i_mp": sheet.i_mp * scale,
        }
        cell = relabeled(Cell.from_max_power_point(**points), 1.0, self.fields)
        power, self._size = points["v_mp"] * points["i_mp"], points["i_sc"]
        self.measured = Measurement(**points, p_mp=power, ff=power / (sheet.v_oc * self._size), notes=())
        self.cells["three_point"], self.chosen = cell, "three_point"
        self.explanation = explain(cell, self.measured.ff, self.assumed, None)


def _is_same_shape(old: Sweep | Datasheet, new: Sweep | Datasheet) -> bool:
    if old is new or isinstance(old, Datasheet) or isinstance(new, Datasheet):
        return old == new
    if old.is_light != new.is_light or not np.array_equal(old.voltage, new.voltage):
        return False
    shapes = [sweep.current / (np.abs(sweep.current).max() or 1) for sweep in (old, new)]
    return bool(np.allclose(shapes[0], shapes[1], rtol=1e-9, atol=0))
