"""What a lab file seldom says about a measurement, and what follows once someone does."""

from dataclasses import dataclass
from typing import Any, Literal

from ffwidgets.core.cell import Cell
from ffwidgets.measured.sweep import Sweep

#: How several cells relate to the stated area, or to the cm² of a current density. Stacked cells all lie
#: under it. Cells side by side have it each (`per_cell`), or between them (`whole`).
Layout = Literal["stacked", "per_cell", "whole"]
_ASKED = ("temperature_k", "cells_in_series", "area_cm2", "irradiance_w_m2")


@dataclass(frozen=True, kw_only=True)
class LabConditions:
    """None means not known. `current_unit` is that of any sweep whose file names none."""

    temperature_k: float | None = None
    cells_in_series: float | None = None
    area_cm2: float | None = None
    irradiance_w_m2: float | None = None
    band_gap_ev: float | None = None
    layout: Layout | None = None
    current_unit: str | None = None

    def __post_init__(self) -> None:
        Cell(photocurrent=0, saturation_current=1, **self._stated())  # checks each value

    @property
    def has_several_cells(self) -> bool:
        return (self.cells_in_series or 1) > 1

    def base_unit(self, unit: str | None) -> tuple[float, str | None]:
        """A current of 1 in a file's `unit`, or in the user's if it has none, as A or A/cm²."""
        one = Sweep([0, 1], [1, 1], current_unit=unit or self.current_unit)
        return float(one.current[0]), one.current_unit

    def conversion(self, unit: str | None) -> tuple[float, str | None]:
        """The factor that turns a file's current in `unit` into a `Cell`'s, and the unit that it then has.

        A density becomes amperes if the area is known. If not, it stands for 1 cm².
        """
        size, unit = self.base_unit(unit)
        return (size * self.area_cm2, "A") if unit == "A/cm2" and self.area_cm2 else (size, unit)

    def fields(self, unit: str | None, *, is_light: bool) -> dict[str, Any]:
        """What is known, as fields of a `Cell`.

        A `Cell` takes its cells to lie side by side. So cells that share an area each get a part of it,
        which keeps the light on the device, and its efficiency, right.
        """
        known = self._stated()
        area = known.pop("area_cm2", 1.0 if unit == "A/cm2" else None)
        if area is not None and (self.layout or not self.has_several_cells):
            known["area_cm2"] = area / (1 if self.layout == "per_cell" else self.cells_in_series or 1)
        if not is_light:
            known["irradiance_w_m2"] = 0.0
        return known

    def assumed(self, unit: str | None, *, is_light: bool) -> frozenset[str]:
        """What is not known, by the names that `CellState.load` takes."""
        missing = set(_ASKED) - self.fields(unit, is_light=is_light).keys()
        return frozenset(missing if unit else {*missing, "current_unit"})

    def missing_for_efficiency(self, unit: str | None) -> list[str]:
        """The fields that must still be given before there is an efficiency."""
        is_known = {
            "current_unit": unit is not None,
            "area_cm2": self.area_cm2 is not None or unit == "A/cm2",
            "layout": self.layout is not None or not self.has_several_cells,
            "irradiance_w_m2": self.irradiance_w_m2 is not None,
        }
        return [name for name in is_known if not is_known[name]]

    def _stated(self) -> dict[str, Any]:
        return {
            name: value for name in (*_ASKED, "band_gap_ev") if (value := getattr(self, name)) is not None
        }
