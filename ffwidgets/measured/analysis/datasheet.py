"""A datasheet's numbers, as data to analyse."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ffwidgets.core.cell import Cell
from ffwidgets.core.plausibility import MOST_CELL_VOLTS
from ffwidgets.measured.measuring import Measurement


@dataclass(frozen=True, kw_only=True)
class Datasheet:
    """Three points of a lit curve, in volts and in `current_unit`, which is `"A"` or `"A/cm2"`.

    `coefficients` holds any of `alpha_i_sc`, `beta_v_oc` and `gamma_p_mp`, in fractions per kelvin.
    """

    v_oc: float
    i_sc: float
    v_mp: float
    i_mp: float
    current_unit: str
    coefficients: Mapping[str, float] = field(default_factory=dict)

    def points(self, scale: float) -> dict[str, Any]:
        """The four numbers, with the currents times `scale`."""
        return {"v_oc": self.v_oc, "i_sc": self.i_sc * scale, "v_mp": self.v_mp, "i_mp": self.i_mp * scale}

    def measurement(self, scale: float) -> Measurement:
        power = self.v_mp * self.i_mp
        return Measurement(
            **self.points(scale), p_mp=power * scale, ff=power / (self.v_oc * self.i_sc), notes=()
        )

    def cell(self, scale: float, fields: Mapping[str, Any]) -> Cell:
        if self.v_oc > MOST_CELL_VOLTS and "cells_in_series" not in fields:
            raise ValueError(
                f"{self.v_oc:g} V is more than one cell gives. Enter the number of cells in series: "
                "a half-cut module of 144 half cells has 72."
            )
        return Cell.from_datasheet(**self.points(scale), **self.coefficients, **fields)
