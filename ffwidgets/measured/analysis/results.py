"""All that follows from one sweep, or from a datasheet, under stated conditions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.device import Device
from ffwidgets.core.plausibility import MOST_AMPS_PER_WATT, ONE_SUN_LIMIT
from ffwidgets.core.solver import solve
from ffwidgets.measured.analysis.conditions import LabConditions
from ffwidgets.measured.analysis.datasheet import Datasheet
from ffwidgets.measured.analysis.hand_fit import relabeled, starting_cell
from ffwidgets.measured.fitting import Explanation, Fit, explain, fit, fit_three_points, residuals
from ffwidgets.measured.measuring import Measurement, measure
from ffwidgets.measured.notes import Note, counted, routine, warning
from ffwidgets.measured.sweep import Sweep

#: No stack of junctions has passed this efficiency under any light.
_BEST_STACK = 0.48
#: In V. A lone junction with a higher V_oc has too wide a gap to come near one junction's limit.
_STACK_VOLTS = 1.3

_LEFT_OUT = routine("left_out", "You left out {points}.")
_TOO_GOOD = warning(
    "impossible_efficiency",
    "An efficiency of {efficiency:.1%} with this current is more than the light could give. "
    "Check the unit, the area and the light.",
)


@dataclass(frozen=True)
class Score:
    """How a cell does. The RMSE is in decades for a dark sweep. What does not apply is NaN."""

    ff: float
    rmse: float = math.nan
    rmse_over_i_sc: float = math.nan


@dataclass(frozen=True, eq=False)
class Results:
    """Each result is worked out from the fields when first wanted. To change an input, use `replace`.

    `fit_options` are keywords of `fit`, or None for no fit. `left_out` holds indices of the data's points.
    `sweep`, `measured` and the cells share one unit of current, `unit`, which may differ from the data's.
    """

    data: Sweep | Datasheet
    conditions: LabConditions = field(default_factory=LabConditions)
    fit_options: Mapping[str, Any] | None = None
    left_out: frozenset[int] = frozenset()

    @property
    def is_light(self) -> bool:
        return isinstance(self.data, Datasheet) or self.data.is_light

    @cached_property
    def data_unit(self) -> str | None:
        """`"A"`, `"A/cm2"`, or None while nobody has said."""
        return self.conditions.base_unit(self.data.current_unit)[1]

    @cached_property
    def unit(self) -> str | None:
        return self.conditions.conversion(self.data.current_unit)[1]

    @cached_property
    def scale(self) -> float:
        """The factor from the data's currents to those in `unit`."""
        return self.conditions.conversion(self.data.current_unit)[0]

    @cached_property
    def fields(self) -> dict[str, Any]:
        return self.conditions.fields(self.data_unit, is_light=self.is_light)

    @cached_property
    def assumed(self) -> frozenset[str]:
        return self.conditions.assumed(self.data_unit, is_light=self.is_light)

    @cached_property
    def sweep(self) -> Sweep | None:
        data = self.data
        if isinstance(data, Datasheet):
            return None
        if not self.left_out and self.scale == 1 and self.unit == data.current_unit:
            return data
        voltage, current = (np.delete(values, [*self.left_out]) for values in (data.voltage, data.current))
        notes = [_LEFT_OUT(points=counted(len(self.left_out), "point"))] if self.left_out else []
        # Whether there was light is decided on the file's own numbers: a small area must not darken it.
        return replace(
            data,
            voltage=voltage,
            current=current * self.scale,
            current_unit=self.unit,
            illuminated=self.is_light,
            notes=(*data.notes, *notes),
        )

    @cached_property
    def measurement(self) -> Measurement | ValueError | None:
        """The key points, or the reason that there are none. None in the dark."""
        if isinstance(self.data, Datasheet):
            return self.data.measurement(self.scale)
        try:
            return measure(self.sweep) if self.sweep and self.is_light else None
        except ValueError as error:
            return error.with_traceback(None)

    @property
    def measured(self) -> Measurement | None:
        return self.measurement if isinstance(self.measurement, Measurement) else None

    @property
    def _watts_of_light(self) -> float:
        area_m2 = 1e-4 * self.fields["area_cm2"] * self.fields.get("cells_in_series", 1)
        return float(self.fields["irradiance_w_m2"] * area_m2)

    @property
    def efficiency(self) -> float | None:
        """The measured P_mp over the light on the device, or None while a condition is missing."""
        if self.measured is None or self.conditions.missing_for_efficiency(self.data_unit):
            return None
        return self.measured.p_mp / self._watts_of_light

    @property
    def efficiency_notes(self) -> list[Note]:
        measured, efficiency = self.measured, self.efficiency
        if measured is None or efficiency is None:
            return []
        is_plain = measured.v_oc < _STACK_VOLTS and self.fields["irradiance_w_m2"] <= 1500
        too_good = efficiency > (ONE_SUN_LIMIT if is_plain else _BEST_STACK)
        too_much_current = measured.i_sc > MOST_AMPS_PER_WATT * self._watts_of_light
        return [_TOO_GOOD(efficiency=efficiency)] if too_good or too_much_current else []

    @cached_property
    def fitting(self) -> Fit | ValueError | None:
        """The least-squares fit, or the reason that there is none. None until one is asked for."""
        if self.sweep is None or self.fit_options is None:
            return None
        try:
            found = fit(self.sweep, **self.fields, **self.fit_options)
        except ValueError as error:
            return error.with_traceback(None)
        # `fit` takes a density's cell to be 1 cm², but cells that share that area each have less.
        return replace(found, cell=found.cell.replace(area_cm2=self.fields.get("area_cm2", 1.0)))

    @property
    def fit(self) -> Fit | None:
        return self.fitting if isinstance(self.fitting, Fit) else None

    @cached_property
    def cells(self) -> Mapping[str, Device]:
        """`"datasheet"`; or `"start"`, and after a fit `"least_squares"` and perhaps `"three_point"`."""
        if isinstance(self.data, Datasheet):
            return {"datasheet": self.data.cell(self.scale, self.fields)}
        assert self.sweep is not None
        cells: dict[str, Device] = {"start": starting_cell(self.sweep, self.measured, self.fields)}
        if self.fit:
            cells["least_squares"] = self.fit.cell
        if self.fit and self.measured:
            try:
                cells["three_point"] = relabeled(fit_three_points(self.sweep), 1.0, self.fields)
            except ValueError:
                return cells  # Green's method has no shunt, so most real cells have no such fit
        return cells

    @cached_property
    def explanation(self) -> Explanation | None:
        """Why the fill factor is what it is. Only a fitted, lit sweep has one."""
        if self.fit is None or not self.is_light:
            return None
        return explain(self.fit.cell, self.measured.ff if self.measured else None, self.assumed, self.fit)

    @property
    def fit_notes(self) -> list[Note]:
        """The doubts about the explanation, then the fit's other notes."""
        doubts = self.explanation.doubts if self.explanation else ()
        return [*dict.fromkeys((*doubts, *(self.fit.notes if self.fit else ())))]

    def score(self, cell: Device) -> Score:
        """The fill factor of a cell, and how far it lies from the points that the fit used."""
        if self.sweep is None:
            return Score(solve(cell).ff)
        found = residuals(cell, self.sweep, used=self.fit.used if self.fit else None)
        return Score(solve(cell).ff, found.rmse, found.rmse_over_i_sc)

    def carried_over(self, cell: Cell, before: "Results") -> Cell:
        """A cell that was made for the same data under other conditions, with its curve kept."""
        return relabeled(cell, self.scale / before.scale, self.fields)
