"""How a cell's currents follow the light, the temperature, or a V_oc that is held."""

import math
import sys
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ffwidgets.core.constants import ONE_SUN, STANDARD_TEMPERATURE_K, VOLTS_PER_KELVIN, Values
from ffwidgets.core.junction import junction_voltage, times_exp, times_expm1
from ffwidgets.core.values import require

if TYPE_CHECKING:
    from ffwidgets.core.lumped import LumpedCell


class Laws(NamedTuple):
    """How R_sh follows the light, and I_0 the temperature."""

    shunt_follows_light: bool  #: R_sh ∝ 1/light, in place of a true resistor.
    pvlib_saturation: bool  #: I_0 ∝ T³·e^(−E_g(T)/kT), with no n, in place of T^(3/n)·e^(−E_g/(n·kT)).


DEFAULT_LAWS = "ffwidgets"
LAWS = {DEFAULT_LAWS: Laws(False, False), "datasheet": Laws(True, False), "pvlib": Laws(True, True)}
#: pvlib's gap narrows by this fraction of its value at 25 °C for each kelvin. In the law for I_0 that is
#: the same as a fixed gap of the value that it would reach at 0 K.
_PVLIB_NARROWING = 0.0002677


def in_light(cell: "LumpedCell", suns: Values) -> dict[str, Values]:
    """The fields that change with the light: I_L is proportional to it, and under some laws 1/R_sh too."""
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
        fields = {"photocurrent": cell.photocurrent * scale, "irradiance_w_m2": irradiance}
        if LAWS[cell.laws].shunt_follows_light:
            fields["resistance_shunt"] = cell.resistance_shunt / scale
    return fields


def saturation_law(cell: "LumpedCell", ideality: Values) -> tuple[Values, Values]:
    """p and c in I_0 ∝ T^p·e^(−c·E_g/kT), for the cell's diode of this ideality."""
    if not LAWS[cell.laws].pvlib_saturation:
        return 3 / ideality, 1 / ideality
    # pvlib has one diode. A second keeps its usual share of the first one's growth.
    share = cell.ideality / ideality
    return 3 * share, (1 + _PVLIB_NARROWING * STANDARD_TEMPERATURE_K) * share


def photocurrent_law(alpha_i_sc: Values, temperature_k: Values) -> Values:
    """I_L over its value at 25 °C."""
    return 1 + alpha_i_sc * (temperature_k - STANDARD_TEMPERATURE_K)


def at_temperature(cell: "LumpedCell", temperature_k: Values) -> dict[str, Values]:
    """The fields that change with the temperature: each saturation current, and I_L by `alpha_i_sc`."""
    before, gap_k = cell.temperature_k, cell.band_gap_ev / VOLTS_PER_KELVIN
    fields = {"temperature_k": temperature_k}
    for name, ideality in cell._diode_fields:
        power, share = saturation_law(cell, getattr(cell, ideality))
        with np.errstate(all="ignore"):
            growth = power * np.log(temperature_k / before) + share * gap_k * (1 / before - 1 / temperature_k)
            fields[name] = times_exp(getattr(cell, name), growth)
        require(
            _fits(fields[name], getattr(cell, name)),
            f"temperature_k must be nearer to {{:g}} K than {{:g}} K, where {name} would underflow "
            "or overflow. For a temperature in °C, add 273.15",
            before,
            temperature_k,
        )
    if "alpha_i_sc" in vars(cell):
        old, new = (photocurrent_law(cell.alpha_i_sc, kelvins) for kelvins in (before, temperature_k))
        require(
            (old > 0) & (new > 0),
            "alpha_i_sc is {:g} for each kelvin, which leaves no photocurrent between {:g} K and {:g} K. "
            "It must be a fraction: divide a value in %/K by 100",
            cell.alpha_i_sc,
            before,
            temperature_k,
        )
        fields["photocurrent"] = cell.photocurrent * (new / old)
    return fields


def holding_v_oc(old: "LumpedCell", new: "LumpedCell") -> Values:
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
        dark | _fits(saturation, old.saturation_current),
        "V_oc cannot be held at {:.6g} V, which is {:.6g} times n·N·kT/q: saturation_current would "
        "underflow or overflow",
        v_oc,
        v_new,
    )
    return np.where(dark | (same & (v_new == v_old)), old.saturation_current, saturation)


def _fits(saturation: Values, before: Values) -> Values:
    """Whether a new I_0 is finite, and has lost no digits to underflow."""
    return (saturation >= np.minimum(sys.float_info.min, before)) & (saturation < math.inf)
