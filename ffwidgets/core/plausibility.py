"""Cells that the model allows but that no real device could be, and the slips that lead to them."""

from typing import TYPE_CHECKING

import numpy as np

from ffwidgets.core.constants import ONE_SUN, STANDARD_TEMPERATURE_K, VOLTS_PER_KELVIN, ZERO_CELSIUS, Values
from ffwidgets.core.doubts import Doubt, doubt_where
from ffwidgets.core.radiative import most_v_oc

if TYPE_CHECKING:
    from ffwidgets.core.device import Solution
    from ffwidgets.core.lumped import LumpedCell

#: The most current that one sun (AM1.5G, all wavelengths) could give a junction, rounded up, in A/W.
MOST_AMPS_PER_WATT = 0.7
#: Above one junction's detailed-balance limit: nearly 34% at one sun, and about 45% under a lens.
ONE_SUN_LIMIT, _CONCENTRATED_LIMIT = 0.34, 0.46
#: How much those limits rise for each kelvin below 25 °C, rounded up.
_LIMIT_PER_KELVIN = 0.0005
#: In K. Cells are measured from about 100 K up, and work at up to about 100 °C. The upper end is 0 °C
#: with 273.15 added twice.
_COLDEST, _HOTTEST = 100.0, 2 * ZERO_CELSIUS
#: In V. Half the V_oc of the best silicon cell is below the first, and a triple junction below the second.
LEAST_CELL_VOLTS, MOST_CELL_VOLTS = 0.39, 3.0
#: The smallest module that is sold half-cut has about this many half cells, and the usual ones the second.
FEWEST_HALF_CELLS, USUAL_HALF_CELLS = 24, 96
#: The most that real modules have, in fractions per kelvin, with the unit and value that each is one of.
_COEFFICIENTS = {
    "alpha_i_sc": (0.003, "A", "i_sc"),
    "beta_v_oc": (0.01, "V", "v_oc"),
    "gamma_p_mp": (0.01, "W", "the power"),
}


def above_band_gap(cell: "LumpedCell", solution: "Solution") -> Values:
    """Whether the V_oc of one cell of the string, in V, exceeds its band gap in eV."""
    return solution.v_oc / cell.cells_in_series > cell.band_gap_ev


def cell_doubts(cell: "LumpedCell") -> list[Doubt]:
    """Every doubt about a cell. Where one slip explains several faults, only it is given."""
    solution, gap = cell.solve(), cell.band_gap_ev
    v_oc = solution.v_oc / cell.cells_in_series
    limit = most_v_oc(gap, cell.temperature_k, cell.irradiance_w_m2)
    # No band gap is known to better than kT, and a photocurrent with no irradiance has no limit.
    past_limit = (v_oc > limit + cell.temperature_k * VOLTS_PER_KELVIN) & (cell.irradiance_w_m2 > 0)
    voltage = (
        temperature_doubts(cell.temperature_k)
        or doubt_where(v_oc > gap, "above_band_gap", v_oc=v_oc, band_gap_ev=gap)
        or doubt_where(past_limit, "above_radiative_limit", v_oc=v_oc, limit=limit, band_gap_ev=gap)
        or cell_count_doubts(cell)
    )
    light = cell.irradiance_w_m2 * cell.area_cm2 * 1e-4
    photons = doubt_where(
        cell.photocurrent > MOST_AMPS_PER_WATT * light, "too_few_photons", area_cm2=cell.area_cm2
    )
    most = np.where(cell.irradiance_w_m2 > ONE_SUN, _CONCENTRATED_LIMIT, ONE_SUN_LIMIT)
    most = most + _LIMIT_PER_KELVIN * np.maximum(STANDARD_TEMPERATURE_K - cell.temperature_k, 0)
    efficiency = doubt_where(
        (solution.efficiency > most) & (cell.temperature_k > ZERO_CELSIUS),  # below that it rises faster
        "above_efficiency_limit",
        percent=100 * solution.efficiency,
        limit_percent=100 * most,
    )
    return (voltage + photons or efficiency) + coefficient_doubts(alpha_i_sc=cell.alpha_i_sc)


def temperature_doubts(temperature_k: Values) -> list[Doubt]:
    """A temperature that was probably meant in °C, or converted from it twice."""
    both = {"temperature_k": temperature_k, "celsius": temperature_k - ZERO_CELSIUS}
    return doubt_where(
        temperature_k < _COLDEST, "celsius", **both, meant=temperature_k + ZERO_CELSIUS
    ) or doubt_where(temperature_k >= _HOTTEST, "kelvins_twice", **both)


def warming_doubts(cell: "LumpedCell", temperature_k: Values) -> list[Doubt]:
    """Why a change to this temperature would give nonsense.

    The law for I_0 pulls V_oc away from the band gap as the cell warms. That is right only if the gap
    and the number of cells are, and a V_oc well past the radiative limit shows that one is not.
    """
    v_oc, gap = cell.solve().v_oc / cell.cells_in_series, cell.band_gap_ev
    kt, light = cell.temperature_k * VOLTS_PER_KELVIN, np.maximum(cell.irradiance_w_m2, ONE_SUN)
    # Under a lens the cell's V_oc grows n times as fast as the limit, which is no slip of the user's.
    allowance = kt * (2 + np.maximum(cell.ideality - 1, 0) * np.log(light / ONE_SUN))
    wrong = (temperature_k != cell.temperature_k) & (
        v_oc > most_v_oc(gap, cell.temperature_k, light) + allowance
    )
    return (
        temperature_doubts(temperature_k)
        or doubt_where(wrong & (v_oc > MOST_CELL_VOLTS), "warmed_without_cell_count", v_oc=v_oc)
        or doubt_where(wrong, "warmed_with_wrong_gap", v_oc=v_oc, band_gap_ev=gap)
    )


def cell_count_doubts(cell: "LumpedCell") -> list[Doubt]:
    """A half-cut module whose half cells were all counted as in series."""
    cells, n = cell.cells_in_series, cell.ideality
    if type(cells) is float and cells < FEWEST_HALF_CELLS:
        return []
    with np.errstate(all="ignore"):
        v_oc = cell.thermal_voltage / cells * np.log1p(cell.photocurrent / cell.saturation_current)
    # Dim light, heat and a narrow gap lower V_oc too. A fitted n is halved by the slip; a given n is not.
    usual = (cell.irradiance_w_m2 > ONE_SUN / 2) & (cell.temperature_k < 330) & (cell.band_gap_ev > 1)
    halved = (n < 0.8) | ((cells >= USUAL_HALF_CELLS) & (v_oc > 0.7 * LEAST_CELL_VOLTS))
    wrong = usual & halved & (cells >= FEWEST_HALF_CELLS) & (v_oc > 0) & (v_oc < LEAST_CELL_VOLTS)
    return doubt_where(wrong, "too_many_cells", cells=cells, v_oc=v_oc, half=cells // 2)


def coefficient_doubts(**coefficients: Values) -> list[Doubt]:
    """Temperature coefficients that were probably given in per cent, or in A, V or W."""
    return [
        doubt
        for name, value in coefficients.items()
        for most, unit, base in [_COEFFICIENTS[name]]
        for doubt in doubt_where(
            abs(value) > most,
            "large_coefficient",
            name=name,
            value=value,
            percent=100 * value,
            unit=unit,
            base=base,
        )
    ]
