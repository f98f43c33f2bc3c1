"""A device and the conditions it works in, kept apart so that neither corrupts the other."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import ONE_SUN, Values
from ffwidgets.core.device import AnyDevice
from ffwidgets.core.lumped import RULES
from ffwidgets.core.values import checked

#: What can stay fixed when the ideality changes.
HOLDS = ("saturation_current", "v_oc")


def check_hold(hold: str) -> None:
    if hold not in HOLDS:
        raise ValueError(f"hold is {hold!r}, but must be 'saturation_current' or 'v_oc'.")


@dataclass(frozen=True)
class DeviceUnderTest(Generic[AnyDevice]):
    """A reference device, with the light (in suns) and the temperature that it is now under."""

    reference: AnyDevice
    suns: Values
    temperature_k: Values

    @classmethod
    def of(cls, cell: AnyDevice) -> "DeviceUnderTest[AnyDevice]":
        """A device under its own conditions."""
        return cls(cell, cell.irradiance_w_m2 / ONE_SUN, cell.temperature_k)

    @cached_property
    def cell(self) -> AnyDevice:
        """The reference device as the conditions leave it."""
        reference = self.reference
        return reference.at(
            suns=_if_changed(self.suns, reference.irradiance_w_m2 / ONE_SUN),
            temperature_k=_if_changed(self.temperature_k, reference.temperature_k),
        )

    def changed(self, hold: str, **fields: Any) -> "DeviceUnderTest[AnyDevice]":
        """Light and temperature change the conditions, and any other field the reference."""
        check_hold(hold)
        reference = self.reference
        if "irradiance_w_m2" in fields:
            if "suns" in fields:
                raise ValueError("Give the light as suns or as irradiance_w_m2, not both.")
            light = checked({"irradiance_w_m2": fields.pop("irradiance_w_m2")}, RULES, beside={})
            fields["suns"] = light["irradiance_w_m2"] / ONE_SUN
        suns = fields.pop("suns", self.suns)
        temperature_k = fields.pop("temperature_k", self.temperature_k)
        held = hold == "v_oc" and "ideality" in fields and "saturation_current" not in fields
        if held and isinstance(reference, Cell):
            fields["saturation_current"] = self._holding_v_oc(reference, fields["ideality"])
        return DeviceUnderTest(reference.replace(**fields) if fields else reference, suns, temperature_k)

    def _holding_v_oc(self, reference: Cell, ideality: Values) -> Values:
        """The reference's I_0 that keeps the V_oc that is on show, at a new ideality.

        The dark shows none, so there the reference keeps its own.
        """
        if reference.photocurrent == 0:
            return reference.saturation_current
        if self.suns == 0:
            return reference.replace(hold="v_oc", ideality=ideality).saturation_current
        shown = reference.at(suns=self.suns, temperature_k=self.temperature_k)
        moved = reference.replace(ideality=ideality)
        warming = moved.at(temperature_k=self.temperature_k).saturation_current / moved.saturation_current
        return shown.replace(hold="v_oc", ideality=ideality).saturation_current / warming


def _if_changed(value: Values, own: Values) -> Values:
    """None for a device's own value, so that the parts of a string keep their separate temperatures."""
    return None if type(value) is type(own) is float and value == own else value
