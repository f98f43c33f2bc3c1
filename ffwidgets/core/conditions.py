"""A device and the conditions it works in, kept apart so that neither corrupts the other."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import ONE_SUN

#: What can stay fixed when the ideality changes.
HOLDS = ("saturation_current", "v_oc")


def check_hold(hold: str) -> None:
    if hold not in HOLDS:
        raise ValueError(f"hold is {hold!r}, but must be 'saturation_current' or 'v_oc'.")


@dataclass(frozen=True)
class Setup:
    """A reference cell, with the light (in suns) and the temperature that it is now under."""

    reference: Cell
    suns: Any
    temperature_k: Any

    @classmethod
    def of(cls, cell: Cell) -> "Setup":
        """A cell under its own conditions."""
        return cls(cell, cell.irradiance_w_m2 / ONE_SUN, cell.temperature_k)

    @cached_property
    def cell(self) -> Cell:
        """The reference cell as the conditions leave it."""
        return self.reference.at(suns=self.suns, temperature_k=self.temperature_k)

    def changed(self, hold: str, **fields: Any) -> "Setup":
        """Light and temperature change the conditions, and any other field the reference."""
        check_hold(hold)
        reference = self.reference
        if "irradiance_w_m2" in fields:
            if "suns" in fields:
                raise ValueError("Give the light as suns or as irradiance_w_m2, not both.")
            lit = reference.replace(irradiance_w_m2=fields.pop("irradiance_w_m2"))  # validates it
            fields["suns"] = lit.irradiance_w_m2 / ONE_SUN
        suns = fields.pop("suns", self.suns)
        temperature_k = fields.pop("temperature_k", self.temperature_k)
        if hold == "v_oc" and "ideality" in fields and "saturation_current" not in fields:
            reference = self._same_v_oc(fields.pop("ideality"))
        return Setup(reference.replace(**fields) if fields else reference, suns, temperature_k)

    def _same_v_oc(self, ideality: Any) -> Cell:
        """The reference with a new ideality, and the I_0 that keeps the V_oc that is on show.

        The dark shows none, so there the reference keeps its own.
        """
        if self.reference.photocurrent == 0:
            return self.reference.replace(ideality=ideality)
        if self.suns == 0:
            return self.reference.replace(hold="v_oc", ideality=ideality)
        wanted = self.cell.replace(hold="v_oc", ideality=ideality).saturation_current
        moved = self.reference.replace(ideality=ideality)
        warming = moved.at(temperature_k=self.temperature_k).saturation_current / moved.saturation_current
        return moved.replace(saturation_current=wanted / warming)
