"""V_oc and I_sc as things to set, in place of I_L and I_0. Problems are usually stated in them."""

from dataclasses import replace
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell, one_diode
from ffwidgets.core.conditions import DeviceUnderTest
from ffwidgets.core.device import Control, Device, Solution
from ffwidgets.core.parameters import RESULTS, Parameter

ENDPOINTS = ("v_oc", "i_sc")
#: The fields that follow from the end points.
CURRENTS = ("photocurrent", "saturation_current")
_HELP = "The photocurrent and the saturation current follow from it."


def endpoint_controls(cell: Device, solution: Solution) -> dict[str, Control]:
    """A control for each end point, or none for a device whose currents do not follow from them."""
    if not isinstance(cell, Cell):
        return {}
    controls = {}
    for name, size in zip(ENDPOINTS, cell.extent(), strict=True):
        result = RESULTS[name]
        parameter = Parameter(
            result.label, result.symbol, result.unit, f"{result.help} {_HELP}", span=(size / 8, 1.7 * size)
        )
        controls[name] = Control(float(getattr(solution, name)), parameter)
    return controls


def with_endpoints(tested: DeviceUnderTest[Any], v_oc: Any, i_sc: Any) -> DeviceUnderTest[Any]:
    """The same, with the reference's I_L and I_0 scaled to give these end points under its conditions."""
    reference = one_diode(tested.reference, "Setting V_oc or I_sc")
    if np.any(tested.cell.irradiance_w_m2 == 0):
        raise ValueError("V_oc and I_sc can be set only in the light.")
    # The conditions scale both currents, so a cell that has some photocurrent shows by how much.
    probe = replace(tested, reference=reference.replace(photocurrent=1.0)).cell
    others = {name: value for name, value in vars(probe).items() if name not in CURRENTS}
    wanted = Cell.from_endpoints(v_oc=v_oc, i_sc=i_sc, **others)
    scaled = reference.replace(
        photocurrent=wanted.photocurrent / probe.photocurrent,
        saturation_current=wanted.saturation_current
        * (reference.saturation_current / probe.saturation_current),
    )
    return replace(tested, reference=scaled)
