"""How a cell's currents follow the light, the temperature, or a V_oc that is held."""

import math
import sys
from typing import TYPE_CHECKING

import numpy as np

from ffwidgets.core.constants import ONE_SUN, VOLTS_PER_KELVIN, Values
from ffwidgets.core.junction import junction_voltage, times_exp, times_expm1
from ffwidgets.core.values import require

if TYPE_CHECKING:
    from ffwidgets.core.cell import Cell


def in_light(cell: "Cell", suns: Values) -> dict[str, Values]:
    """The fields that change with the light: I_L is proportional to it."""
    before = cell.irradiance_w_m2
    require(
        (before > 0) | (suns == 0),
        "A dark cell cannot be relit: its irradiance_w_m2 is 0, so suns must be 0, not {:g}. "
        "Start again from the lit cell",
        suns,
    )
    with np.errstate(all="ignore"):
        irradiance = np.where(suns == before / ONE_SUN, before, suns * ONE_SUN)
        scale = np.where(irradiance == before, 1.0, irradiance / before)
        return {"photocurrent": cell.photocurrent * scale, "irradiance_w_m2": irradiance}


def at_temperature(cell: "Cell", temperature_k: Values) -> dict[str, Values]:
    """The fields that change with the temperature: I_0 ∝ T^(3/n)·e^(−E_g/(n·kT))."""
    before, gap_k = cell.temperature_k, cell.band_gap_ev / VOLTS_PER_KELVIN
    with np.errstate(all="ignore"):
        growth = 3 * np.log(temperature_k / before) + gap_k * (1 / before - 1 / temperature_k)
        saturation = times_exp(cell.saturation_current, growth / cell.ideality)
    require(
        _fits(saturation, cell),
        "temperature_k must be nearer to {:g} K than {:g} K, where saturation_current would underflow "
        "or overflow",
        before,
        temperature_k,
    )
    return {"saturation_current": saturation, "temperature_k": temperature_k}


def holding_v_oc(old: "Cell", new: "Cell") -> Values:
    """The I_0 that gives `new` the V_oc of `old`. If both are dark, any would, and it stays."""
    a = old.thermal_voltage
    with np.errstate(all="ignore"):
        v_old = junction_voltage(old.photocurrent, old.saturation_current, a / old.resistance_shunt)
        v_oc, v_new = a * v_old, v_old * (a / new.thermal_voltage)
        # The diode takes what the shunt leaves. In a shunted cell that difference loses its digits,
        # so where the diode's current has not changed, it comes from the diode's own law.
        same = (new.photocurrent == old.photocurrent) & (new.resistance_shunt == old.resistance_shunt)
        left = new.photocurrent - v_oc / new.resistance_shunt
        diode = np.where(same, times_expm1(old.saturation_current, v_old), left)
        saturation = times_exp(diode, -v_new) / -np.expm1(-v_new)
    dark = (old.photocurrent == 0) & (new.photocurrent == 0)
    require(
        dark | ((diode > 0) & (v_oc > 0)),
        "No saturation_current holds V_oc at {:.6g} V with a photocurrent of {:.6g} A and a "
        "resistance_shunt of {:.6g} Ω. V_oc must lie between 0 and their product",
        v_oc,
        new.photocurrent,
        new.resistance_shunt,
    )
    require(
        dark | _fits(saturation, old),
        "V_oc cannot be held at {:.6g} V, which is {:.6g} times n·N·kT/q: saturation_current would "
        "underflow or overflow",
        v_oc,
        v_new,
    )
    return np.where(dark | (same & (v_new == v_old)), old.saturation_current, saturation)


def _fits(saturation: Values, cell: "Cell") -> Values:
    """Whether a new I_0 is finite, and has lost no digits to underflow."""
    return (saturation >= np.minimum(sys.float_info.min, cell.saturation_current)) & (saturation < math.inf)
