"""From the four points and the temperature coefficients of a datasheet to the one-diode parameters.

The points fix four of the five parameters. For a given ideality and a trial R_s, passing through the
three points is linear in the others, and R_s is bisected until the power peaks at the right place.
Above some ideality that would need a negative R_s or shunt, and that limit is bisected too.
So nothing is guessed. The searches work in units where V_oc and I_sc are 1.
"""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ffwidgets.core import endpoints, plausibility, scaling
from ffwidgets.core.constants import VOLTS_PER_KELVIN, Array, Values
from ffwidgets.core.doubts import Doubt, doubt_where
from ffwidgets.core.junction import times_exp
from ffwidgets.core.values import plain, require

if TYPE_CHECKING:
    from ffwidgets.core.cell import Cell

#: The most V_oc/a that leaves I_0 room in a float, and a usual value, for when the cells were not counted.
_MOST_V, _USUAL_V = 640.0, 26.0
#: Real cells have an ideality of about 1 or more. Rounded figures on a datasheet can take it down to this.
_LEAST_IDEALITY = 0.8
#: In fractions per kelvin: about four times the usual gap between the predicted γ and the stated one.
_MOST_GAMMA_ERROR = 0.0015
_SILICON_VOLTS = 0.65


def circuit(
    like: "Cell", v_oc: Values, i_sc: Values, v_mp: Values, i_mp: Values, *, free_ideality: bool
) -> dict[str, Values]:
    """The five fields of the cell that has these points, with the conditions and cell count of `like`."""
    volts, amps = v_mp / v_oc, i_mp / i_sc
    endpoints.check_max_power_point(volts, amps)
    v = v_oc / like.thermal_voltage
    if free_ideality:
        v = np.where(v_oc / like.cells_in_series > plausibility.MOST_CELL_VOLTS, _USUAL_V, v)
    volts, amps, v = (np.array(values) for values in np.broadcast_arrays(volts, amps, v))
    with np.errstate(all="ignore"):
        wanted, blunt = v.copy(), ~_resistances(volts, amps, v)[2]
        if blunt.any():
            v[blunt] = _least_v(volts[blunt], amps[blunt], v[blunt])
        r, leak, exists = _resistances(volts, amps, v)
        require(
            exists,
            "No diode is sharp enough for this maximum power point: v_mp/v_oc is {:.6g} and i_mp/i_sc is "
            "{:.6g}. Check the four values",
            volts,
            amps,
        )
        ideality = like.ideality * (v_oc / like.thermal_voltage) / v
        require(
            free_ideality | (v == wanted),
            "These points need an ideality of {:.4g} or less, not {:.4g}. Leave it out to have it chosen",
            ideality,
            like.ideality,
        )
        return {
            **endpoints.currents(v, r, 1 / leak, i_sc),
            "ideality": ideality,
            "resistance_series": r * v_oc / i_sc,
            "resistance_shunt": v_oc / i_sc / leak,
        }


def check_signs(**coefficients: Values) -> None:
    """V_oc and P_mp fall on warming. Raise a ValueError if a coefficient has lost its sign."""
    for name, value in coefficients.items():
        message = f"{name} must be negative, but it is {{:g}}. For −0.3%/K give -0.003"
        require(name == "alpha_i_sc" or value < 0, message, value)


def effective_gap(cell: "Cell", v_oc: Values, beta_v_oc: Values) -> Values:
    """The band gap in eV with which the cell's V_oc changes by this fraction for each kelvin.

    At open circuit I_L = I_0·(e^v − 1) + V_oc/R_sh. Its derivative with T is linear in the gap.
    """
    kelvins, v = cell.temperature_k, v_oc / cell.thermal_voltage
    diode = times_exp(cell.saturation_current, v)
    light = cell.photocurrent * cell.alpha_i_sc / scaling.photocurrent_law(cell.alpha_i_sc, kelvins)
    falling = diode * v * (1 / kelvins - beta_v_oc) - beta_v_oc * v_oc / cell.resistance_shunt
    growth = (light + falling) / (diode - cell.saturation_current)  # of ln I_0, for each kelvin
    power, share = scaling.saturation_law(cell, cell.ideality)
    return (growth - power / kelvins) * VOLTS_PER_KELVIN * kelvins**2 / share


def doubts(cell: "Cell", **coefficients: Values) -> Iterator[Doubt]:
    """The slips that a cell from a datasheet shows. `coefficients` are those that were given."""
    cells, v_oc = cell.cells_in_series, cell.solve().v_oc / cell.cells_in_series
    yield from plausibility.temperature_doubts(cell.temperature_k)
    doubled = (v_oc < plausibility.LEAST_CELL_VOLTS) & (cells >= plausibility.FEWEST_HALF_CELLS)
    yield from doubt_where(doubled, "too_many_cells", cells=cells, v_oc=v_oc, half=cells // 2)
    likely = np.round(cells * v_oc / _SILICON_VOLTS)
    yield from doubt_where(
        v_oc > plausibility.MOST_CELL_VOLTS, "too_few_cells", cells=cells, v_oc=v_oc, likely=likely
    )
    square = (cell.ideality < _LEAST_IDEALITY) & np.logical_not(doubled)
    yield from doubt_where(square, "too_square", ideality=cell.ideality)
    too_large = plausibility.coefficient_doubts(**coefficients)
    yield from too_large
    if {"beta_v_oc", "gamma_p_mp"} <= coefficients.keys() and not too_large:
        predicted, stated = cell.temperature_coefficients().gamma_p_mp, coefficients["gamma_p_mp"]
        yield from doubt_where(
            abs(predicted - stated) > _MOST_GAMMA_ERROR,
            "power_coefficient",
            predicted=plain(np.round(100 * predicted, 3)),
            stated=100 * stated,
        )


def _resistances(volts: Array, amps: Array, v: Array) -> tuple[Array, Array, Values]:
    """r_s and 1/r_sh of the curve that peaks at (volts, amps) with this V_oc/a, and whether both are ≥ 0."""

    def through_points(r: Array) -> tuple[Array, Array]:
        """The leak, and dP/dV at the point over a positive factor, negated."""
        # Back from open circuit by a junction voltage t, I = diode·(1 − e^(−v·t)) + leak·t.
        far, near = 1 - r, 1 - volts - amps * r
        far_drop, near_drop = -np.expm1(-v * far), -np.expm1(-v * near)
        determinant = near_drop * far - far_drop * near
        diode, leak = (amps * far - near) / determinant, (near_drop - amps * far_drop) / determinant
        return leak, (diode * v * (1 - near_drop) + leak) * (volts - amps * r) - amps

    zero = np.zeros(v.shape)
    r = _bisect(lambda r: through_points(r)[1] > 0, zero, (1 - volts) / amps, steps=54)[0]
    leak = through_points(r)[0]
    return r, leak, (through_points(zero)[1] <= 0) & (leak >= 0)


def _least_v(volts: Array, amps: Array, too_low: Array) -> Array:
    """The least V_oc/a, which is the largest ideality, that needs no negative resistance."""
    ends = np.log(too_low), np.full(too_low.shape, np.log(_MOST_V))
    return np.exp(_bisect(lambda log_v: _resistances(volts, amps, np.exp(log_v))[2], *ends, steps=20)[1])


def _bisect(is_past: Callable[[Array], Values], low: Array, high: Array, steps: int) -> tuple[Array, Array]:
    """The narrowed ends: `is_past` is false at the first and true at the second."""
    for _ in range(steps):
        middle = (low + high) / 2
        past = is_past(middle)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return low, high
