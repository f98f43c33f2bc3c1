"""What a lab file seldom says about a measurement, and what follows once someone does."""

from dataclasses import dataclass

from ffwidgets.core.cell import Cell

_ASKED = ("temperature_k", "cells_in_series", "area_cm2", "irradiance_w_m2")


@dataclass(frozen=True, kw_only=True)
class Circumstances:
    """None means not known. `area_cm2` is that of one cell.

    A module's current density may be over the area of one cell or of them all: `per_module` says which.
    """

    temperature_k: float | None = None
    cells_in_series: float | None = None
    area_cm2: float | None = None
    irradiance_w_m2: float | None = None
    band_gap_ev: float | None = None
    per_module: bool | None = None

    def __post_init__(self) -> None:
        Cell(photocurrent=0, saturation_current=1, **self._stated())  # checks each value

    def conversion(self, unit: str | None) -> tuple[float, str | None]:
        """The factor that turns a current in `unit` into a `Cell`'s, and the unit that it then has.

        A density becomes amperes if the area is known. If not, it stands for 1 cm² of each cell.
        """
        if unit != "A/cm2" or self._is_density_unclear():
            return 1.0, unit
        cells = (self.cells_in_series or 1.0) if self.per_module else 1.0
        return (cells * self.area_cm2, "A") if self.area_cm2 else (cells, unit)

    def fields(self, unit: str | None, *, is_light: bool) -> dict[str, float]:
        """What is known, as fields of a `Cell` or options of `fit`."""
        known = self._stated()
        if self.conversion(unit)[1] == "A/cm2":
            known["area_cm2"] = 1.0
        if not is_light:
            known["irradiance_w_m2"] = 0.0
        return known

    def assumed(self, unit: str | None, *, is_light: bool) -> frozenset[str]:
        """What is not known, by the names that `CellState.load` takes."""
        missing = set(_ASKED) - self.fields(unit, is_light=is_light).keys()
        if unit is None:
            missing.add("current_unit")
        if unit == "A/cm2" and self._is_density_unclear():
            missing.add("area_cm2")
        return frozenset(missing)

    def _stated(self) -> dict[str, float]:
        return {
            name: value for name in (*_ASKED, "band_gap_ev") if (value := getattr(self, name)) is not None
        }

    def _is_density_unclear(self) -> bool:
        return (self.cells_in_series or 1) > 1 and self.per_module is None
