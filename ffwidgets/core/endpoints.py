"""From points on a curve back to the one-diode parameters, in Green's normalised values.

Throughout, v = V_oc/a, r = R_s·I_sc/V_oc and p = R_sh·I_sc/V_oc.
"""

import numpy as np

from ffwidgets.core.constants import Values
from ffwidgets.core.values import require

#: The least I_0/I_sc that a constructor accepts. Much below it, I_0 would underflow.
_LEAST_RATIO = 1e-290


def diode_at_open_circuit(v: Values, r: Values, p: Values) -> Values:
    """I_0·e^v/I_sc of the curve through both end points (Green 2016, Eq. 3)."""
    return (1 - np.divide(1 - r, p)) / -np.expm1(-v * (1 - r))


def _relative_currents(v: Values, r: Values, p: Values) -> tuple[Values, Values]:
    """I_L/I_sc and I_0/I_sc of that curve (Green 2016, Eqs. 3 and 4)."""
    with np.errstate(all="ignore"):
        saturation = diode_at_open_circuit(v, r, p) * np.exp(-v)
        return 1 + np.divide(r, p) + saturation * np.expm1(v * r), saturation


def exists(v: Values, r: Values, p: Values) -> Values:
    """Whether a cell has these normalised values, and floats can hold its currents."""
    with np.errstate(all="ignore"):
        physical = (v > 0) & (r >= 0) & (r < 1) & (p > 0) & (r + p > 1)
    return physical & _fit_floats(*_relative_currents(v, r, p))


def _fit_floats(light: Values, saturation: Values) -> Values:
    with np.errstate(all="ignore"):
        return (saturation > _LEAST_RATIO) & (light + saturation < 1 / _LEAST_RATIO)


def currents(v: Values, r: Values, p: Values, i_sc: Values) -> dict[str, Values]:
    """The fields `photocurrent` and `saturation_current`, or a ValueError that says why there are none."""
    require(
        r < 1,
        "No cell has these end points: resistance_series must be below V_oc/I_sc (r_s < 1), "
        "but r_s is {:.6g}",
        r,
    )
    require(
        r + p > 1,
        "No cell has these end points: resistance_series + resistance_shunt must be above V_oc/I_sc "
        "(r_s + r_sh > 1), or the shunt alone would take more than the photocurrent. "
        "Here r_s is {:.6g} and r_sh is {:.6g}",
        r,
        p,
    )
    light, saturation = _relative_currents(v, r, p)
    require(
        _fit_floats(light, saturation) & (saturation * i_sc >= np.finfo(float).tiny),
        "v_oc is {:.6g} times n·N·kT/q, so saturation_current would underflow or overflow. "
        "Up to about 650 times is allowed. For a module, give cells_in_series",
        v,
    )
    return {"photocurrent": light * i_sc, "saturation_current": saturation * i_sc}


def check_max_power_point(voltage_fraction: Values, current_fraction: Values) -> None:
    """A concave curve peaks beyond half of each end point. Raise a ValueError unless these do."""
    require(
        (voltage_fraction > 0.5) & (current_fraction > 0.5),
        "No cell has this maximum power point: v_mp/v_oc and i_mp/i_sc must be above 0.5, "
        "but they are {:.6g} and {:.6g}",
        voltage_fraction,
        current_fraction,
    )


def three_point_fit(voltage_fraction: Values, current_fraction: Values) -> tuple[Values, Values]:
    """v and r of a cell with no shunt, from V_mp/V_oc and I_mp/I_sc (Green 2016, Eqs. 33 to 35)."""
    check_max_power_point(voltage_fraction, current_fraction)
    with np.errstate(all="ignore"):
        w = 1 / (1 - current_fraction)
        log_z = w + np.log(w) - 1
        r = (w - 1 - log_z * voltage_fraction) / (current_fraction * (2 * (w - 1) - log_z))
        v = log_z / (1 - 2 * current_fraction * r)
    require(
        r > -1e-12,  # rounding can take a true 0 just below
        "No cell without a shunt has this maximum power point: it needs a negative resistance_series "
        "(r_s = {:.3g}). i_mp is too low for this v_mp, which is the mark of a shunt. "
        "Cell.from_datasheet takes such points",
        r,
    )
    return v, np.maximum(r, 0.0)
